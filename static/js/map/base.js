// Starts a map with its controls, its background, its zones and its sources' credits.
import { Sheet } from "./sheet.js";

const BRAZIL = [
  [-33, -73],
  [5, -35],
];
export const CLOSE = 17;

/** Leaflet takes a string for HTML. */
export const asText = (words) => Object.assign(document.createElement("span"), { textContent: words });

export const positionIn = (text) => (text ? text.split(",").map(Number) : undefined);

/** A map cannot be sized while it is folded away. */
export function whenUnfolded(element, start) {
  const fold = element.closest("details:not([open])");
  if (fold) fold.addEventListener("toggle", start, { once: true });
  else start();
}

/** Marks the position that the map's element names, such as the source of the noise. */
export function markNear(map) {
  const { near, nearLabel } = map.getContainer().dataset;
  if (!near) return;
  L.marker(positionIn(near), {
    icon: L.divIcon({ className: "map-near", iconSize: [16, 16] }),
    interactive: false,
    keyboard: false,
  })
    .bindTooltip(asText(nearLabel), { permanent: true, direction: "bottom", offset: [0, 6] })
    .addTo(map);
}

/** Waits for the network if need be. Meanwhile the map still takes a position. */
async function fetched(address) {
  for (let wait = 3000; ; wait = Math.min(2 * wait, 60_000)) {
    const sources = await fetch(address)
      .then((reply) => reply.ok && reply.json())
      .catch(() => null);
    if (sources) return sources;
    await new Promise((resume) => {
      addEventListener("online", resume, { once: true });
      setTimeout(resume, wait);
    });
  }
}

function credit(words) {
  if (!words.includes("OpenStreetMap")) return asText(words).outerHTML;
  const link = {
    textContent: words,
    href: "https://www.openstreetmap.org/copyright",
    target: "_blank",
    rel: "noreferrer",
  };
  return Object.assign(document.createElement("a"), link).outerHTML;
}

/** On a map of the zones, the pointer tells the code of one that is too small for its label. */
function tellCodes(map, sheet) {
  const tip = L.tooltip({ direction: "top", className: "zone-tip" });
  map.on("mousemove click", ({ latlng }) => {
    const code = sheet.codeAt(latlng);
    if (code) tip.setLatLng(latlng).setContent(asText(code)).addTo(map);
    else tip.remove();
  });
  map.on("mouseout", () => tip.remove());
}

function addSheet(map, sources, ofZones) {
  // On the page that classifies zones each has a menu, and the map previews what is chosen there.
  const menus = new Map([...document.querySelectorAll("select[data-zone]")].map((menu) => [menu.dataset.zone, menu]));
  const typeOf = (code) => menus.get(code)?.value ?? sources.types[code];
  const sheet = new Sheet(sources, { ofZones, typeOf, chosen: () => document.activeElement?.dataset.zone }).addTo(map);
  for (const menu of menus.values())
    for (const change of ["change", "focus", "blur"]) menu.addEventListener(change, sheet.redraw);
  if (menus.size) map.on("click", ({ latlng }) => menus.get(sheet.codeAt(latlng))?.focus());
  if (ofZones) tellCodes(map, sheet);
}

/** Returns a Leaflet map that is close over `start`, or else shows the whole town. */
export function drawMap(element, start) {
  const { sources: address, zoomIn, zoomOut } = element.dataset;
  const map = L.map(element, { zoomControl: false, scrollWheelZoom: false, minZoom: 2, maxZoom: 19, zoomSnap: 0.5 });
  map.attributionControl.setPrefix(false);
  L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  if (start) map.setView(start, CLOSE);
  else map.fitBounds(BRAZIL, { animate: false });

  let [moved, removed] = [Boolean(start), false];
  map.once("movestart", () => (moved = true)).once("unload", () => (removed = true));
  fetched(address).then((sources) => {
    if (removed) return;
    if (sources.background)
      Object.assign(sources, { streets: null, credits: [sources.background_credit].filter(Boolean) });
    const ofZones = element.matches(".of-zones");
    const [west, south, east, north] = (ofZones && sources.zoned) || sources.town || sources.zoned || [];
    if (!moved && west)
      map.fitBounds(
        [
          [south, west],
          [north, east],
        ],
        { maxZoom: CLOSE, animate: false },
      );
    for (const words of sources.credits) map.attributionControl.addAttribution(credit(words));
    if (sources.background) L.tileLayer(sources.background, { maxZoom: 19, referrerPolicy: "origin" }).addTo(map);
    element.classList.toggle("has-streets", Boolean(sources.streets || sources.background));
    element.classList.toggle("is-blank", !(sources.streets || sources.background || sources.zones));
    addSheet(map, sources, ofZones);
  });
  return map;
}
