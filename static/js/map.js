// Starts every map of a page.
import { drawMap } from "./map/base.js";
import { drawHotSpots, drawStops } from "./map/markers.js";
import { enablePicker } from "./map/picker.js";

for (const element of document.querySelectorAll(".map")) {
  const picker = element.closest("[data-picker]");
  const draw = element.closest("[data-stops]") ? drawStops : element.closest(".hot-spots") ? drawHotSpots : drawMap;
  const start = () => (picker ? enablePicker(picker) : draw(element));
  const fold = element.closest("details:not([open])"); // a map cannot be sized while it is folded away
  if (fold) fold.addEventListener("toggle", start, { once: true });
  else start();
}
