// What the phone keeps: the pack of assigned visits, the map round each, the drafts, and their files.
// noiseapp/fieldwork/offline/ has the formats.

/** The keys of the areas, which lie beside the pack. */
const AREAS = IDBKeyRange.bound(["area", 0], ["area", Infinity]);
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

/** Runs `work` on the three stores in one transaction, and resolves once that is committed. */
async function within(mode, work) {
  const names = ["pack", "drafts", "files"];
  const transaction = (await database()).transaction(names, mode, { durability: "strict" });
  const committed = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const stores = Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)]));
  return (await Promise.all([work(stores), committed]))[0];
}

export const readPack = () => within("readonly", ({ pack }) => result(pack.get("pack")));
export const readAreas = () => within("readonly", ({ pack }) => result(pack.getAll(AREAS)));
export const readDrafts = () => within("readonly", ({ drafts }) => result(drafts.getAll()));
export const readFile = (id) => within("readonly", ({ files }) => result(files.get(id)));
export const lastWipe = () => within("readonly", ({ pack }) => result(pack.get("wipe")));
export const addDraft = (draft) => within("readwrite", ({ drafts }) => void drafts.add(draft, draft.id));

export const isUnsent = (draft) => draft.entries.length > 0;

const fileIds = (draft) => draft.entries.flatMap((entry) => Object.values(entry.files).flat()).map((file) => file.id);

/** Changes the stored draft, not a copy, so that two tabs cannot undo each other. `blobs` are its new files, by id. */
export function changeDraft(id, change, blobs = {}) {
  return within("readwrite", async ({ drafts, files }) => {
    const draft = await result(drafts.get(id));
    if (!draft) return undefined;
    const before = fileIds(draft);
    change(draft);
    const after = fileIds(draft);
    for (const gone of before) if (!after.includes(gone)) files.delete(gone);
    for (const [key, blob] of Object.entries(blobs)) if (after.includes(key)) files.put(blob, key);
    if (draft.erased) drafts.delete(id);
    else drafts.put(draft, id);
    return draft;
  });
}

export const eraseDraft = (id) => changeDraft(id, (draft) => Object.assign(draft, { entries: [], erased: true }));

/** At a logout, and when someone else logs in: everything goes but the unsent drafts. */
export function wipe() {
  return within("readwrite", (stores) => {
    stores.pack.put(crypto.randomUUID(), "wipe");
    return forget(stores);
  });
}

async function forget({ pack, drafts }) {
  pack.delete("pack");
  pack.delete(AREAS);
  for (const draft of await result(drafts.getAll())) if (!isUnsent(draft)) drafts.delete(draft.id);
}

/** `wiped` is the `lastWipe` when the pack was asked for. One that arrives after a logout is dropped. */
export function writePack(value, wiped) {
  return within("readwrite", async (stores) => {
    if ((await result(stores.pack.get("wipe"))) !== wiped) return;
    if ((await result(stores.pack.get("pack")))?.owner !== value.owner) await forget(stores);
    stores.pack.put(value, "pack");
    for (const key of await result(stores.pack.getAllKeys(AREAS))) if (!value.map?.tiles[key[1]]) stores.pack.delete(key);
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
