// Names an entry's slips on the spot, by field: what the server would refuse, and what would spoil the visit.
import { say } from "../offline/page.js";
import { cautions, instrumentOf } from "./cautions.js";
import { isPoint, soundOf } from "./entries.js";
import { counts, including, isStored, isTyped, partOf, readEntry, readingOf, recordedValues, secondsOf } from "./gathered.js";
import { doubtWords, whereIs } from "./limits.js";
import { blocking, refusal, rules, warning } from "./rules.js";
import { allows, inSquare } from "./zones.js";

/** The other entries that the server will hold when this one reaches it. */
function heldBefore(visit, entry) {
  const place = entry.state === "waiting" ? visit.entries.findIndex((each) => each.key === entry.key) : -1;
  const earlier = (each, at) => each.state === "saved" || place < 0 || at < place;
  return visit.entries.filter((each, at) => each.key !== entry.key && counts(each) && earlier(each, at));
}

function isCpf(text) {
  const digits = [...text.replace(/\D/g, "")].map(Number);
  const checkDigit = (count) => ((digits.slice(0, count).reduce((sum, each, n) => sum + each * (count + 1 - n), 0) * 10) % 11) % 10;
  return new Set(digits).size > 1 && checkDigit(9) === digits[9] && checkDigit(10) === digits[10];
}

/** A telephone, an e-mail or a word about who complained. Only the server knows the complainants' names. */
function pointsToAPerson(text) {
  const words = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return new RegExp(rules.contact).test(text) || new RegExp(rules.pointing).test(words.join(" "));
}

function* site(visit, values) {
  const confirmed = visit.view?.entries.find((each) => each.part === "site")?.values ?? (visit.stop?.site_done && visit.stop.site_values);
  for (const [name, text] of Object.entries(values).filter(([, value]) => typeof value === "string")) {
    if (text !== confirmed?.[name] && pointsToAPerson(text)) yield blocking(name, say("pointsToAPerson"));
    else if ([...text.matchAll(new RegExp(rules.cpf, "gi"))].some((match) => isCpf(match[1]))) yield blocking(name, say("holdsCpf"));
  }
}

function* position(pack, values) {
  if (typeof values.lat !== "number" || typeof values.lon !== "number") return;
  const outside = ["lat", "lon"].find((axis) => values[axis] < rules.brazil[axis][0] || values[axis] > rules.brazil[axis][1]);
  if (outside) yield blocking(outside, say("outsideBrazil"));
  else if (values.lat > pack.north) yield blocking("lat", say("tooFarNorth"));
}

function* instruments(visit, values) {
  for (const kind of ["meter", "calibrator"]) {
    const chosen = instrumentOf(visit, values[kind]);
    if (chosen && chosen.kind !== kind) yield blocking(kind, rules.parts.instruments.fields[kind].invalid);
    else if (chosen?.integrates === false) yield blocking(kind, say("meter_not_integrating"));
  }
}

function* check(visit, values) {
  const series = secondsOf(values.checked_at) - secondsOf(recordedValues(visit, "instruments").adjusted_at);
  if (series < 0 || series > rules.seconds.series) yield blocking("checked_at", say("checkOrder"));
}

/** What the server says of the type of area, if the point lies as `found` says. */
function areaSlip(zones, found, values) {
  const chosen = values.area_type;
  if (!found.doubt) return chosen && chosen !== found.area ? blocking("area_type", say("mapDecides")) : null;
  if (!chosen || !allows(found, chosen)) return blocking("area_type", doubtWords(found));
  if (values.area_reason) return null;
  // Saved addresses may be homes, so the phone is told only which types they have.
  const maybeSaved = found.doubt === "no_map" && (zones.saved.includes(chosen) || (zones.centre && !inSquare(zones, values)));
  return maybeSaved ? warning("area_reason", say("areaReasonUnlessSaved")) : blocking("area_reason", say("areaReason"));
}

/** It blocks only where every reading of the phone's outlines gives the same refusal. */
function* area(visit, entry, values) {
  if (!("area_type" in values && "area_reason" in values)) return;
  const answers = whereIs(visit, entry, values).map((found) => areaSlip(visit.stop.zones, found, values));
  const strayed = !answers.length && visit.stop?.zones?.centre && values.lat && values.lon && !inSquare(visit.stop.zones, values);
  if (strayed) yield warning("area_type", say("areaOffThePhone"));
  const fields = new Set(answers.map((each) => each?.field));
  if (fields.size === 1 && answers[0]) yield answers[0];
  else for (const field of fields) if (field) yield warning(field, say(field === "area_type" ? "areaMayBeAsked" : "areaReason"));
}

/** Whether two readings count the same time twice, even allowing for a typed start's error. */
function clash(one, other) {
  const twice = one.sound !== other.sound || one.position !== other.position || (one.laeq && other.laeq) || (one.bands && other.bands);
  const shared = Math.min(one.end - other.start, other.end - one.start);
  return twice && shared > 0 && (shared > rules.seconds.tolerance || one.start === other.start);
}

function* reading(visit, entry, values, others) {
  const own = readingOf(visit, entry);
  const [shortest, longest] = rules.durations;
  if ("minutes" in values && "seconds" in values && (own.seconds < shortest || own.seconds > longest)) {
    yield blocking("minutes", say("badDuration"));
  }
  const unweighted = Object.entries(values.bands ?? {}).map(([band, level]) => level - rules.aWeighting[band]);
  if (values.weighting === "A" && Math.max(...unweighted) > rules.loudest) yield blocking("bands", say("notAWeighted"));
  if (others.some((each) => clash(own, readingOf(visit, each)))) yield blocking("started_at", say("readingsClash"));
}

/** The server takes the same point sent twice for one, and readings cannot follow a point into or out of a room. */
function* point(visit, entry, values, others) {
  const measured = (at) => visit.entries.some((each) => each.parent === at.key && each.state === "saved" && soundOf(each.part));
  const isTwin = (each) => each.part === entry.part && JSON.stringify(readEntry(visit, each).values) === JSON.stringify(values);
  if (!entry.record && others.some((each) => isTwin(each) && !measured(each))) yield blocking("description", say("twinPoint"));
  const before = visit.view?.entries.find((each) => each.key === entry.key)?.part ?? entry.part;
  const moved = (before === "room") !== (entry.part === "room");
  if (moved && (measured(entry) || visit.view.points[entry.key]?.tracks)) yield blocking("", say("roomApart"));
}

function* tooMany(entry, others, kind, field, name) {
  if (!entry.record && others.length >= rules.most[kind]) yield blocking(field, refusal(name, { most: rules.most[kind] }));
}

function* refusals(visit, entry, values) {
  const others = heldBefore(visit, entry);
  if (rules.parts[entry.part]?.addressBox) yield* position(visit.pack, values);
  if (entry.part === "site") yield* site(visit, values);
  if (entry.part === "instruments") yield* instruments(visit, values);
  if (entry.part === "check") yield* check(visit, values);
  if (entry.part === "photo") yield* tooMany(entry, others.filter((each) => each.part === "photo"), "photos", "photo", "mostPhotos");
  if (isPoint(entry)) {
    yield* area(visit, entry, values);
    yield* point(visit, entry, values, others);
    yield* tooMany(entry, others.filter(isPoint), "points", "", "mostPoints");
  }
  if (isTyped(entry)) {
    const siblings = others.filter((each) => each.parent === entry.parent && soundOf(each.part));
    yield* reading(visit, entry, values, siblings);
    yield* tooMany(entry, siblings, "readings", "", "mostReadings");
  }
}

/** An entry's cleaned values, and what the server would or might refuse in it. What it has taken is past that. */
export function refusalsOf(visit, entry) {
  const { values, slips } = readEntry(visit, entry);
  return { values, slips: isStored(visit, entry) ? [] : [...slips, ...refusals(visit, entry, values)] };
}

/** Each is `{field, message, blocks}`, in the form's order. A field that is refused is blamed once. */
export function slips(visit, entry) {
  const { values, slips: refused } = refusalsOf(visit, entry);
  const found = [...refused, ...cautions(including(visit, entry), entry, values)];
  const order = Object.keys(rules.parts[partOf(visit, entry)]?.fields ?? {});
  const blamed = (slip) => slip.field && refused.find((each) => each.blocks && each.field === slip.field);
  return found.filter((slip) => (blamed(slip) || slip) === slip).sort((a, b) => order.indexOf(a.field) - order.indexOf(b.field));
}
