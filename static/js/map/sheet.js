// The Leaflet layer that draws streets and zones. It is one canvas, a little larger than the map, which the browser
// slides and stretches during a gesture. So it has no seams, and is sharp at every zoom.
import { paintChosenZone, paintNature, paintTown, paintZones, zoneAt } from "./ground.js";
import { Labels } from "./labels.js";
import { Tiles, WORLD, levelFor, partsOf } from "./tiles.js";

/** A denser screen would cost a cheap phone twice the pixels, for no difference that an eye can see. */
const DENSEST = 2;
/** Below this zoom only the town's own tiles are asked for, and not the whole country's. */
const REGIONAL = 9;
const OBSTACLES = ".leaflet-control, .leaflet-marker-icon, .leaflet-tooltip:not(.zone-tip)";

/** Draws what is at hand, and fills the gaps from other levels. */
function painted({ pen, box, scale }, { tiles, gaps, standIns }, paint) {
  if (standIns.length) {
    pen.save();
    pen.beginPath();
    for (const [left, top, right] of gaps)
      pen.rect((left - box[0]) * scale, (top - box[1]) * scale, (right - left) * scale, (right - left) * scale);
    pen.clip();
    paint(standIns);
    pen.restore();
  }
  paint(tiles);
}

export const Sheet = L.Renderer.extend({
  // `typeOf(code)` gives a zone's type of area, `chosen()` the code to outline, and `ofZones` puts the zones first.
  options: { padding: 0.25, typeOf: null, chosen: () => null, ofZones: false },

  initialize(sources, options) {
    L.Renderer.prototype.initialize.call(this, options);
    this.redraw = this.redraw.bind(this);
    this.placed = new Map();
    [this.streets, this.zones] = [sources.streets, sources.zones].map(
      (address) => address && new Tiles(address, this.redraw),
    );
    const corners = [sources.town, sources.zoned].filter(Boolean).flatMap(([west, south, east, north]) => [
      [south, west],
      [north, east],
    ]);
    this.region = L.latLngBounds(corners.length ? corners : [[0, 0]]).pad(0.5);
  },

  getEvents() {
    return { ...L.Renderer.prototype.getEvents.call(this), move: this.follow, resize: this.redraw };
  },

  _initContainer() {
    this._container = L.DomUtil.create("canvas", "map-sheet");
    this.listening = new AbortController();
    const { signal } = this.listening;
    addEventListener("online", () => [this.streets, this.zones].forEach((tiles) => tiles?.retry()), { signal });
    document.fonts.addEventListener("loadingdone", this.redraw, { signal });
    this._container.addEventListener("contextrestored", this.redraw);
    // The theme changes with the phone's, or when theme.js changes the dark stylesheet's media.
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", this.redraw, { signal });
    this.theme = new MutationObserver(this.redraw);
    for (const link of document.querySelectorAll("[data-dark-sheet]")) this.theme.observe(link, { attributes: true });
  },

  _destroyContainer() {
    this.listening.abort();
    this.theme.disconnect();
    this._container.remove();
  },

  /** Draws again at the next frame, however many ask. */
  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this._map?.getZoom() === this._zoom) this._update(); // a pinch is drawn when it ends
    });
  },

  /** Keeps up with a long drag. */
  follow() {
    const corner = this._map.containerPointToLayerPoint([0, 0]);
    if (!this._bounds.contains(L.bounds(corner, corner.add(this._map.getSize())))) this.redraw();
  },

  _update() {
    if (this._map._animatingZoom && this._bounds) return;
    L.Renderer.prototype._update.call(this);
    const view = this.cleared();
    const [corner, size] = [
      this._map.containerPointToLayerPoint([0, 0]).subtract(this._bounds.min),
      this._map.getSize(),
    ];
    const frame = [corner.x + 2, corner.y + 2, corner.x + size.x - 2, corner.y + size.y - 2];
    const level = levelFor(view.zoom);
    const visible = frame.map((each, at) => view.box[at % 2] + each / view.scale);
    const [streets, zones] = [this.streets, this.zones].map((tiles) => {
      tiles?.want(this.inRegion(visible), level);
      return tiles?.over(this.inRegion(view.box), level) ?? { tiles: [], gaps: [], standIns: [] };
    });
    this.paint(view, streets, zones);
    this.label(view, frame, ...[streets, zones].map(({ tiles, standIns }) => (tiles.length ? tiles : standIns)));
    this._map.getContainer().setAttribute("aria-busy", Boolean(this.streets?.asked.size || this.zones?.asked.size));
  },

  /** Sizes and empties the canvas, and returns the view that ground.js describes. */
  cleared() {
    const [canvas, size, density] = [this._container, this._bounds.getSize(), Math.min(devicePixelRatio, DENSEST)];
    L.DomUtil.setPosition(canvas, this._bounds.min);
    const [width, height] = [Math.ceil(size.x * density), Math.ceil(size.y * density)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    Object.assign(canvas.style, { width: `${width / density}px`, height: `${height / density}px` });
    const pen = canvas.getContext("2d");
    pen.setTransform(density, 0, 0, density, 0, 0);
    pen.clearRect(0, 0, size.x + 1, size.y + 1);
    pen.lineJoin = "round";
    const [scale, origin] = [(256 * 2 ** this._zoom) / WORLD, this._bounds.min.add(this._map.getPixelOrigin())];
    const box = [origin.x, origin.y, origin.x + size.x, origin.y + size.y].map((each) => each / scale);
    const [style, colours] = [getComputedStyle(canvas), {}];
    const colour = (name) => (colours[name] ??= style.getPropertyValue(`--map-${name}`).trim());
    return { pen, zoom: this._zoom, scale, box, colour, family: style.fontFamily };
  },

  toWorld(latlng) {
    const { x, y } = this._map.project(latlng, 0);
    return [(x * WORLD) / 256, (y * WORLD) / 256];
  },

  inRegion(box) {
    if (this._zoom >= REGIONAL) return box;
    const region = [this.region.getNorthWest(), this.region.getSouthEast()].flatMap((each) => this.toWorld(each));
    return box.map((each, at) => (at < 2 ? Math.max : Math.min)(each, region[at]));
  },

  paint(view, streets, zones) {
    const { typeOf, chosen, ofZones } = this.options;
    const ground = [
      [zones, (tiles) => paintZones(view, tiles, typeOf)],
      [streets, (tiles) => paintNature(view, tiles)],
    ];
    for (const each of ofZones ? ground.reverse() : ground) painted(view, ...each);
    painted(view, streets, (tiles) => paintTown(view, tiles));
    if (chosen()) painted(view, zones, (tiles) => paintChosenZone(view, tiles, chosen()));
  },

  label(view, frame, streets, zones) {
    const { x, y } = this._container.getBoundingClientRect();
    const boxes = [...this._map.getContainer().querySelectorAll(OBSTACLES)].map((each) => each.getBoundingClientRect());
    const obstacles = boxes.map(({ left, top, right, bottom }) => [left - x, top - y, right - x, bottom - y]);
    const labels = new Labels(view, frame, obstacles, this.placed);
    if (this.options.ofZones) labels.zoneCodes(zones, 14);
    labels.neighbourhoods(streets);
    labels.streets(streets);
    if (!this.options.ofZones && (view.zoom >= 15 || !this.streets)) labels.zoneCodes(zones, 32);
    labels.houseNumbers(streets);
    this.placed = labels.placed;
  },

  /** Returns the code of the zone that is drawn at a position. */
  codeAt(latlng) {
    const [x, y] = this.toWorld(latlng);
    const tiles = this.zones?.over([x, y, x, y], levelFor(this._zoom)).tiles ?? [];
    return zoneAt(
      ["zone", "patch"].flatMap((kind) => partsOf(tiles, kind, [x, y, x, y])),
      x,
      y,
    );
  },
});
