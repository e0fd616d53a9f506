// A draft is one phone's working copy of one visit. It holds only the entries that the server's view does not show yet.
//
// An entry's `part`, `values` and `files` are what is on the screen. Its `confirmed` is what was last confirmed, and so
// what is sent: `{part, values, files, removed, state, order, turn}`. `order` is its place in the phone's one queue,
// and `turn` tells one confirmation from the next. Both come from the store's counter, as a phone's clock can be reset.

/** `crypto.randomUUID` is missing over plain HTTP. */
export function newId() {
  const digit = (mask) => (mask ^ (crypto.getRandomValues(new Uint8Array(1))[0] & (15 >> (mask / 4)))).toString(16);
  return "10000000-1000-4000-8000-100000000000".replace(/[018]/g, digit);
}

/** It copies nothing from the stop but numbers and the ticket, as an unsent draft outlives a logout. */
export function newDraft(owner, stop, more = {}) {
  const place = { case: stop.case ?? null, site: stop.site ?? null, site_version: stop.site_version ?? "", ticket: stop.ticket };
  const empty = { inspection: null, new_series: false, accepted: [], entries: [], problems: [], delay: "" };
  return { format: 2, id: newId(), owner, ...place, ...empty, touchedAt: Date.now(), ...more };
}

/**
 * A draft of format 1 in format 2, with all that was typed. One that its inspector had finished counts as confirmed,
 * ahead of all else in the queue. One that was refused waits until it is opened.
 */
export function inFormat2({ state, quiet, problems, ...draft }) {
  const about = (key) => problems.filter((problem) => (problem.entry ?? "") === key);
  const isFinished = state === "ready" || problems.length > 0;
  const entries = draft.entries.map((entry, index, all) => {
    const own = about(entry.key);
    const place = { state: own.length ? "refused" : "waiting", order: index - all.length, turn: 0 };
    const confirmed = isFinished ? { ...structuredClone(contentOf(entry)), removed: false, ...place } : null;
    return { ...entry, base: "", confirmed, recorded: isFinished, problems: own };
  });
  const added = { inspection: null, new_series: false, oneOff: quiet ? "quiet" : "", ended: state === "sent", held: problems.length > 0 };
  return { ...draft, ...added, format: 2, entries, problems: about(""), delay: "", touchedAt: draft.sentAt };
}

/** A draft of format 1 that is ready is sent as it is, since the server may have it already. */
export const upgraded = (draft) => (draft?.format === 1 && draft.state !== "ready" ? inFormat2(draft) : draft);

/** The key of a point that "Repeat the last visit" brought back begins with this. */
export const BROUGHT_BACK = "last-";
export const isBroughtBack = ({ key }) => key.startsWith(BROUGHT_BACK);

export const entryOf = (entries, key) => entries?.find((entry) => entry.key === key);
export const contentOf = ({ part, values = {}, files = {} }) => ({ part, values, files });

/** A form posts an empty field where the server's view may leave it out. */
export function isSame(one, other) {
  const filled = (fields = {}) => Object.entries(fields).filter(([, value]) => value.length).sort();
  const text = ({ part, values, files }) => JSON.stringify([part, filled(values), filled(files)]);
  return text(one) === text(other);
}

export const isTyping = (entry) => !entry.confirmed || !isSame(entry, entry.confirmed);
export const isWaiting = (entry) => entry.confirmed?.state === "waiting";
export const isSaved = (entry) => entry.confirmed?.state === "saved";

/** Whether the phone holds anything of this draft that the server lacks. */
export const isUnsent = (draft) => draft.entries.some((entry) => isTyping(entry) || !isSaved(entry));

/** Drops what the server had saved before `turn`. What is being typed over it stays. */
export function dropSaved(draft, turn = Infinity) {
  const isKnown = (entry) => isSaved(entry) && entry.confirmed.savedIn < turn;
  draft.entries = draft.entries.filter((entry) => !isKnown(entry) || isTyping(entry));
  for (const entry of draft.entries.filter(isKnown)) entry.confirmed = null;
}

/** The entry that the server must have first: a reading's point, or the site of a place found on patrol. */
const needed = (draft, entry) => entry.parent || (draft.case === null && entry.key !== "site" ? "site" : "");

/** Whether an entry can go now, after those that it depends on. */
export function canGo(draft, entry) {
  if (!isWaiting(entry)) return false;
  const key = needed(draft, entry);
  const first = entryOf(draft.entries, key);
  if (!first) return !key || Boolean(entry.parent);
  return first.confirmed ? isSaved(first) || canGo(draft, first) : Boolean(first.recorded);
}

/** Puts an entry at the end of the queue, and behind it those that wait for it. */
export function enqueue(draft, entry, nextTurn) {
  Object.assign(entry.confirmed, { state: "waiting", order: nextTurn() });
  const behind = draft.entries.filter((each) => isWaiting(each) && needed(draft, each) === entry.key);
  for (const each of behind.sort((one, other) => one.confirmed.order - other.confirmed.order)) enqueue(draft, each, nextTurn);
}

function stateOf(entry) {
  if (isTyping(entry)) return "typing";
  return entry.problems.length ? "refused" : entry.confirmed.state;
}

/** The view's entries overlaid with the phone's. A removal that was refused shows its entry again. */
export function overlaid(draft, view) {
  const all = new Map(view?.entries.map((seen) => [seen.key, { files: {}, ...seen, state: "saved", recorded: true }]));
  const gone = new Set();
  for (const entry of draft.entries) {
    const { key, parent } = entry;
    const state = draft.format === 1 ? "waiting" : stateOf(entry);
    if (entry.confirmed?.removed && ["waiting", "saved"].includes(state)) gone.add(key);
    const recorded = draft.format === 1 || Boolean(entry.recorded || all.has(key));
    all.set(key, { record: "", photo: "", summary: "", ...all.get(key), key, parent, ...contentOf(entry), state, recorded });
  }
  return [...all.values()].filter((entry) => !gone.has(entry.key) && !gone.has(entry.parent));
}

export const problemsOf = (draft) => [...draft.problems, ...draft.entries.flatMap((entry) => entry.problems ?? [])];

/** The latest wall time that the entries mention, or "". */
export function lastMoment(entries) {
  const moments = entries.flatMap(({ values }) => [values.adjusted_at, values.started_at, values.checked_at, values.at]);
  return moments.filter(Boolean).sort().at(-1) ?? "";
}
