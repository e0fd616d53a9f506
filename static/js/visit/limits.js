// Looks up a point's limit in the timetables that the server worked out. It compares no level with it.
import { shown, wallTime } from "../offline/clock.js";
import { joined, say } from "../offline/page.js";
import { byCurves, offset, readEntry, recordedValues, secondsOf, zoningDay } from "./gathered.js";
import { localNumber, refusal, rules } from "./rules.js";
import { allows, inSquare, locations } from "./zones.js";

const MOST_ZONES_NAMED = 8;
const ALL_AREAS = Object.keys(rules.areas);

const tableOf = (visit) => visit.stop?.limits ?? visit.pack.limits;
const textOf = (terms) => `${terms.limit} (${terms.period})`;
const laxest = (all) => all.reduce((best, each) => (each.laxity > best.laxity ? each : best));
const strictest = (all) => all.reduce((best, each) => (each.laxity < best.laxity ? each : best));

export const whereIs = (visit, point, values = readEntry(visit, point).values) =>
  locations(visit.stop?.zones, values, zoningDay(visit, point));

/** Why the map does not settle the type of area, and the cure, in the server's words. */
export function doubtWords({ doubt, nearby }) {
  const named = [...new Set(nearby.map((zone) => `${zone.code} (${rules.areas[zone.area] ?? "—"})`))].sort();
  const zones = named.length ? refusal("zonesHere", { zones: named.slice(0, MOST_ZONES_NAMED).join("; ") }) : "";
  return `${rules.doubts[doubt]} ${say("chooseArea")} ${zones}`.trim();
}

/** Whether the type of area must be chosen at this point, why, and the only types that it can have (null for any). */
export function areaQuestion(visit, point) {
  const found = whereIs(visit, point);
  const doubtful = found.filter((each) => each.doubt);
  if (doubtful.length) {
    const choices = ALL_AREAS.filter((area) => doubtful.some((each) => allows(each, area)));
    return { ask: true, why: doubtWords(doubtful[0]), choices: choices.length < ALL_AREAS.length ? choices : null };
  }
  // Off the phone's piece of the map, only the server's answer tells.
  const refused = visit.problems?.find((each) => each.entry === point.key && /^area_/.test(each.field));
  return { ask: Boolean(refused || (!found.length && point.values.area_type)), why: refused?.message ?? "", choices: null };
}

/** The buffer rules that hold the whole of the position's error, and those that may hold some of it. */
function buffersAt(visit, values, day) {
  const zones = visit.stop?.zones;
  if (!inSquare(zones, values)) return { sure: [], possible: Object.keys(tableOf(visit).buffers) };
  const holding = (error) =>
    zones.protected
      .filter(({ days }) => days[0] <= day && day <= days[1])
      .filter(({ at, radius, metres }) => Math.max(0, Math.hypot(...offset(at, [values.lat, values.lon])) - radius) + error <= metres)
      .map((each) => `${each.rule}`);
  return { sure: holding(values.position_error ?? 0), possible: holding(-(values.position_error ?? 0)) };
}

/** What the law asks of a point: its types of area, one if that is known, and how to find their terms at a second. */
function lawAt(visit, point, wall) {
  const table = tableOf(visit);
  const second = secondsOf(wall) - secondsOf(table?.start);
  if (!(second >= 0 && secondsOf(wall) < secondsOf(table.end))) return null;
  const { values } = readEntry(visit, point);
  const [found] = whereIs(visit, point, values);
  const chosen = values.area_type && (!found || allows(found, values.area_type)) ? values.area_type : "";
  const area = found?.area || chosen;
  const kind = recordedValues(visit, "source").source_kind ?? visit.stop?.source?.source_kind ?? "";
  const where = table.indoors ? (point.part === "room" ? "indoors" : "outdoors") : "";
  const buffers = buffersAt(visit, values, wall.slice(0, 10));
  const codesOf = (area) => [
    ...(found?.nearby ?? []).filter((zone) => [area, ""].includes(zone.area)).map((zone) => zone.code),
    ...(found?.covered ? [] : [""]),
  ];
  const timetable = (area, code, buffer) =>
    table.timetables[table.index[[area, table.zones[code] ?? "", table.kinds[kind] ?? "", where, buffer].join("|")]] ?? [];
  const held = (area, code, buffer, at) => table.terms[timetable(area, code, buffer).findLast(([from]) => from <= at)?.[1]];
  // Doubt about the zone goes in favour of the source, and a buffer holds only where it is stricter.
  const termsOf = (area, { at = second, codes = codesOf(area), near = buffers.sure } = {}) =>
    laxest(codes.map((code) => strictest([...near, ""].map((buffer) => held(area, code, buffer, at)).filter(Boolean))));
  const areas = area ? [area] : ALL_AREAS.filter((each) => !found || allows(found, each));
  return { table, second, found, area, areas, kind, buffers, codesOf, termsOf };
}

/** The terms `{level, readings, laxity, …}` at a point and a time: one, or one for each type of area that it may have. */
export function termsAt(visit, point, wall) {
  const law = lawAt(visit, point, wall);
  return law ? law.areas.map((area) => law.termsOf(area)) : [];
}

function nextChange({ table, second, area, termsOf }, now) {
  const turns = [...new Set(table.timetables.flat().map(([from]) => from))].filter((at) => at > second).sort((a, b) => a - b);
  const at = turns.find((each) => textOf(termsOf(area, { at: each })) !== textOf(now));
  const time = at && shown(new Date((secondsOf(table.start) + at) * 1000).toISOString());
  return at && say("limitUntil", { time, limit: textOf(termsOf(area, { at })) });
}

/** What the lookup had to assume. */
function* assumptions(law, now) {
  const { table, found, area, buffers, termsOf } = law;
  if (!found) yield say("limitAreaChosen");
  const codes = found ? law.codesOf(area) : Object.keys(table.zones);
  if (codes.some((code) => termsOf(area, { codes: [code] }).laxity !== now.laxity)) yield say("limitZoneUnsure");
  const unsure = buffers.possible.filter((each) => termsOf(area, { near: [...buffers.sure, each] }).laxity !== now.laxity);
  if (unsure.length) yield say("limitUnsure", { rules: [...new Set(unsure)].map((each) => table.buffers[each]).join("; ") });
}

function byArea({ areas, termsOf, table }) {
  const all = areas.map((area) => termsOf(area));
  const [lowest, highest] = [strictest(all), laxest(all)];
  const range = say("limitRange", { lowest: localNumber(lowest.level ?? 0), highest: localNumber(highest.level ?? 0) });
  const figures = lowest.level !== null && highest.level !== null && lowest.period === highest.period;
  const text = textOf(lowest) === textOf(highest) ? textOf(lowest) : figures ? `${range} (${lowest.period})` : say("limitByArea");
  const each = areas.map((area, place) => `${rules.areas[area]}: ${textOf(all[place])}.`);
  const unsure = Object.keys(table.zones).length || Object.keys(table.buffers).length;
  return { text, more: [say("limitAreaUnknown"), ...each, unsure && say("limitZoneUnsure")] };
}

function inArea(law) {
  const now = law.termsOf(law.area);
  const readings = now.readings > 1 && say("limitReadings", { count: now.readings });
  const basis = `${joined(rules.areas[law.area], now.citation, readings)}.`;
  return { text: textOf(now), more: [basis, nextChange(law, now), ...assumptions(law, now)] };
}

/** The limit at a point's own position and at a time, with what it rests on. Null for a time that the pack does not cover. */
export function limitAt(visit, point, wall) {
  const law = lawAt(visit, point, wall || wallTime(visit.pack));
  if (!law) return null;
  if (byCurves(point) && law.areas.every((area) => law.termsOf(area).level !== null)) {
    return { text: say("limitByCurves"), more: [say("limitCurvesHow")] };
  }
  const { text, more } = law.area ? inArea(law) : byArea(law);
  const anySource = !recordedValues(visit, "source").source_kind && Object.keys(law.table.kinds).length && say("limitAnySource");
  return { text, more: [...more, anySource, point.part === "room" && !byCurves(point) && say("limitInRoom")].filter(Boolean) };
}
