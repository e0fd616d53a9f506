// Paints zones, woods, water, buildings and roads. The colours are the custom properties of map.css.
//
// A `view` has the canvas's `pen`, the `zoom`, the `box` of the world that it covers, the `scale` from the world's
// units to pixels, and `colour(name)`.
import { partsOf } from "./tiles.js";

/** For each road from the bottom to the top, its width in pixels at zooms 10, 13, 15, 17 and 19. */
const WIDTHS = {
  service_road: [0, 0, 0.9, 3, 9],
  street: [0.4, 1, 3, 8.5, 26],
  main_road: [0.9, 1.9, 4.4, 11.5, 32],
  highway: [1.5, 2.8, 5.5, 13, 34],
};
const STOPS = [10, 13, 15, 17, 19];
/** About 8 m, in the world's units. */
const HOUSE_SIDE = 29;
/** Browsers fill many small paths faster than one large one. */
const SHAPES_A_PATH = 40;

function atZoom(values, zoom) {
  const next = Math.max(
    1,
    STOPS.findIndex((stop) => stop >= zoom),
  );
  const share = Math.max(0, (zoom - STOPS[next - 1]) / (STOPS[next] - STOPS[next - 1]));
  return values[next - 1] + (values[next] - values[next - 1]) * share;
}

function trace({ pen, box: [left, top], scale }, parts, closed) {
  pen.beginPath();
  for (const { xy } of parts) {
    pen.moveTo((xy[0] - left) * scale, (xy[1] - top) * scale);
    for (let at = 2; at < xy.length; at += 2) pen.lineTo((xy[at] - left) * scale, (xy[at + 1] - top) * scale);
    if (closed) pen.lineTo((xy[0] - left) * scale, (xy[1] - top) * scale);
  }
}

function stroke({ pen, colour }, name, width, dashes = []) {
  Object.assign(pen, { strokeStyle: colour(name), lineWidth: width, lineCap: dashes.length ? "butt" : "round" });
  pen.setLineDash(dashes);
  pen.stroke();
}

/** Parts of one path leave no seam where tiles meet. */
function fill(view, parts, name) {
  trace(view, parts);
  view.pen.fillStyle = view.colour(name);
  view.pen.fill();
}

function inBatches(parts, draw, startsOne = () => true) {
  for (let start = 0, end; start < parts.length; start = end) {
    for (end = start + SHAPES_A_PATH; end < parts.length && !startsOne(parts[end]);) end++;
    draw(parts.slice(start, end));
  }
}

function lines(view, parts, name, width, dashes) {
  inBatches(parts, (batch) => {
    trace(view, batch);
    stroke(view, name, width, dashes);
  });
}

export function paintNature(view, tiles) {
  fill(view, partsOf(tiles, "green", view.box), "green");
  fill(view, partsOf(tiles, "water", view.box), "water");
  lines(view, partsOf(tiles, "river", view.box), "water", atZoom([0.8, 1.3, 2.2, 4.5, 10], view.zoom));
}

/** Returns a ring's sides as lines, without those that only the tile's edge made. */
function ownSides({ xy, frame }) {
  const sides = [{ xy: [xy[0], xy[1]] }];
  for (let at = 0; at < xy.length; at += 2) {
    const [x, y] = [xy[(at + 2) % xy.length], xy[(at + 3) % xy.length]];
    const cut =
      (x === xy[at] && (x === frame[0] || x === frame[2])) || (y === xy[at + 1] && (y === frame[1] || y === frame[3]));
    if (cut) sides.push({ xy: [x, y] });
    else sides.at(-1).xy.push(x, y);
  }
  return sides.filter((each) => each.xy.length > 2);
}

export function paintZones(view, tiles, typeOf) {
  const outlined = partsOf(tiles, "zone", view.box);
  const byType = new Map();
  for (const part of [...outlined, ...partsOf(tiles, "patch", view.box)]) {
    const type = typeOf(part.name) || "unclassified";
    (byType.get(type) ?? byType.set(type, []).get(type)).push(part);
  }
  view.pen.globalAlpha = Number(view.colour("tint-strength"));
  for (const [type, parts] of byType) fill(view, parts, type);
  view.pen.globalAlpha = 1;
  lines(view, outlined.flatMap(ownSides), "zone-edge", view.zoom < 13 ? 0.5 : 1);
}

export function paintChosenZone(view, tiles, code) {
  const own = (kind) => partsOf(tiles, kind, view.box).filter(({ name }) => name === code);
  lines(view, own("zone").flatMap(ownSides), "chosen", 2.5);
  fill(view, own("patch"), "chosen");
}

/** A square that faces its street. */
function houseAt({ xy: [x, y], turn }) {
  const angle = ((turn / 16 + 0.5) * Math.PI) / 2;
  const [a, b] = [Math.cos(angle), Math.sin(angle)].map((each) => (each * HOUSE_SIDE) / Math.SQRT2);
  return { xy: [x + a, y + b, x - b, y + a, x - a, y - b, x + b, y - a] };
}

function paintBuildings(view, tiles) {
  const { pen, box, scale } = view;
  const close = view.zoom >= 17;
  const paint = (name) => (batch) => {
    trace(view, batch, close);
    pen.fillStyle = view.colour(name);
    pen.fill();
    if (close) stroke(view, "building-edge", 0.5);
  };
  const houses = partsOf(tiles, "house", box);
  if (close) {
    inBatches(houses.map(houseAt), paint("house"));
  } else {
    const side = Math.max(2, HOUSE_SIDE * scale);
    pen.fillStyle = view.colour("house");
    for (const { xy } of houses)
      pen.fillRect((xy[0] - box[0]) * scale - side / 2, (xy[1] - box[1]) * scale - side / 2, side, side);
  }
  inBatches(partsOf(tiles, "building", box), paint("building"), ({ hole }) => !hole);
}

export function paintTown(view, tiles) {
  const { zoom, box } = view;
  paintBuildings(view, tiles);
  lines(view, partsOf(tiles, "path", box), "path", atZoom([0, 0, 0.6, 1.1, 2], zoom), zoom < 17 ? [] : [4, 3]);
  const roads = Object.entries(WIDTHS).map(([kind, widths]) => [kind, partsOf(tiles, kind, box), atZoom(widths, zoom)]);
  for (const [kind, parts, width] of roads) if (width >= 2) lines(view, parts, `${kind}-edge`, width + 1.5);
  for (const [kind, parts, width] of roads) if (width) lines(view, parts, width >= 2 ? kind : `${kind}-thin`, width);
  const rails = partsOf(tiles, "railway", box);
  lines(view, rails, "railway", zoom < 15 ? 0.8 : 2.5);
  if (zoom >= 15) lines(view, rails, "street", 1.2, [7, 7]);
}

/** Returns the code of the zone at a point of the world, given the rings round it. */
export function zoneAt(rings, x, y) {
  const inside = new Set();
  for (const { xy, box, name } of rings) {
    if (x < box[0] || x > box[2] || y < box[1] || y > box[3]) continue;
    for (let at = 0, last = xy.length - 2; at < xy.length; last = at, at += 2) {
      if (xy[at + 1] > y === xy[last + 1] > y) continue;
      const crossing = xy[at] + ((xy[last] - xy[at]) * (y - xy[at + 1])) / (xy[last + 1] - xy[at + 1]);
      if (x < crossing && !inside.delete(name)) inside.add(name);
    }
  }
  return [...inside][0];
}
