// What a visit's entries add up to: its steps, its points and their readings, with their values read.
import { wallTime } from "../offline/clock.js";
import { entryOf, pointsOf, soundOf, within } from "./entries.js";
import { rules } from "./rules.js";
import { cleaned } from "./typed.js";

export const isTyped = (entry) => /^(total|residual)(-octaves)?$/.test(entry.part);
export const byCurves = (point) => point?.part === "room" && ["sealed", "structure"].includes(point.values.transmission);
export const pointOf = (visit, entry) => entryOf(visit, entry.parent);

/** Whether the server has the entry or is to get it. One that is being edited stands as it is now typed. */
export const counts = (entry) => entry.state !== "refused" && (entry.state !== "typing" || Boolean(entry.recorded));

export const countedPoints = (visit) => pointsOf(visit).filter(counts);
export const countedAt = (visit, point) => within(visit, point).filter(counts);

/** The part whose form fits an entry: a typed reading has octaves in a room that the NC curves judge, and only there. */
export function partOf(visit, entry) {
  return isTyped(entry) ? soundOf(entry.part) + (byCurves(pointOf(visit, entry)) ? "-octaves" : "") : entry.part;
}

/** The entry's cleaned values and its fields' refusals. Only a room asks for the microphone's position. */
export function readEntry(visit, entry) {
  const without = pointOf(visit, entry)?.part === "room" ? "" : "position";
  return cleaned(visit.pack, entry, partOf(visit, entry), { without });
}

/** The values of a step, or of a point's extra, or `{}` until it is recorded. */
export function recordedValues(visit, part, parent = "") {
  const entry = visit.entries.find((each) => each.part === part && (each.parent ?? "") === parent && counts(each));
  return entry ? readEntry(visit, entry).values : {};
}

/** The visit as it would be if this entry were confirmed. */
export function including(visit, entry) {
  const entries = [...visit.entries];
  const place = entries.findIndex((each) => each.key === entry.key);
  entries[place < 0 ? entries.length : place] = { ...entry, state: "waiting" };
  return { ...visit, entries };
}

/** A wall time in seconds, or NaN for none, so that every comparison with a missing time is false. */
export const secondsOf = (wall) => Date.parse(`${wall}Z`) / 1000;

/** A reading's figures. Those of a file are missing until the server has read it, and lists it as marked. */
export function readingOf(visit, entry) {
  const values = entry.part.endsWith("-file") ? {} : readEntry(visit, { ...entry, part: soundOf(entry.part) }).values;
  const [start, seconds] = [secondsOf(values.started_at), 60 * (values.minutes ?? 0) + (values.seconds ?? 0)];
  const inRoom = pointOf(visit, entry)?.part === "room";
  const position = (inRoom && Number(entry.values.position)) || 1;
  return { ...values, entry, sound: soundOf(entry.part), typed: isTyped(entry), position, start, seconds, end: start + seconds };
}

export const readingsAt = (visit, point) => countedAt(visit, point).filter((each) => soundOf(each.part)).map((each) => readingOf(visit, each));
export const readingsOf = (visit) => countedPoints(visit).flatMap((point) => readingsAt(visit, point));

/** Whether the point has a meter's file, sent or not. */
export const hasFiles = (visit, point) =>
  Boolean(visit.view?.points?.[point.key]?.tracks) ||
  countedAt(visit, point).some((each) => each.part === "recording" || (soundOf(each.part) && !isTyped(each)));

/** Whether the view shows the entry just as it is. */
export function isStored(visit, entry) {
  const seen = entry.state === "saved" && visit.view?.entries.find((each) => each.key === entry.key);
  const added = Object.values(entry.files ?? {}).some((files) => files.length);
  return Boolean(seen) && !added && seen.part === entry.part && JSON.stringify(seen.values) === JSON.stringify(entry.values);
}

/** Whether the view describes the point as it is now, so that the server's word on it is the last. */
export function isCurrent(visit, point) {
  const bears = (each) => [each.key, each.parent].includes(point.key) || ["source", "site"].includes(each.part);
  const held = visit.entries.filter((each) => bears(each) && counts(each));
  if (!visit.view || visit.viewIsBehind) return false;
  return held.length === visit.view.entries.filter(bears).length && held.every((each) => isStored(visit, each));
}

/** The day whose zoning map applies at a point: that of its first total, or of the adjustment, or today. */
export function zoningDay(visit, point) {
  const totals = readingsAt(visit, point).filter((each) => each.sound === "total" && each.started_at);
  const first = totals.map((each) => each.started_at).sort()[0];
  return (first ?? recordedValues(visit, "instruments").adjusted_at ?? wallTime(visit.pack)).slice(0, 10);
}

/** The difference of two levels as a meter shows them, each rounded to a tenth first. */
export function difference(first, second) {
  const tenths = (level) => Math.floor(Number((level * 10).toFixed(8)) + 0.5);
  return (tenths(first) - tenths(second)) / 10;
}

/** Metres east and north from one `[lat, lon]` to another. */
export function offset([lat, lon], [toLat, toLon]) {
  const east = rules.metresPerDegree * Math.cos((lat * Math.PI) / 180);
  return [(toLon - lon) * east, (toLat - lat) * rules.metresPerDegree];
}
