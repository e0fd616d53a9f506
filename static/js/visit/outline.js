// The visit as a list of rows, one for each card that is not open, with what can be added between them.
import { shown, wallTime } from "../offline/clock.js";
import { fromServer, joined, make, say } from "../offline/page.js";
import { KIT, PLACES, entryFor, entryOf, labelOf, nameOf, pointsOf, soundOf, within } from "./entries.js";
import { answerIn, fill } from "./fields.js";
import { isCurrent } from "./gathered.js";
import { looksSwapped } from "./needs.js";
import { beforeAt } from "./repeat.js";
import { slips } from "./slips.js";
import { asClock, lengthOf } from "./timer.js";

const decibels = (typed) => typed && `${typed} dB`;
/** A time has its date unless that is today's, so that a mistyped one can be seen. */
const when = ({ pack }, wall) => shown(wall).slice(wall?.startsWith(wallTime(pack).slice(0, 10)) ? 6 : 0);

function answers(entry, ...names) {
  const form = make(`part-${entry.part}`).querySelector("form");
  fill(form, entry.values);
  return names.map((name) => answerIn(form, name));
}

/** The owner may be looking on, so only its open card says where a point at a home is. */
const isAtHome = ({ part, values }) => part !== "ground" || values.setting !== "public";

function summaryOf(visit, entry) {
  const { part, values } = entry;
  if (entry.summary) return entry.summary;
  if (part === "site") return (entry.state ? values : visit.stop?.site_values)?.address;
  if (part === "instruments") {
    const meter = visit.pack.instruments.find((each) => String(each.id) === values.meter);
    const [rain] = answers(entryFor(visit, "weather"), "precipitation");
    return joined(meter?.name, decibels(values.adjusted_to), when(visit, values.adjusted_at), rain);
  }
  if (part === "source") return joined(...answers(entry, "source_kind", "method"));
  if (part === "check") return joined(decibels(values.read_after), when(visit, values.checked_at));
  if (part === "photo") return joined(...answers(entry, "subject"), values.caption);
  if (PLACES.includes(part)) return joined(isAtHome(entry) ? say("placeHidden") : values.description, beforeAt(visit, entry));
  const point = entryOf(visit, entry.parent);
  const place = !isAtHome(point) && values.residual_place;
  const position = point.part === "room" && values.position && say("position", values);
  const length = values._running ? say("measuring") : lengthOf(values) && asClock(lengthOf(values));
  const files = Object.values(entry.files ?? {}).flat().map((file) => file.name);
  return joined(position, decibels(values.laeq ?? values.impulse_lafmax), when(visit, values.started_at), length, place, ...files);
}

/** Returns a row's mark, and the words that say why it is not simply done. */
function standing(visit, entries) {
  const has = (state) => entries.some((each) => each.state === state);
  const problem = visit.problems.find((each) => entries.some(({ key }) => key === each.entry));
  if (problem) return ["flagged", joined(problem.label, problem.message)];
  if (has("typing")) return ["todo", say("notConfirmed")];
  if (!entries[0].state) return [entries[0].part === "site" && visit.stop?.site_done ? "done" : "todo", ""];
  const faults = entries.flatMap(({ key }) => (has("waiting") || visit.viewIsBehind ? [] : (visit.view?.faults[key] ?? [])));
  const found = entries.flatMap((each) => (each.part.endsWith("-marked") ? [] : slips(visit, each)));
  const doubts = faults.length ? faults : found.filter((each) => !each.blocks).map((each) => each.message);
  if (doubts[0] === say("looksSwapped")) return ["flagged", ""]; // the point's notice says it
  return doubts.length ? ["flagged", doubts.join(" ")] : ["done", ""];
}

function row(visit, entry, screen) {
  const [mark, note] = standing(visit, KIT.includes(entry.part) ? KIT.map((part) => entryFor(visit, part)) : [entry]);
  const isFixed = entry.part.endsWith("-marked");
  const made = make("entry-row", {
    open: !isFixed && (() => screen.open(entry)),
    fixed: isFixed && nameOf(visit, entry),
    summary: summaryOf(visit, entry),
    note,
    remove: isFixed && (() => screen.remove(entry)),
  }).firstElementChild;
  made.querySelector("[data-slot=open]")?.append(nameOf(visit, entry));
  made.classList.add(mark, ...(entry.parent ? ["inner"] : []));
  Object.assign(made.dataset, { key: entry.key, part: entry.part });
  return made;
}

function withAdders(id, slots, visit, screen, parent = "") {
  const made = make(id, slots).firstElementChild;
  for (const button of made.querySelectorAll("[data-add]")) {
    button.addEventListener("click", () => screen.open(entryFor(screen.visit, button.dataset.add, parent)));
  }
  made.dataset.key = `${id}:${parent}`;
  return made;
}

/** The server's result at a point is shown only while it covers all that was recorded there. */
function pointEnd(visit, point, screen) {
  const entries = [point, ...within(visit, point)];
  const view = isCurrent(visit, point) && visit.view;
  const html = view && view.points[point.key]?.html;
  const swapped = looksSwapped(visit, point) || (view && view.gaps.some((gap) => gap.point === point.key && gap.fault === "swapped"));
  const slots = {
    result: html && fromServer(html),
    swapped,
    swap: () => screen.swap(entries.filter((each) => each.recorded && soundOf(each.part))),
    label: labelOf(visit, point.key),
  };
  return withAdders("point-end", slots, visit, screen, point.key);
}

/** Returns the rows in order. `open` is the open card's entry, which may not be in the visit yet. */
export function outline(visit, open, screen) {
  const all = open && !entryOf(visit, open.key) ? { ...visit, entries: [...visit.entries, open] } : visit;
  const rowOf = (entry) => (entry.key === open?.key ? null : row(visit, entry, screen));
  const step = (part) => rowOf(entryFor(visit, part));
  const points = pointsOf(all).flatMap((point) => [
    rowOf(point),
    ...within(all, point).map(rowOf),
    ...(point.recorded ? [pointEnd(visit, point, screen)] : []),
  ]);
  return [
    ...["site", "instruments", "source"].map(step),
    ...points,
    ...all.entries.filter((each) => each.part === "photo").map(rowOf),
    withAdders("adders", { first: !points.length, another: points.length > 0 }, visit, screen),
    step("check"),
  ];
}
