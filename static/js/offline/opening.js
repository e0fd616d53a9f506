// Finds the draft that an address of the measuring screen means, or begins one.
import { secondsBetween, wallTime } from "./clock.js";
import { lastMoment, newDraft, overlaid } from "./entries.js";
import { refreshPack, refreshStop, refreshView } from "./fetching.js";
import { say } from "./page.js";
import { changeDraft, chooseDraft, readAll } from "./store.js";
import { BRIEFLY, LONGER, announce, atMost } from "./tabs.js";

const FRESH = 2 * 60_000;
/** A pause of this many seconds ends a series of measurements (7.2). */
const LONGEST_PAUSE = 4 * 3600;

/** A visit cannot be opened. `reason` names the message, which is for the inspector. */
export class Unavailable extends Error {
  constructor(reason) {
    super(say(reason));
    this.reason = reason;
  }
}

const REASONS = { login: "logInFirst", denied: "notYours", missing: "noSuchVisit" };
const unavailable = (outcome) => new Unavailable(REASONS[outcome] ?? "notOnPhone");
const last = (items, name) => items.reduce((best, each) => (best && (best[name] ?? 0) > (each[name] ?? 0) ? best : each), undefined);

export const viewOf = ({ views }, inspection) => views.find((view) => view.inspection === inspection);
export const isFresh = ({ turn, at }, { outdated }) => turn > outdated && Math.abs(Date.now() - at) < FRESH;

/** The newest that the phone knows of a case's stop, as `{stop, turn, at}`. */
export function knownStop({ pack, stops, views }, id) {
  const packed = { stop: pack.visits.find((stop) => stop.case === id), turn: pack.turn, at: pack.at };
  return last([packed, ...[...stops, ...views].filter((each) => each.case === id)].filter((each) => each.stop), "turn");
}

const ownVisits = ({ drafts, pack }) => drafts.filter((draft) => draft.owner === pack.owner && draft.format === 2 && !draft.oneOff);
const isBlank = (draft) => !draft.inspection && !draft.entries.some((entry) => entry.recorded);

/** Whether so long has passed that the visit's adjustment and weather cannot serve a new reading. */
function seriesIsOver({ pack }, draft, view) {
  if (view?.resumed && !(draft?.touchedAt > view.at)) return true;
  const moment = lastMoment(overlaid(draft ?? { entries: [] }, view));
  const touchedAt = draft?.touchedAt ?? view?.at;
  const pauses = [moment && secondsBetween(moment, wallTime(pack)), touchedAt && (Date.now() - touchedAt) / 1000];
  const known = pauses.filter(Number.isFinite);
  return known.length > 0 && Math.min(...known) > LONGEST_PAUSE;
}

/** A stop that was fetched before the server made the draft's inspection cannot know of it. */
function isUnderWay(all, draft, known) {
  const view = viewOf(all, draft.inspection);
  if (draft.ended || (view && !view.writable) || seriesIsOver(all, draft, view)) return false;
  return !draft.inspection || !known || draft.inspection === known.stop.inspection || draft.linkedIn > (known.turn ?? 0);
}

function draftOfCase(all, id, anew, nextTurn) {
  const known = knownStop(all, id);
  const drafts = ownVisits(all).filter((draft) => draft.case === id);
  const own = last(drafts.filter((draft) => isUnderWay(all, draft, known)), "begunIn");
  if (own && (anew ? isBlank(own) && own.new_series : own.inspection || own.entries.length || own.new_series)) return own;
  if (!known) return own;
  const { inspection } = known.stop;
  const view = viewOf(all, inspection);
  const isOpen = Boolean(inspection) && (!view || view.writable);
  const goesOn = isOpen && !anew && !drafts.some((draft) => draft.inspection === inspection) && !seriesIsOver(all, null, view);
  const follows = anew || isOpen || drafts.some((draft) => !draft.ended && !draft.inspection && !isBlank(draft));
  const begun = goesOn ? { inspection } : { new_series: follows };
  const unused = own && isBlank(own) && !own.entries.length && { id: own.id };
  return newDraft(all.pack.owner, known.stop, { ...begun, ...unused, begunIn: nextTurn() });
}

async function openCase(all, id, params) {
  const known = knownStop(all, id);
  const repeat = params.has("repeat");
  const deadline = Date.now() + (known ? BRIEFLY : LONGER);
  let outcome;
  // The pack lacks the points at homes and the name that a resident gave, as the server logs who sees those.
  const lacks = known && ((repeat && known.stop.last?.withheld) || (known.stop.reported_address && !known.stop.inspection));
  if (!known || !isFresh(known, all) || lacks) {
    outcome = await atMost(deadline - Date.now(), refreshStop(id, repeat));
    if (["missing", "denied"].includes(outcome)) throw unavailable(outcome);
    all = await readAll();
  }
  const inspection = all.pack && knownStop(all, id)?.stop.inspection;
  const view = viewOf(all, inspection);
  if (inspection && !(view && isFresh(view, all))) await atMost(deadline - Date.now(), refreshView(inspection));
  const draft = await chooseDraft((now, nextTurn) => {
    const chosen = now.pack && draftOfCase(now, id, params.has("new"), nextTurn);
    return chosen && Object.assign(chosen, repeat && { repeat });
  });
  if (!draft) throw unavailable(outcome);
  return draft;
}

async function openInspection(all, inspection) {
  const find = (now) => last(ownVisits(now).filter((draft) => draft.inspection === inspection), "begunIn");
  const outcome = await atMost(viewOf(all, inspection) || find(all) ? BRIEFLY : LONGER, refreshView(inspection));
  const draft = await chooseDraft((now) => {
    if (!now.pack) return undefined;
    const view = viewOf(now, inspection);
    if (find(now) || !view?.stop) return find(now);
    // A draft whose first reply was lost does not know its inspection yet.
    const isUnaware = (each) => each.case === view.case && !each.inspection && !each.new_series && !isBlank(each);
    const unaware = view.stop.inspection === inspection && ownVisits(now).find((each) => isUnaware(each) && isUnderWay(now, each));
    return unaware || newDraft(now.pack.owner, view.stop, { inspection, begunIn: 0 });
  });
  if (!draft) throw unavailable(outcome);
  return draft;
}

/** Each tap means a new place, unless nothing was confirmed at the last one. */
async function openHere() {
  const draft = await chooseDraft((all, nextTurn) => {
    const { pack } = all;
    if (!pack?.patrol) return undefined;
    const blank = ownVisits(all).find((each) => each.case === null && isBlank(each) && !seriesIsOver(all, each));
    return blank ?? newDraft(pack.owner, { ...pack.patrol, ticket: pack.patrol_ticket }, { begunIn: nextTurn() });
  });
  if (!draft) throw unavailable();
  return draft;
}

function openDraft({ drafts, pack }, id) {
  const draft = drafts.find((each) => each.id === id && each.owner === pack.owner);
  if (!draft) throw new Unavailable("draftGone");
  return draft;
}

function numberIn(params, name) {
  if (!/^[1-9]\d{0,8}$/.test(params.get(name))) throw unavailable("missing");
  return Number(params.get(name));
}

/** Resolves to the id of the draft that the address means, or throws `Unavailable`. It never waits long for the network. */
export async function openVisit(params) {
  let all = await readAll();
  if (!all.pack?.turn) {
    const outcome = await atMost(all.pack ? BRIEFLY : LONGER, refreshPack());
    all = await readAll();
    if (!all.pack) throw unavailable(outcome);
  }
  let draft;
  if (params.has("draft")) draft = openDraft(all, params.get("draft"));
  else if (params.has("inspection")) draft = await openInspection(all, numberIn(params, "inspection"));
  else if (params.has("case")) draft = await openCase(all, numberIn(params, "case"), params);
  else draft = await openHere();
  // What held the draft back may have been put right since, such as a closed case.
  await changeDraft(draft.id, (stored) => Object.assign(stored, { held: false, openedAt: Date.now() }));
  navigator.storage?.persist?.();
  announce();
  return draft.id;
}
