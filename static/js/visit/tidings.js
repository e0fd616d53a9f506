// What the server says after a card has opened. The point's own result is then out of sight, so the card repeats it.
import { fromServer, make } from "../offline/page.js";
import { entryOf, soundOf } from "./entries.js";
import { element } from "./fields.js";
import { isCurrent } from "./gathered.js";

/** The notices of files that ask a question or were not added, as drawn and escaped by the server. */
function stuckFiles({ view }) {
  const html = Object.values(view?.points ?? {}).map((point) => point.html).join("");
  return [...fromServer(html).querySelectorAll("[data-stuck]")];
}

/** The residual's card opens before the server has judged the total, which may need none. */
function isNeedless({ visit, entry, need }) {
  const point = need?.optional && soundOf(entry.part) === "residual" && entryOf(visit, entry.parent);
  return Boolean(point && isCurrent(visit, point) && visit.view.points[point.key]?.settled);
}

export function addTidings(card) {
  const place = element("div", { className: "tidings", role: "status" });
  const skip = () => card.element.querySelector("[data-slot=skip]").click();
  let drawn = "";
  function show() {
    if (card.form.elements._running?.value) return; // Stop must not move
    const notices = stuckFiles(card.visit);
    if (!notices.length && isNeedless(card)) notices.push(make("needless", { pass: skip }).firstElementChild);
    const html = notices.map((each) => each.outerHTML).join("");
    if (html !== drawn) place.replaceChildren(...notices);
    drawn = html;
  }
  card.element.querySelector("h2").after(place);
  card.form.addEventListener("changed", show);
  show();
}
