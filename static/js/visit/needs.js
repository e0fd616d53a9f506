// Says what a visit still needs, in the order in which it is done in the street.
import { wallTime } from "../offline/clock.js";
import { joined, say, titleOf } from "../offline/page.js";
import { endsLate } from "./cautions.js";
import { pointsOf, within } from "./entries.js";
import { byCurves, countedAt, hasFiles, isCurrent, readEntry, readingsAt, readingsOf, recordedValues, secondsOf } from "./gathered.js";
import { termsAt } from "./limits.js";
import { looksSwapped, periodsAt, positionsFor, positionsOf } from "./periods.js";
import { rules } from "./rules.js";
import { refusalsOf } from "./slips.js";

export { looksSwapped };

const STEPS = { site: "needSite", instruments: "needInstruments", weather: "needWeather", source: "needSource", check: "needCheck" };

const need = (words, more = {}) => ({ part: "", parent: "", key: "", field: "", words, position: null, optional: false, without: "", ...more });
const needOf = (entry, words, field = "") => need(words, { part: entry.part, parent: entry.parent ?? "", key: entry.key, field });
const gapsOf = (visit, test) => (visit.view?.gaps ?? []).filter(test);

/** What an entry that was begun still needs, if anything. `words` are those for one that was never confirmed. */
function unfinished(visit, entry, words) {
  const title = titleOf(entry.part);
  if (entry.state === "saved") return null;
  if (entry.state === "typing") return needOf(entry, (!entry.recorded && words) || say("needFinishing", { title }));
  const problem = entry.state === "refused" ? (visit.problems?.find((each) => each.entry === entry.key) ?? {}) : null;
  const slip = problem ?? refusalsOf(visit, entry).slips.find((each) => each.blocks);
  return slip ? needOf(entry, say("needCorrecting", { title }), slip.field) : null;
}

/** An adjustment long after the last one opens another series, and the server then forgets the weather and the check. */
function isOutdated(visit, entry) {
  const adjusted = secondsOf(recordedValues(visit, "instruments").adjusted_at);
  if (entry.part === "check") {
    const series = secondsOf(recordedValues(visit, "check").checked_at) - adjusted;
    return series < 0 || series > rules.seconds.series;
  }
  const before = secondsOf(visit.view?.entries.find((each) => each.part === "instruments")?.values.adjusted_at);
  return entry.part === "weather" && entry.state === "saved" && !visit.view?.correcting && adjusted - before > rules.seconds.pause;
}

function stepNeed(visit, part) {
  const [entry, words] = [visit.entries.find((each) => each.part === part), say(STEPS[part])];
  const lacking = gapsOf(visit, (gap) => gap.step === part).length > 0;
  if (!entry) return part === "site" && visit.stop?.site_done && !lacking ? null : need(words, { part });
  const stale = isOutdated(visit, entry) || (part === "site" && entry.state === "saved" && lacking);
  return unfinished(visit, entry, words) ?? (stale ? needOf(entry, words) : null);
}

/** A visit may end without this, and its other points stand. `without` says what that costs. */
const atACost = () => ({ optional: true, without: say("needWithout") });

function* roomNeeds(visit, point) {
  const { values } = readEntry(visit, point);
  const detailed = recordedValues(visit, "source").method === "detailed" && !byCurves(point);
  if (detailed && values.reverberation_time === null && values.reverberation_index === null) {
    yield needOf(point, say("needReverberation"), "reverberation_time");
  }
  const field = ["positions", "positions_kept"].find((name) => !values[name]);
  if (field) yield needOf(point, say("needDistances"), field);
}

/** The readings of one sound that are still to be taken: one at each position, and as many totals as the law asks for. */
function* soundNeeds(visit, point, sound, optional) {
  const taken = readingsAt(visit, point).filter((each) => each.sound === sound);
  const another = (words, more) => need(words, { part: sound, parent: point.key, optional, ...more });
  const { required, recommended } = positionsFor(point, readEntry(visit, point).values.area_m2);
  const [done, name] = [positionsOf(taken), sound === "total" ? "needTotal" : "needResidual"];
  const urgency = (number) => (optional || number > required ? { optional: true } : number > 1 && atACost());
  for (let number = done.length + 1, position = 1; number <= recommended; number++, position++) {
    while (done.includes(position)) position++;
    if (point.part !== "room") yield another(say(name));
    else yield another(say(`${name}At`, { number, count: recommended }), { position, ...urgency(number) });
  }
  if (sound !== "total" || taken.some((each) => each.entry.part.endsWith("-file"))) return;
  const asked = termsAt(visit, point, taken.findLast((each) => each.started_at)?.started_at ?? wallTime(visit.pack)).map((each) => each.readings);
  const count = Math.max(0, ...asked);
  for (let number = taken.length + Math.max(0, recommended - done.length) + 1; number <= count; number++) {
    const more = { ...atACost(), position: point.part === "room" ? 1 : null };
    yield another(say("needReading", { number, count }), more);
  }
}

/** What is missing from the typed readings that were taken. A file may hold it, which only the server can tell. */
function* figureNeeds(visit, point) {
  const readings = readingsAt(visit, point);
  const [judged, words] = byCurves(point) ? ["bands", "needBands"] : ["laeq", "needLevel"];
  const [lacking] = readings.filter((each) => each.typed && !each[judged] && each.entry.state === "saved");
  if (lacking) yield needOf(lacking.entry, say(words), judged);
  const totals = readings.filter((each) => each.sound === "total");
  const detailed = recordedValues(visit, "source").method === "detailed" && !byCurves(point);
  if (!detailed || !totals.length || hasFiles(visit, point) || recordedValues(visit, "impulses", point.key).impulse_lafmax) return;
  const bare = periodsAt(visit, point).find((each) => each.totals.length && !each.totals.some((total) => total.lafmax));
  if (bare && !visit.view?.correcting) yield needOf(bare.totals[0].entry, say("needMaximum"), "lafmax");
  if (totals.some((each) => each.bands)) return;
  yield { ...needOf(totals[0].entry, say("needSpectrum"), "bands"), ...atACost() };
}

function* readingNeeds(visit, point) {
  const readings = readingsAt(visit, point);
  const recorded = countedAt(visit, point).some((each) => each.part === "recording") || visit.view?.points?.[point.key]?.tracks;
  if (recorded && !readings.some((each) => each.sound === "total")) return; // its sounds are marked afterwards
  yield* soundNeeds(visit, point, "total", false);
  yield* figureNeeds(visit, point);
  // A room's residual that was begun must be finished, and the NC curves cannot do without one.
  const needed = byCurves(point) || readings.some((each) => each.sound === "residual");
  const settled = isCurrent(visit, point) && visit.view.points[point.key]?.settled;
  if (needed || !settled) yield* soundNeeds(visit, point, "residual", !needed);
  if (looksSwapped(visit, point)) {
    const key = visit.entries.find((each) => each.part === "louder" && each.parent === point.key)?.key ?? "";
    yield need(say("needSwap"), { part: "louder", parent: point.key, key });
  }
}

/** A reading that is being typed takes the place of the first one of its sound that is still needed. */
function pointNeeds(visit, point) {
  const own = unfinished(visit, point, say("needPoint"));
  const found = [...readingNeeds(visit, point), ...(point.part === "room" && !own ? roomNeeds(visit, point) : [])];
  const begun = [];
  for (const entry of within(visit, point)) {
    const open = unfinished(visit, entry);
    const isNew = open && (entry.state === "refused" || !entry.recorded);
    const planned = found.find((each) => (each.key ? each.key === entry.key : isNew && entry.part.startsWith(each.part)));
    if (open && planned) Object.assign(planned, entry.state === "typing" && isNew ? { part: entry.part, key: entry.key } : open);
    else if (open) begun.push(open);
  }
  return [own, ...begun, ...found].filter(Boolean);
}

/** What only the server knows of a point, said once the phone has nothing of its own to insist on there. */
function* serverNeeds(visit, point, own) {
  const says = (step) => own.some((each) => !each.optional && (each.key === point.key) === (step === "point"));
  if (isCurrent(visit, point)) {
    for (const gap of gapsOf(visit, (each) => each.point === point.key && !says(each.step))) {
      yield gap.step === "point" ? needOf(point, gap.text) : need(gap.text, { parent: point.key });
    }
  } else if (countedAt(visit, point).some((each) => each.part === "recording")) {
    yield need(say("needMarks"), { parent: point.key });
  } else if (!own.some((each) => !each.optional)) {
    const unsure = hasFiles(visit, point) || byCurves(point) || periodsAt(visit, point).length > 1;
    if (unsure) yield need(say("needServer"), { parent: point.key, optional: true });
  }
}

function checkNeed(visit) {
  const entry = visit.entries.find((each) => each.part === "check");
  const late = readingsOf(visit).filter((each) => endsLate(visit, each));
  // A file may only seem late, by a meter's clock that is corrected on its chart.
  const again = late.length ? { ...needOf(entry, say("needCheckAgain"), "checked_at"), optional: !late.some((each) => each.typed) } : null;
  return stepNeed(visit, "check") ?? again;
}

/**
 * Each is `{part, parent, key, field, words, position, optional, without}`. One with no part is only words, and comes last, as
 * nothing on this screen mends it. The list is empty only when the server will find nothing missing.
 */
export function needs(visit) {
  const points = pointsOf(visit);
  const atPoints = points.flatMap((point, place) => {
    const own = pointNeeds(visit, point);
    const label = points.length > 1 && (visit.view?.points?.[point.key]?.label ?? `P${place + 1}`);
    const named = (each) => ({ ...each, words: each.words.includes(label) ? each.words : joined(label, each.words) });
    return [...own, ...serverNeeds(visit, point, own)].map(named);
  });
  const cautions = visit.view ? gapsOf(visit, (gap) => !gap.step).map((gap) => gap.text) : (visit.pack.cautions ?? []);
  return [
    ...["site", "instruments", "weather", "source"].map((part) => stepNeed(visit, part)),
    !points.length && need(say("needPoint"), { part: "ground" }),
    ...atPoints.filter((each) => each.part),
    checkNeed(visit),
    ...visit.entries.filter((each) => each.part === "photo").map((each) => unfinished(visit, each)),
    ...atPoints.filter((each) => !each.part),
    visit.view?.pending && !atPoints.some((each) => !each.part) && need(say("needFileRead")),
    ...cautions.map((words) => need(words)),
  ].filter(Boolean);
}
