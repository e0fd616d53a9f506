// Groups a point's typed readings by the limit that held, since the server judges each such period on its own.
import { byCurves, difference, hasFiles, isCurrent, readingsAt, recordedValues } from "./gathered.js";
import { termsAt } from "./limits.js";
import { rules } from "./rules.js";

const wallOf = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 19);

export const positionsOf = (readings) => [...new Set(readings.map((each) => each.position))];

/** The positions that a room needs, and those that the stricter reading of 7.5.3 asks for. */
export function positionsFor(point, area) {
  const count = (round) => (point.part === "room" ? rules.room.fewest + Math.max(0, round((area ?? 0) / rules.room.area) - 1) : 1);
  return { required: count(Math.floor), recommended: count(Math.ceil) };
}

/** A reading across a change of limit is held to the laxer one. Undefined where the phone does not know the limit. */
function termsOf(visit, point, { start, end }) {
  if (!(end > start)) return undefined;
  const [first, last] = [start, Math.max(start, Math.ceil(end) - 1)].map((each) => termsAt(visit, point, wallOf(each)).at(-1));
  return last?.laxity > first?.laxity ? last : first;
}

/** Each is `{totals, residuals}`. They stay together unless some limit has all the positions and readings that it needs. */
export function periodsAt(visit, point) {
  const all = readingsAt(visit, point).filter((each) => each.typed && (byCurves(point) ? each.bands : each.laeq));
  const readings = all.map((each) => ({ ...each, terms: termsOf(visit, point, each) }));
  const [totals, residuals] = ["total", "residual"].map((sound) => readings.filter((each) => each.sound === sound));
  const { required } = positionsFor(point, Number(point.values.area_m2?.replace(",", ".")) || 0);
  const complete = (some) => positionsOf(some).length >= required;
  const groups = [...new Set(totals.map((each) => each.terms))].map((terms) => totals.filter((each) => each.terms === terms));
  const apart = groups.some((some) => complete(some) && some.length >= (some[0].terms?.readings ?? 1));
  return (apart ? groups : [totals]).map((some) => {
    const terms = some[0]?.terms;
    const alike = [(each) => each.terms === terms, (each) => each.terms?.period === terms?.period];
    return { totals: some, residuals: alike.map((test) => residuals.filter(test)).find(complete) ?? residuals };
  });
}

/** By energy: over time at each position, and then over the positions. NaN with no reading. */
function meanLevel(readings) {
  const sum = (some, term) => some.reduce((total, each) => total + term(each), 0);
  const energyAt = (position) => {
    const here = readings.filter((each) => each.position === position);
    return sum(here, (each) => each.seconds * 10 ** (each.laeq / 10)) / sum(here, (each) => each.seconds);
  };
  return 10 * Math.log10(sum(positionsOf(readings), energyAt) / positionsOf(readings).length);
}

/** Whether the residual is louder than the total, with no reason given. Files and NC curves are left to the server. */
export function looksSwapped(visit, point) {
  if (isCurrent(visit, point)) return visit.view.gaps.some((gap) => gap.point === point.key && gap.fault === "swapped");
  if (byCurves(point) || hasFiles(visit, point) || recordedValues(visit, "louder", point.key).louder_residual_reason) return false;
  return periodsAt(visit, point).some(({ totals, residuals }) => difference(meanLevel(residuals), meanLevel(totals)) >= rules.louder);
}
