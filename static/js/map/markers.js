// Maps of a page's list. The list is what a keyboard and a screen reader use.
import { asText, drawMap, markNear, positionIn } from "./base.js";

/** In metres. A position further than this from the others, and far further than is usual of them, is an outlier. */
const FAR = 15_000;
/** In pixels, from a circle's middle to the end of its number. */
const NUMBER = 10;

/** Returns a map that opens on the positions. It leaves out outliers, which would zoom the streets out of sight. */
function drawAround(element, positions, maxZoom) {
  const reaches = positions.map((from) => positions.map((to) => L.latLng(from).distanceTo(to)));
  const sums = reaches.map((each) => each.reduce((sum, metres) => sum + metres));
  const fromMiddle = reaches[sums.indexOf(Math.min(...sums))] ?? [];
  const usual = [...fromMiddle].sort((a, b) => a - b)[(positions.length - 1) >> 1];
  const shown = positions.filter((_, index) => fromMiddle[index] <= Math.max(FAR, 4 * usual));
  const map = drawMap(element, shown[0]);
  return shown.length ? map.fitBounds(shown, { padding: [36, 36], maxZoom, animate: false }) : map;
}

/** Moves each circle aside, along a spiral, until it covers no earlier one's number and none covers its own. */
function keepApart(map, circles) {
  const placed = [];
  for (const { marker, position, radius } of circles) {
    const own = map.project(position);
    const clashes = (at) => placed.some((each) => each.at.distanceTo(at) < Math.max(radius, each.radius) + NUMBER);
    let at = own;
    for (let turn = 0; clashes(at); turn += 0.3) at = own.add([turn * Math.cos(turn), turn * Math.sin(turn)]);
    placed.push({ at, radius });
    marker.setLatLng(map.unproject(at));
  }
}

/** Tonight's stops, numbered as in the list. */
export function drawStops(element) {
  const rows = [...document.querySelectorAll("[data-stop]")];
  const all = [...rows.map((row) => row.dataset.stop), element.dataset.near].filter(Boolean).map(positionIn);
  const map = drawAround(element, all, 17);
  rows.forEach((row, index) => {
    const className = "approximate" in row.dataset ? "map-approximate" : "";
    const icon = L.divIcon({ html: row.querySelector(".stop-number").cloneNode(true), className, iconSize: [28, 28] });
    L.marker(all[index], { icon, keyboard: false, zIndexOffset: -100 * index })
      .on("click", () => location.replace(`#${row.id}`))
      .addTo(map);
  });
  markNear(map);
}

/** The sites with most complaints, numbered as in their table. A circle's area follows the count. */
export function drawHotSpots(element) {
  const rows = [...document.querySelectorAll("[data-spot]")];
  const all = rows.map((row) => positionIn(row.dataset.spot));
  const most = Math.max(...rows.map((row) => row.dataset.count));
  const map = drawAround(element, all, 16);
  const circles = rows.map((row, index) => {
    const size = Math.max(22, 56 * Math.sqrt(row.dataset.count / most));
    const icon = L.divIcon({ html: asText(row.cells[0].textContent), className: "hot-spot", iconSize: [size, size] });
    const marker = L.marker(all[index], { icon, keyboard: false, zIndexOffset: -100 * Math.round(size) })
      .bindTooltip(asText(`${row.querySelector("a").textContent}: ${row.dataset.count}`), {
        direction: "top",
        offset: [0, -size / 2],
      })
      .on("click", () => location.replace(`#${row.id}`))
      .addTo(map);
    return { marker, position: all[index], radius: size / 2 };
  });
  keepApart(map, circles);
  map.on("zoomend", () => keepApart(map, circles));
}
