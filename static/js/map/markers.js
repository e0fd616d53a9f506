// Maps of a page's list. The list is what a keyboard and a screen reader use.
import { asText, drawMap, markNear, positionIn } from "./base.js";

/** Tonight's stops, numbered as in the list. */
export function drawStops(element) {
  const rows = [...document.querySelectorAll("[data-stop]")];
  const all = [...rows.map((row) => row.dataset.stop), element.dataset.near].filter(Boolean).map(positionIn);
  const map = drawMap(element, all[0]);
  if (all.length) map.fitBounds(all, { padding: [36, 36], maxZoom: 17, animate: false });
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
  const map = drawMap(element, all[0]);
  map.fitBounds(all, { padding: [40, 40], maxZoom: 16, animate: false });
  rows.forEach((row, index) => {
    const size = Math.max(22, 56 * Math.sqrt(row.dataset.count / most));
    const icon = L.divIcon({ html: asText(row.cells[0].textContent), className: "hot-spot", iconSize: [size, size] });
    L.marker(all[index], { icon, keyboard: false, zIndexOffset: -100 * Math.round(size) })
      .bindTooltip(asText(`${row.querySelector("a").textContent}: ${row.dataset.count}`), {
        direction: "top",
        offset: [0, -size / 2],
      })
      .on("click", () => location.replace(`#${row.id}`))
      .addTo(map);
  });
}
