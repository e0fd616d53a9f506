// Warns of what the server would save, but that would spoil or weaken the visit. Each takes the visit with the entry in it.
import { wallTime } from "../offline/clock.js";
import { say } from "../offline/page.js";
import { isPoint, soundOf } from "./entries.js";
import { byCurves, countedPoints, difference, hasFiles, offset, pointOf, readingOf, readingsAt, readingsOf, recordedValues, secondsOf } from "./gathered.js";
import { looksSwapped } from "./periods.js";
import { rules, warning } from "./rules.js";

export const instrumentOf = (visit, id) => visit.pack.instruments.find((each) => `${each.id}` === id);
const meterOf = (visit) => instrumentOf(visit, recordedValues(visit, "instruments").meter);
const adjustedAt = (visit) => secondsOf(recordedValues(visit, "instruments").adjusted_at);
const checkedAt = (visit) => secondsOf(recordedValues(visit, "check").checked_at);
const startsEarly = (visit, reading) => adjustedAt(visit) - reading.start > rules.seconds.tolerance;
export const endsLate = (visit, reading) => reading.end - checkedAt(visit) > rules.seconds.tolerance;

/** Whether nothing was measured for too long before this second. A meter's file may have gone on logging meanwhile. */
function pausedBefore(visit, second) {
  const earlier = readingsOf(visit).filter((each) => each.start < second);
  const reached = Math.max(adjustedAt(visit), ...earlier.map((each) => each.end));
  return second - reached > rules.seconds.pause && !countedPoints(visit).some((point) => hasFiles(visit, point));
}

/** Certificates must last to the day of the final check. */
function unfit(visit) {
  const values = recordedValues(visit, "instruments");
  const day = (recordedValues(visit, "check").checked_at ?? values.adjusted_at ?? wallTime(visit.pack)).slice(0, 10);
  return [values.meter, values.calibrator].map((id) => instrumentOf(visit, id)).filter((each) => each?.unfit_on.includes(day));
}

function* instruments(visit, values) {
  for (const each of unfit(visit)) yield warning(each.kind, say("unfitInstrument", each));
  const meter = meterOf(visit);
  if (meter?.class_faults?.[values.calibrator]) yield warning(...meter.class_faults[values.calibrator]);
  if (values.extension_cable && meter?.takes_cable === false) yield warning("extension_cable", say("cable_not_in_certificate"));
  const readings = readingsOf(visit);
  if (readings.some((each) => startsEarly(visit, each))) yield warning("adjusted_at", say("readingBefore"));
  const first = Math.min(...readings.map((each) => each.start));
  if (readings.length && pausedBefore(visit, first)) yield warning("adjusted_at", say("series_interrupted"));
}

const lacksWindscreen = (visit) => recordedValues(visit, "weather").windscreen === "False";

function isAdverse(visit, values) {
  const range = meterOf(visit)?.weather ?? rules.weather;
  const outside = (name) => values[name] !== null && (values[name] < range[`min_${name}`] || values[name] > range[`max_${name}`]);
  const wet = Boolean(values.precipitation) && values.precipitation !== "none";
  return wet || (values.strong_wind && values.wind_speed === null) || ["wind_speed", "temperature", "humidity"].some(outside);
}

function* weather(visit, values) {
  const points = countedPoints(visit);
  const indoors = points.length && points.every((point) => point.part === "room");
  if (lacksWindscreen(visit) && !indoors) yield warning("windscreen", say("windscreen_missing"));
  if (!isAdverse(visit, values)) return;
  const unmeasured = ["wind_speed", "temperature", "humidity"].find((name) => values[name] === null);
  if (unmeasured) yield warning(unmeasured, say("adverse_weather_not_recorded"));
  if (values.weather_justification === null) yield warning("weather_justification", say("adverse_weather_not_justified"));
}

function* source(visit, values) {
  const heard = [values.tone_perceived, values.impulses_perceived].includes("True");
  if (heard && values.method === "simplified") yield warning("method", say("detailed_method_required"));
}

function* check(visit, values) {
  const drift = difference(values.read_after ?? NaN, recordedValues(visit, "instruments").adjusted_to ?? NaN);
  if (Math.abs(drift) > rules.drift) yield warning("read_after", say("drift_too_large"));
  if (readingsOf(visit).some((each) => endsLate(visit, each))) yield warning("checked_at", say("readingAfter"));
  if (pausedBefore(visit, checkedAt(visit))) yield warning("checked_at", say("series_interrupted"));
  for (const each of unfit(visit)) yield warning("", say("unfitInstrument", each));
}

function* point(visit, values, entry) {
  if (entry.part !== "room" && lacksWindscreen(visit)) yield warning("", say("windscreen_missing"));
  if (byCurves(entry) && meterOf(visit)?.lacks?.includes("octave_filters")) {
    yield warning("transmission", say("octave_filters_not_calibrated"));
  }
  const given = (each) => [each?.lat, each?.lon].map((degrees) => parseFloat(`${degrees}`.replace(",", ".")));
  const site = recordedValues(visit, "site").lat ? recordedValues(visit, "site") : visit.stop?.site_done && visit.stop.site_values;
  if (Math.hypot(...offset(given(site), given(values))) > rules.farFromSource) yield warning("lat", say("far_from_source"));
}

function* reading(visit, values, entry) {
  const [own, at] = [readingOf(visit, entry), pointOf(visit, entry)];
  if (startsEarly(visit, own)) yield warning("started_at", say("beforeAdjustment"));
  if (endsLate(visit, own)) yield warning("started_at", say("afterCheck"));
  if (pausedBefore(visit, own.start)) yield warning("started_at", say("series_interrupted"));
  if (!at) return;
  if (own.laeq && looksSwapped(visit, at)) yield warning("laeq", say("looksSwapped"));
  const totals = readingsAt(visit, at).filter((each) => each.sound === "total");
  if (own.sound === "residual" && totals.length && totals.every((each) => Math.abs(each.start - own.start) > rules.seconds.lateResidual)) {
    yield warning("started_at", say("residual_late"));
  }
  const tonal = own.sound === "total" && recordedValues(visit, "source").method === "detailed";
  const filters = byCurves(at) ? "octave_filters" : tonal && "third_octave_filters";
  if (own.bands && meterOf(visit)?.lacks?.includes(filters)) yield warning("bands", say(`${filters}_not_calibrated`));
}

export function cautions(visit, entry, values) {
  const find = isPoint(entry) ? point : soundOf(entry.part) ? reading : { instruments, weather, source, check }[entry.part];
  return find ? [...find(visit, values, entry)] : [];
}
