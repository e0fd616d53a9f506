// What the phone keeps: the drafts and their files, and beside the pack all else that came from the server: the views
// and stops of visits under way, and the map round each. noiseapp/fieldwork/offline/ has the formats.
import { dropSaved, isBroughtBack, isUnsent, upgraded } from "./entries.js";

const DAY = 86_400_000;
const every = (kind) => IDBKeyRange.bound([kind], [kind, []]);
let opened;

function database() {
  return (opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("noiseapp", 1);
    request.onupgradeneeded = () => ["pack", "drafts", "files"].forEach((name) => request.result.createObjectStore(name));
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      request.result.onclose = request.result.onversionchange = () => {
        request.result.close();
        opened = undefined;
      };
      resolve(request.result);
    };
  }));
}

const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** Runs `work` on the three stores in one transaction, and resolves once that is committed. If it throws, nothing is. */
async function within(mode, work) {
  const names = ["pack", "drafts", "files"];
  const transaction = (await database()).transaction(names, mode, { durability: "strict" });
  const committed = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const stores = Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)]));
  try {
    return (await Promise.all([work(stores), committed]))[0];
  } catch (error) {
    if (!transaction.error) transaction.abort();
    throw error;
  }
}

const allDrafts = async ({ drafts }) => (await result(drafts.getAll())).map(upgraded);

export const readPack = () => within("readonly", ({ pack }) => result(pack.get("pack")));
export const readAreas = () => within("readonly", ({ pack }) => result(pack.getAll(every("area"))));
export const readDrafts = () => within("readonly", allDrafts);
export const readFile = (id) => within("readonly", ({ files }) => result(files.get(id)));

async function everything(stores) {
  const [drafts, pack, outdated = 0, loggedOut, views, stops, areas] = await Promise.all([
    allDrafts(stores),
    ...["pack", "outdated", "loggedOut"].map((key) => result(stores.pack.get(key))),
    ...["view", "stop"].map((kind) => result(stores.pack.getAll(every(kind)))),
    result(stores.pack.getAllKeys(every("area"))),
  ]);
  return { drafts, pack, outdated, loggedOut, views, stops, mapped: areas.map(([, id]) => id) };
}

/** All but the files and the maps, as it was at one moment. */
export const readAll = () => within("readonly", everything);

/** Gives `work` a counter that only goes up. It orders all that happens on this phone, whatever its clock does. */
function inTurn(work) {
  return within("readwrite", async (stores) => {
    let turn = (await result(stores.pack.get("turn"))) ?? 0;
    const done = await work(stores, () => ++turn);
    stores.pack.put(turn, "turn");
    return done;
  });
}

/** What a request to the server is marked with, so that a late answer never replaces a newer one. */
export const stamp = () => inTurn((_, nextTurn) => ({ turn: nextTurn(), at: Date.now() }));

/** Notes that the server may have changed since the pack was asked for. */
export const outdatePack = () => inTurn(({ pack }, nextTurn) => void pack.put(nextTurn(), "outdated"));
export const noteLoggedOut = () => within("readwrite", ({ pack }) => void pack.put(true, "loggedOut"));

function fileIds({ entries }) {
  const contents = entries.flatMap((entry) => [entry, entry.confirmed ?? entry]);
  return contents.flatMap(({ files }) => Object.values(files).flat()).map((file) => file.id);
}

/** Stores a draft as `change` leaves it, with its new files, and without those that it no longer has. */
async function rewrite({ drafts, files }, draft, change, blobs = {}) {
  const before = fileIds(draft);
  await change(draft);
  const after = draft.erased ? [] : fileIds(draft);
  for (const gone of before) if (!after.includes(gone)) files.delete(gone);
  for (const [key, blob] of Object.entries(blobs)) if (after.includes(key)) files.put(blob, key);
  if (draft.erased) drafts.delete(draft.id);
  else drafts.put(draft, draft.id);
  return draft;
}

/** Changes the stored draft, not a copy, so that two tabs cannot undo each other. `blobs` are its new files, by id. */
export function changeDraft(id, change, blobs) {
  return inTurn(async (stores, nextTurn) => {
    const draft = upgraded(await result(stores.drafts.get(id)));
    if (!draft) return undefined;
    const view = draft.inspection && (await result(stores.pack.get(["view", draft.inspection])));
    const isOwn = async () => (await result(stores.pack.get("pack")))?.owner === draft.owner;
    return rewrite(stores, draft, () => change(draft, { view, nextTurn, isOwn }), blobs);
  });
}

/** Stores the draft that `choose` finds or makes, in one transaction, so that two taps or tabs make only one. */
export function chooseDraft(choose, blobs) {
  return inTurn(async (stores, nextTurn) => {
    const draft = choose(await everything(stores), nextTurn);
    return draft && rewrite(stores, draft, () => {}, blobs);
  });
}

export const eraseDraft = (id) => changeDraft(id, (draft) => (draft.erased = true));

/** At a logout, and when someone else logs in: everything goes but the entries that the server lacks. */
export function wipe() {
  return inTurn((stores, nextTurn) => {
    stores.pack.put(nextTurn(), "wiped");
    return forget(stores);
  });
}

/** Leaves in a draft only what the server lacks, and erases it if that is nothing. */
export function strip(draft) {
  dropSaved(draft);
  // The last visit's points may be at homes, and its source's description may say so. The server still has them.
  const isOffered = (entry) => draft.repeat && !entry.recorded && (isBroughtBack(entry) || entry.key === "source");
  draft.entries = draft.entries.filter((entry) => !isOffered(entry));
  Object.assign(draft, { erased: !isUnsent(draft), kit: {}, said: "" });
}

async function forget(stores) {
  for (const key of ["pack", "loggedOut", ...["area", "view", "stop"].map(every)]) stores.pack.delete(key);
  for (const draft of await allDrafts(stores)) await rewrite(stores, draft, strip);
}

/** Stores a stamped answer, unless a logout or a newer answer came first. Resolves to whether it did. */
async function accept({ pack }, key, answer) {
  const [wiped, old] = await Promise.all([result(pack.get("wiped")), result(pack.get(key))]);
  if (wiped > answer.turn || old?.turn > answer.turn) return false;
  pack.put(answer, key);
  pack.delete("loggedOut");
  return true;
}

/** What was sent is listed for a week. A view or a stop goes a day after it was last needed. */
async function tidy(stores) {
  const { drafts, pack, views, stops, mapped } = await everything(stores);
  const usedAt = (draft) => Math.max(...[draft.touchedAt, draft.openedAt, draft.sentAt].map((each) => each ?? 0));
  const isIdle = (draft, days) => !isUnsent(draft) && usedAt(draft) < Date.now() - days * DAY;
  for (const draft of drafts) if (isIdle(draft, 7)) await rewrite(stores, draft, () => (draft.erased = true));
  const needed = [...drafts.filter((draft) => !isIdle(draft, 1)), ...pack.visits];
  const isSpare = (kept, name) => kept.at < Date.now() - DAY && !needed.some((each) => each[name] === kept[name]);
  for (const view of views) if (isSpare(view, "inspection")) stores.pack.delete(["view", view.inspection]);
  for (const stop of stops) if (isSpare(stop, "case")) stores.pack.delete(["stop", stop.case]);
  for (const id of mapped) if (!pack.map?.tiles[id]) stores.pack.delete(["area", id]);
}

/** A visit goes on even if its case leaves the pack, so its stop is kept apart. */
async function keepStopsInUse(stores, answer) {
  const { pack, drafts } = await everything(stores);
  const isInUse = (stop) => drafts.some((draft) => draft.case === stop.case && draft.owner === pack.owner && !draft.ended);
  const leaving = pack.visits.filter((stop) => isInUse(stop) && !answer.visits.some((each) => each.case === stop.case));
  for (const stop of leaving) await accept(stores, ["stop", stop.case], { case: stop.case, stop, turn: pack.turn ?? 0, at: pack.at ?? 0 });
}

export function writePack(answer) {
  return within("readwrite", async (stores) => {
    const old = await result(stores.pack.get("pack"));
    if (old && !(old.turn > answer.turn)) await (old.owner === answer.owner ? keepStopsInUse(stores, answer) : forget(stores));
    if (await accept(stores, "pack", answer)) await tidy(stores);
  });
}

const isForOwner = async ({ pack }, answer) => (await result(pack.get("pack")))?.owner === answer.owner;

export function writeStop(answer) {
  return within("readwrite", async (stores) => (await isForOwner(stores, answer)) && accept(stores, ["stop", answer.case], answer));
}

/** `absorb` changes each draft of the visit in the same transaction, so that no entry is shown twice or not at all. */
export function writeView(view, absorb) {
  return within("readwrite", async (stores) => {
    if (!(await isForOwner(stores, view)) || !(await accept(stores, ["view", view.inspection], view))) return;
    const isOfVisit = (draft) => draft.inspection === view.inspection && draft.owner === view.owner;
    for (const draft of (await allDrafts(stores)).filter(isOfVisit)) await rewrite(stores, draft, absorb);
  });
}

/** Stores a visit's area, or with null removes it. Resolves to false if the pack has lost that visit meanwhile. */
export function writeArea(id, area) {
  return within("readwrite", async ({ pack }) => {
    if (!(await result(pack.get("pack")))?.map?.tiles[id]) return false;
    if (area) pack.put(area, ["area", id]);
    else pack.delete(["area", id]);
    return true;
  });
}
