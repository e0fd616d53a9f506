// The screens that are not forms: the list, a visit, a point, and a draft on its way.
import { describe, gaps, looksSwapped, progress } from "./checklist.js";
import { shown, wallTime } from "./clock.js";
import * as drafts from "./drafts.js";
import { limits } from "./limits.js";
import { go, item, joined, make, row, say, titleOf } from "./page.js";
import { changeDraft, eraseDraft, isUnsent } from "./store.js";
import { announce, send } from "./sync.js";

const MARKS = { todo: "todo", unfinished: "flagged", wrong: "flagged", done: "done" };
const ONE_A_POINT = ["impulses", "elsewhere", "louder"];
const SWAPPED = { total: "residual", residual: "total" };

export async function finish(draft, accepted = []) {
  await drafts.edit(draft.id, (stored) => {
    Object.assign(stored, { state: "ready", delay: "", problems: [], accepted: [...stored.accepted, ...accepted] });
  });
  go(`#${draft.id}`);
  announce();
  await send();
}

function assigned(pack, own, visit) {
  const begun = own.filter((each) => each.case === visit.case && each.state === "open");
  const open = (quiet) => [...begun.filter(isUnsent), ...begun].find((each) => each.quiet === quiet);
  const enter = (quiet) => async () => {
    const draft = open(quiet) ?? (await drafts.begin(pack, visit, quiet));
    go(quiet ? drafts.stepAddress(draft, "quiet") : `#${draft.id}`);
  };
  const { name, address, neighbourhood } = visit.confirmed ?? {};
  return make("assigned", {
    name: drafts.placeOf(visit),
    meta: joined(say("case", { id: visit.case }), name && address, neighbourhood, !address && say("unconfirmed")),
    [open(false)?.entries.length ? "resume" : "measure"]: enter(false),
    quiet: enter(true),
    directions: visit.directions && { href: visit.directions },
  });
}

export function home(pack, all, lost) {
  const own = all.filter((draft) => draft.owner === pack?.owner);
  const others = all.filter((draft) => !own.includes(draft) && isUnsent(draft)).length;
  const listed = own.filter((draft) => isUnsent(draft) || draft.state === "sent");
  listed.sort((one, other) => isUnsent(other) - isUnsent(one) || one.case - other.case);
  const minutes = Math.round(Math.abs(pack?.skew ?? 0) / 60_000);
  return make("home", {
    lost,
    stranger: !pack,
    others: others && say("others", { count: others }),
    clock: minutes > 2 && say("clock", { minutes }),
    hasDrafts: listed.length > 0,
    drafts: listed.map((draft) =>
      row(drafts.nameOf(pack, draft), `#${draft.id}`, joined(draft.quiet && titleOf("quiet"), say(drafts.stateOf(draft)))),
    ),
    packed: Boolean(pack),
    packedAt: pack && shown(wallTime(pack, pack.now)),
    none: !pack?.visits.length,
    visits: pack?.visits.map((visit) => assigned(pack, own, visit)),
  });
}

function entryRow(pack, draft, entry, href = drafts.addressOf(draft, entry)) {
  const state = progress(pack, draft, entry.key);
  const { description, laeq, started_at, adjusted_at, checked_at, caption } = drafts.valuesOf(draft, entry.key);
  const files = Object.values(entry.files ?? {}).flat().map((file) => file.name);
  const summary = joined(description, caption, laeq && `${laeq} dB`, shown(started_at || adjusted_at || checked_at), ...files);
  const meta = joined(summary, (state !== "done" || !summary) && say(state));
  return row(entry.parent ? titleOf(entry.part) : describe(draft, entry), href, meta, MARKS[state]);
}

/** An entry exists once something is typed in it. */
function withAdders(made, draft, parent = "") {
  for (const link of made.querySelectorAll("[data-add]")) {
    const part = link.dataset.add;
    const key = ONE_A_POINT.includes(part) ? `${parent}-${part}` : crypto.randomUUID().slice(0, 8);
    link.href = drafts.addressOf(draft, { part, key, parent });
  }
  return made;
}

function problemItem(draft, { message, entry: key, label }) {
  const entry = drafts.entryOf(draft, key);
  return entry ? item(`${joined(describe(draft, entry), label)}: ${message}`, drafts.addressOf(draft, entry)) : item(message);
}

export function visit(pack, draft) {
  const step = (part) => entryRow(pack, draft, { part, key: part, parent: "" });
  const lacking = draft.quiet ? [] : [...gaps(pack, draft)];
  const codes = draft.problems.map((problem) => problem.code).filter(Boolean);
  const made = make("visit", {
    name: drafts.nameOf(pack, draft),
    meta: joined(say("case", { id: draft.case }), say(drafts.stateOf(draft))),
    refused: draft.problems.length > 0,
    problems: draft.problems.map((problem) => problemItem(draft, problem)),
    caseLink: draft.problems.some((problem) => !problem.entry) && { href: `/staff/cases/${draft.case}/` },
    owedGuidance: !draft.quiet && drafts.visitOf(pack, draft)?.owed_guidance,
    begun: !draft.quiet && drafts.visitOf(pack, draft)?.begun,
    map: drafts.visitOf(pack, draft)?.mapped && { open: !isUnsent(draft) }, // once the work has begun, its steps come first
    limits: !draft.quiet && limits(pack, draft),
    steps: (draft.quiet ? ["quiet"] : drafts.FIRST_STEPS).map(step),
    measuring: !draft.quiet,
    points: drafts.pointsOf(draft).map((each) => entryRow(pack, draft, each, `#${draft.id}/point/${each.key}`)),
    photos: draft.entries.filter((each) => each.part === "photo").map((each) => entryRow(pack, draft, each)),
    last: [step("check")],
    lacking: lacking.length > 0 && isUnsent(draft),
    gaps: lacking.map(([words, href]) => item(words, href)),
    complete: !lacking.length,
    finish: isUnsent(draft) && (() => (!lacking.length || confirm(say("sendAnyway"))) && finish(draft)),
    overrule: codes.length > 0 && (() => finish(draft, codes)),
    erase: isUnsent(draft) && (() => confirm(say("erase")) && eraseDraft(draft.id).then(() => go(""))),
  });
  return withAdders(made, draft);
}

export function point(pack, draft, entry) {
  const swap = (stored) => {
    if (!looksSwapped(stored, entry)) return;
    for (const each of drafts.within(stored, entry)) each.part = SWAPPED[each.part] ?? each.part;
  };
  const made = make("point", {
    swapped: looksSwapped(draft, entry),
    swappedWords: say("swapped", { point: drafts.labelOf(draft, entry) }),
    swap: () => drafts.edit(draft.id, swap).then(announce),
    back: { href: `#${draft.id}`, text: drafts.nameOf(pack, draft) },
    name: joined(drafts.labelOf(draft, entry), entry.values.description),
    entries: [entry, ...drafts.within(draft, entry)].map((each) => entryRow(pack, draft, each)),
    limits: limits(pack, draft),
    done: { href: `#${draft.id}` },
  });
  return withAdders(made, draft, entry.key);
}

export function outbox(pack, draft) {
  const state = drafts.stateOf(draft);
  const reopen = (stored) => stored.state === "ready" && (stored.state = "open");
  return make("outbox", {
    name: drafts.nameOf(pack, draft),
    box: { className: `verdict ${state === "sent" ? "success" : "warning"}` },
    state: say(state),
    waiting: state === "ready",
    review: state === "sent" && { href: draft.address },
    login: state === "login",
    retry: ["ready", "trouble", "large"].includes(state) && send,
    reopen: state !== "sent" && (() => changeDraft(draft.id, reopen).then(announce)),
  });
}
