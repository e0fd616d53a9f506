// Shows the area that the phone keeps round a visit: on the visit's screen, and in each form's position picker.
import { CLOSE, drawMap, markNear, whenUnfolded } from "../map/base.js";
import { enablePicker } from "../map/picker.js";
import { typedPosition } from "../map/typed.js";
import { sourcesOf } from "./areas.js";
import { valuesOf, visitOf } from "./drafts.js";
import { say } from "./page.js";

const GPS_PATIENCE = 90_000; // it needs no signal, but takes longer without one
const shown = [];

/** Where a map opens, and what that spot is called. A rounded pin is no place to point at, so it has no name. */
function middle(visit, draft, { key, parent }) {
  const typed = (entry) => typedPosition(valuesOf(draft, entry).lat, valuesOf(draft, entry).lon);
  if (typed(parent)) return [typed(parent), say("point")];
  if (key !== "site" && typed("site")) return [typed("site"), say("exactly")];
  return [visit.around, visit.placed === "by_pin" ? "" : say(visit.placed)];
}

function start(element, visit, [position, name]) {
  const picker = element.closest("[data-picker]");
  element.dataset.sources = sourcesOf(visit);
  if (name) Object.assign(element.dataset, { near: position, nearLabel: name });
  if (picker) picker.querySelector("[data-locate]").dataset.patience = GPS_PATIENCE;
  const map = picker ? enablePicker(picker) : drawMap(element, position);
  if (!picker) markNear(map);
  else if (!name && !picker.querySelector("[name=lat]").value) map.setView(position, CLOSE, { animate: false });
  shown.push(map);
}

/** Starts the maps of a screen that is now in the document, and ends those of the one before. */
export function showMaps(screen, pack, draft, entry) {
  for (const map of shown.splice(0)) map.remove();
  for (const element of screen.querySelectorAll(".map")) {
    const visit = visitOf(pack, draft);
    whenUnfolded(element, () => start(element, visit, middle(visit, draft, entry)));
  }
}
