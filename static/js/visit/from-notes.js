// A card of a visit that is over, which is typed in from notes or corrected. Its times are typed, not taken from the clock.
import { secondsBetween, shown, wallTime } from "../offline/clock.js";
import { lastMoment } from "../offline/entries.js";
import { say } from "../offline/page.js";
import { element, type, unfold } from "./fields.js";
import { rules } from "./rules.js";

export const isFromNotes = ({ view, entries, pack }) =>
  Boolean(view?.correcting) || secondsBetween(lastMoment(entries), wallTime(pack)) > rules.seconds.pause;

/** An empty time can start from the visit's last one, which saves typing the date. It is never filled in unasked. */
function offerLastTime(form, field, wall) {
  const button = element("button", { type: "button", className: "quiet", textContent: say("startFrom", { time: shown(wall) }) });
  button.addEventListener("click", () => {
    type(form, { [field.name]: wall.slice(0, 16) });
    field.focus();
  });
  field.parentElement.insertAdjacentElement("afterend", element("div", { className: "offers" })).append(button);
}

export function addTypedTimes({ form, visit, entry }) {
  if (!isFromNotes(visit)) return;
  const last = lastMoment(visit.entries);
  for (const field of form.querySelectorAll("[type=datetime-local][required]")) {
    unfold(field);
    if (last && !entry.recorded) offerLastTime(form, field, last);
  }
  // A meter's file may have logged until now, so only a correction is sure to have no use for the timer.
  if (visit.view?.correcting) form.querySelector("[data-timer]")?.remove();
  else form.querySelector("[data-start]")?.classList.add("quiet");
}
