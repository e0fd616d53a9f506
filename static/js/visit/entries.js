// Finds things among a visit's entries, and names them. Values here are texts as typed: gathered.js reads them.
import { newId } from "../offline/entries.js";
import { say, titleOf } from "../offline/page.js";

export const PLACES = ["ground", "facade", "room"];
/** The parts that one card records together. */
export const KIT = ["instruments", "weather"];
const STEPS = ["site", ...KIT, "source", "check"];
const ONE_A_POINT = ["impulses", "elsewhere", "louder"];

export const entryOf = (visit, key) => visit.entries.find((entry) => entry.key === key);
export const valuesOf = (visit, key) => entryOf(visit, key)?.values ?? {};
export const isPoint = (entry) => PLACES.includes(entry.part);
export const pointsOf = (visit) => visit.entries.filter(isPoint);
export const within = (visit, point) => visit.entries.filter((entry) => entry.parent === point.key);
/** "total" or "residual" for a reading, however it was taken. */
export const soundOf = (part) => /^(total|residual)/.exec(part)?.[0];
export const isStep = (part) => STEPS.includes(part);

/** A point that is still to be added gets the next number. */
export function labelOf(visit, key) {
  const keys = pointsOf(visit).map((point) => point.key);
  return `P${(keys.includes(key) ? keys.indexOf(key) : keys.length) + 1}`;
}

export function nameOf(visit, { key, part, parent }) {
  if (KIT.includes(part)) return say("kit");
  if (PLACES.includes(part)) return say("pointNamed", { label: labelOf(visit, key) });
  const title = titleOf(part.endsWith("-marked") ? soundOf(part) : part);
  return parent && pointsOf(visit).length > 1 ? `${labelOf(visit, parent)} · ${title}` : title;
}

/** Returns the visit's entry of this part, if it can have only one, or else a blank one. */
export function entryFor(visit, part, parent = "") {
  const key = isStep(part) ? part : ONE_A_POINT.includes(part) ? `${parent}-${part}` : newId();
  const same = ONE_A_POINT.includes(part) && visit.entries.find((each) => each.parent === parent && each.part === part);
  return same || (entryOf(visit, key) ?? { key, part, parent, values: {}, files: {} });
}
