// "Repeat the last visit": brings back its source and points, each to be confirmed, and what was measured there.
import { BROUGHT_BACK } from "../offline/entries.js";
import { say } from "../offline/page.js";
import { keep, newId } from "../offline/visits.js";
import { entryOf, pointsOf } from "./entries.js";

/** Returns the words that say what was brought back. A visit that has points already is left as it is. */
export async function bringBack(visit) {
  const last = !pointsOf(visit).length && visit.stop.last;
  if (!last) return "";
  const entry = (key, part, values) => keep(visit.id, { key, part, parent: "", values, files: {} });
  if (!entryOf(visit, "source")) await entry("source", "source", last.source.values);
  for (const { part, values } of last.points) await entry(BROUGHT_BACK + newId(), part, values);
  return [say("broughtBack", last), last.withheld && say("pointsWithheld", { count: last.withheld })].filter(Boolean).join(" ");
}

/** The last report's result at this same point, in words. */
export function beforeAt({ stop }, { part, values }) {
  const isSame = (each) => each.part === part && ["lat", "lon"].every((name) => each.values[name] === values[name]);
  const before = stop?.last?.points.find(isSame);
  return before?.level ? say("before", { ...before, on: stop.last.on }) : "";
}
