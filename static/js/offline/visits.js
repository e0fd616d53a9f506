// What the screens use to read and record a visit. It is all kept on the phone first, and sent when there is a signal.
import { contentOf, enqueue, entryOf, isSame, isSaved, isTyping, isUnsent, isWaiting } from "./entries.js";
import { inFormat2, newDraft, newId, overlaid, problemsOf } from "./entries.js";
import { refreshStop, refreshView } from "./fetching.js";
import { Unavailable, knownStop, viewOf } from "./opening.js";
import { say } from "./page.js";
import { changeDraft, chooseDraft, eraseDraft, readAll, readDrafts } from "./store.js";
import { hasFiles, send } from "./sync.js";
import { announce, atMost } from "./tabs.js";

export { newId } from "./entries.js";
export { Unavailable, openVisit } from "./opening.js";
export { readFile } from "./store.js";

/** The range of 7.5.1, in metres. A microphone outside it was set for one place. */
const USUAL_HEIGHT = [1.2, 1.5];
/** The steps that the server can change but not remove. */
const LASTING = ["site", "instruments", "weather", "source"];
const PATIENCE = 8_000;

/** The login page, which leads back to this screen. */
export const loginAddress = () => `/staff/login/?next=${encodeURIComponent(location.pathname + location.hash)}`;

function syncOf(draft, loggedOut) {
  const problems = problemsOf(draft);
  const waits = draft.format === 1 || draft.entries.some(isWaiting);
  if (waits && draft.delay === "login") return "login";
  if (problems.length) return problems.every((problem) => problem.large) ? "large" : "refused";
  if (waits) return { signal: "waiting", trouble: "trouble", large: "large" }[draft.delay] ?? "sending";
  return loggedOut ? "login" : "saved";
}

const worded = (problem) => ({ entry: "", field: "", label: "", code: "", ...problem, ...(problem.large && { message: say("tooLarge") }) });

/** What an entry says of the kit, as fieldwork/offline/kit.py reads it from a visit. */
function kitIn({ part, values }) {
  const { meter, calibrator, extension_cable = "", adjusted_to, windscreen, height = "" } = values;
  const metres = Number(height.replace(",", "."));
  if (part === "instruments") return { meter, calibrator, extension_cable, adjusted_to };
  if (part === "weather") return windscreen ? { windscreen } : {};
  return part === "ground" && metres >= USUAL_HEIGHT[0] && metres <= USUAL_HEIGHT[1] ? { height } : {};
}

/** The pack's kit, overlaid with that of the visits which the server did not have when it made the pack. */
function kitOf({ pack, drafts }) {
  const newer = drafts.filter((draft) => draft.owner === pack.owner && draft.kit && (isUnsent(draft) || draft.sentIn > pack.turn));
  return Object.assign({}, pack.kit, ...newer.sort((one, other) => one.begunIn - other.begunIn).map((draft) => draft.kit));
}

/** A case that the phone no longer knows is measured like a place found on patrol. */
function stopOf(all, draft) {
  const stop = knownStop(all, draft.case)?.stop ?? { ...all.pack.patrol, ...(draft.case && { case: draft.case, name: say("case", { id: draft.case }) }) };
  const asked = all.stops.find((each) => each.case === draft.case);
  const last = draft.repeat && asked?.repeated;
  const offer = asked?.stop.site_version === stop.site_version && { site_name_offer: asked?.stop.site_name_offer };
  return { ...offer, ...stop, ...(last && { last }), mapped: Boolean(stop.around) && all.mapped.includes(draft.case) };
}

/** Everything that a screen shows of a visit. Throws `Unavailable` once the draft is erased or its owner logged out. */
export async function readVisit(id) {
  const all = await readAll();
  const draft = all.drafts.find((each) => each.id === id && each.owner === all.pack?.owner);
  if (!draft) throw new Unavailable(all.pack ? "draftGone" : "logInFirst");
  const kept = viewOf(all, draft.inspection);
  const view = kept && !kept.gone ? kept : null;
  return {
    id,
    case: draft.case,
    inspection: draft.inspection ?? null,
    address: view?.address ?? draft.address ?? "",
    pack: { ...all.pack, kit: kitOf(all) },
    stop: stopOf(all, draft),
    view,
    viewIsBehind: draft.sentIn > view?.turn, // the server has saved more since it drew the view
    entries: overlaid(draft, view),
    problems: [...(kept?.gone ? [{ message: say("visitGone") }] : []), ...problemsOf(draft)].map(worded),
    sync: kept?.gone ? "refused" : syncOf(draft, all.loggedOut),
    repeat: Boolean(draft.repeat),
    ended: Boolean(draft.ended || (kept && !kept.writable)),
  };
}

/** Changes a draft, or throws. The page hears which by the event `kept`, so that nothing typed is dropped in silence. */
async function edit(id, change, blobs) {
  let changed;
  try {
    const apply = (draft, tools) => {
      if (draft.format === 1) Object.assign(draft, inFormat2(draft), { state: undefined });
      draft.touchedAt = Date.now();
      change(draft, tools);
    };
    changed = await changeDraft(id, apply, blobs);
  } finally {
    dispatchEvent(new CustomEvent("kept", { detail: Boolean(changed) }));
  }
  if (!changed) throw new Unavailable("draftGone");
  announce();
}

/** The phone's copy of an entry, with the given content. Its `base` is the version on which the editing began. */
function put(draft, view, given) {
  const seen = entryOf(view?.entries, given.key);
  let entry = entryOf(draft.entries, given.key);
  if (!entry) {
    const from = { parent: "", ...seen, ...given };
    entry = { key: given.key, parent: from.parent, ...contentOf(from), base: given.version || seen?.version || "" };
    draft.entries.push(Object.assign(entry, { confirmed: null, recorded: Boolean(seen), problems: [] }));
  }
  return Object.assign(entry, structuredClone(contentOf({ ...entry, ...given })));
}

const drop = (draft, isGone) => (draft.entries = draft.entries.filter((entry) => !isGone(entry)));

/** Keeps what is being typed. `blobs` are the entry's new files, by id. */
export function keep(id, given, blobs) {
  const change = (draft, { view }) => {
    const entry = put(draft, view, given);
    const seen = entryOf(view?.entries, entry.key);
    if (!entry.confirmed && seen && isSame(entry, seen)) drop(draft, (each) => each === entry);
  };
  return edit(id, change, blobs);
}

/** An entry that is still waiting keeps its place in the queue. */
function confirmEntry(draft, entry, nextTurn, removed = false) {
  const place = isWaiting(entry) && !removed && { state: "waiting", order: entry.confirmed.order };
  entry.confirmed = { ...structuredClone(contentOf(entry)), removed, turn: nextTurn(), ...place };
  Object.assign(entry, { recorded: true, problems: [] });
  if (!place) enqueue(draft, entry, nextTurn);
}

/** One entry may have been refused for another's fault, so each change gives the refused ones another try. */
function retry(draft, nextTurn, isWorthIt = (entry) => !hasFiles(entry.confirmed)) {
  draft.held = false;
  for (const entry of draft.entries) if (entry.confirmed?.state === "refused" && isWorthIt(entry)) enqueue(draft, entry, nextTurn);
}

/** Confirms the entries as they are given, and sends them. It does not wait for the server. */
export async function confirm(id, ...entries) {
  await edit(id, (draft, { view, nextTurn }) => {
    for (const given of entries) {
      const entry = put(draft, view, given);
      confirmEntry(draft, entry, nextTurn);
      if (draft.begunIn) draft.kit = { ...draft.kit, ...kitIn(entry) }; // not a correction, which is of another night
    }
    retry(draft, nextTurn);
  });
  send();
}

/** Says that a place found on patrol is a known site, or with null that it is not. Once it has a case, that is settled. */
export function chooseSite(id, known) {
  const choice = { site: known?.site ?? null, site_version: known?.site_version ?? "" };
  return edit(id, (draft) => draft.case === null && Object.assign(draft, choice));
}

/** Undoes the typing: the entry is again what was last confirmed, or gone if it never was. */
export function revert(id, key) {
  return edit(id, (draft) => {
    const entry = entryOf(draft.entries, key);
    if (entry?.confirmed) Object.assign(entry, structuredClone(contentOf(entry.confirmed)));
    else if (entry) drop(draft, (each) => each === entry || (!entry.recorded && each.parent === key));
  });
}

/** Gives up the phone's change to an entry, such as one that clashes with newer work, and leaves the server's. */
export async function withdraw(id, key) {
  await edit(id, (draft, { view }) => drop(draft, (each) => each.key === key || (each.parent === key && !entryOf(view?.entries, key))));
  send();
}

/** Removes an entry with its children. The server is told of any that was confirmed, as its reply may have been lost. */
export async function remove(id, key) {
  if (LASTING.includes(key)) return withdraw(id, key);
  await edit(id, (draft, { view, nextTurn }) => {
    if (!entryOf(draft.entries, key) && !entryOf(view?.entries, key)) return;
    const entry = put(draft, view, { key, files: {} });
    drop(draft, (each) => each.parent === key || (each === entry && !entry.recorded));
    if (entry.recorded) confirmEntry(draft, entry, nextTurn, true);
    retry(draft, nextTurn);
  });
  send();
}

/** Sends again, in spite of the problems that have these codes. With none it only tries again. */
export async function overrule(id, codes = []) {
  await edit(id, (draft, { nextTurn }) => {
    const stands = (problem) => !codes.includes(problem.code);
    Object.assign(draft, { accepted: [...new Set([...draft.accepted, ...codes])], problems: draft.problems.filter(stands) });
    for (const entry of draft.entries) entry.problems = entry.problems.filter(stands);
    retry(draft, nextTurn, () => true);
  });
  send();
}

/** Deletes all that the phone holds of a draft. What the server has stays there. */
export const erase = (id) => eraseDraft(id).then(announce);

const readDraft = async (id) => (await readDrafts()).find((draft) => draft.id === id);
const isSettled = (draft) => draft.format === 2 && draft.entries.every((entry) => !entry.confirmed || isSaved(entry));

/** Sends, and resolves to whether the server has all that was confirmed. After a few seconds it stops waiting. */
export async function settle(id) {
  const before = await readDraft(id);
  if (!before || isSettled(before)) return Boolean(before);
  if (before.held) await changeDraft(id, (draft) => (draft.held = false));
  await atMost(PATIENCE, send());
  const after = await readDraft(id);
  return Boolean(after) && isSettled(after);
}

/** Fetches the visit's view again, or its stop if the phone has none. `news` tells of the result. */
export async function refresh(id) {
  const all = await readAll();
  const draft = all.drafts.find((each) => each.id === id && each.owner === all.pack?.owner);
  if (draft?.inspection) await atMost(PATIENCE, refreshView(draft.inspection));
  else if (draft?.case && !knownStop(all, draft.case)) await atMost(PATIENCE, refreshStop(draft.case));
}

/** A ticket begins with its owner's id, so a page can record before the phone has a pack. */
const ownerOf = (ticket) => Number(atob(ticket.split(":")[0].replaceAll("-", "+").replaceAll("_", "/")).match(/\d+/));

/**
 * Records and sends something that is not part of a visit, such as “Nothing heard”. `blobs` holds each file field's
 * blob, or a list of them. It replaces the case's record of that part which was refused or never confirmed, and a
 * second tap on one that is still waiting adds nothing.
 */
export async function record({ case: id, ticket, part, values, blobs = {} }) {
  const [files, stored] = [{}, {}];
  for (const [field, given] of Object.entries(blobs)) {
    files[field] = [given].flat().map((blob) => {
      const file = { id: newId(), name: blob.name ?? field };
      stored[file.id] = blob;
      return file;
    });
  }
  let failed;
  const choose = (all, nextTurn) => {
    const owner = ownerOf(ticket);
    const alike = all.drafts.filter((each) => each.oneOff === part && each.case === id && each.owner === owner && isUnsent(each));
    const own = alike.filter(({ entries: [entry] }) => entry.values.notice === values.notice);
    const twin = own.find(({ held, entries: [entry] }) => !held && isWaiting(entry) && isSame({ part, values: entry.values }, { part, values }));
    if (twin) return twin;
    failed = own.find(({ held, entries: [entry] }) => held || !isWaiting(entry));
    const stop = { ...(all.pack && knownStop(all, id)?.stop), case: id, ticket };
    const draft = newDraft(owner, stop, { oneOff: part, begunIn: nextTurn() });
    confirmEntry(draft, put(draft, null, { key: part, part, values, files }), nextTurn);
    return draft;
  };
  const made = await chooseDraft(choose, stored);
  if (failed) await eraseDraft(failed.id);
  announce();
  await atMost(PATIENCE / 2, send());
  const draft = await readDraft(made.id);
  const problems = draft ? problemsOf(draft).map(worded) : [];
  return { id: made.id, sent: !draft || isSettled(draft), said: draft?.said ?? "", problems };
}

/**
 * The login's records that are unsent or were sent in the last week, newest first. `part` is that of a one-off record,
 * and "" for a visit. `others` counts the unsent ones of other logins. A page that knows the login gives it as `owner`,
 * since the phone may have no pack yet.
 */
export async function listRecords(owner) {
  const all = await readAll().catch(() => ({ drafts: [] })); // a browser that can store nothing holds nothing
  const own = all.drafts.filter((draft) => draft.owner === (owner ?? all.pack?.owner));
  const listed = own.filter((draft) => isUnsent(draft) || draft.sentAt).sort((one, other) => (other.begunIn ?? 0) - (one.begunIn ?? 0));
  const records = listed.map((draft) => {
    const view = viewOf(all, draft.inspection);
    const entries = overlaid(draft, view?.gone ? null : view);
    const site = entryOf(entries, "site")?.values;
    const part = draft.oneOff || (draft.quiet ? "quiet" : "");
    return {
      id: draft.id,
      owner: draft.owner,
      case: draft.case,
      inspection: draft.inspection ?? null,
      part,
      values: part ? (entries[0]?.values ?? draft.gist ?? {}) : {},
      name: site?.name || site?.address || (all.pack && knownStop(all, draft.case)?.stop.name) || "",
      unsent: isUnsent(draft),
      sent: !isUnsent(draft),
      typing: draft.format === 2 && draft.entries.some(isTyping),
      ended: Boolean(draft.ended || (view && !view.writable)),
      sync: syncOf(draft, false),
      problems: problemsOf(draft).map(worded),
      said: draft.said ?? "",
      address: draft.address ?? "",
      at: draft.touchedAt ?? null,
    };
  });
  return Object.assign(records, { others: all.drafts.filter((draft) => !own.includes(draft) && isUnsent(draft)).length });
}
