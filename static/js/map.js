// Starts every map of a page.
import { drawMap, whenUnfolded } from "./map/base.js";
import { drawHotSpots, drawStops } from "./map/markers.js";
import { enablePicker } from "./map/picker.js";

for (const element of document.querySelectorAll(".map")) {
  const picker = element.closest("[data-picker]");
  const draw = element.closest("[data-stops]") ? drawStops : element.closest(".hot-spots") ? drawHotSpots : drawMap;
  whenUnfolded(element, () => (picker ? enablePicker(picker) : draw(element)));
}
