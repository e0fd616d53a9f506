// Fetches what the phone keeps from the server: the pack, a stop that is not in it, and the view of a visit.
// Each resolves to "ok", "login", "denied", "missing" or "signal".
import { keepAreas } from "./areas.js";
import { dropSaved, entryOf, isSaved, isWaiting } from "./entries.js";
import { noteLoggedOut, readAll, readPack, stamp, wipe, writePack, writeStop, writeView } from "./store.js";
import { announce } from "./tabs.js";

const REFUSALS = { 401: "login", 403: "denied", 404: "missing" };

/** Resolves to `{outcome, answer}`. The browser's own cache would outlive a logout. */
export async function ask(address) {
  try {
    const reply = await fetch(address, { cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(30_000) });
    if (reply.ok) return { outcome: "ok", answer: await reply.json() };
    return { outcome: reply.type === "opaqueredirect" ? "login" : (REFUSALS[reply.status] ?? "signal") };
  } catch {
    return { outcome: "signal" };
  }
}

async function fetchAndKeep(address, keep, lost) {
  const asked = await stamp();
  const { outcome, answer } = await ask(address);
  if (outcome === "signal") return outcome;
  if (outcome === "ok") await keep({ ...answer, ...asked });
  else if (outcome === "login") await noteLoggedOut();
  else await lost?.(outcome, asked);
  announce();
  return outcome;
}

/** A login that may not inspect is another person's. */
export function refreshPack() {
  const keep = (pack) => writePack({ ...pack, skew: pack.now - Date.now() });
  return fetchAndKeep("/staff/offline/pack/2/", keep, (outcome) => outcome === "denied" && wipe());
}

/** An answer for another login brings that login's pack first, which clears the phone. */
async function followLogin({ owner }) {
  const pack = await readPack();
  if (pack && pack.owner !== owner) await refreshPack();
}

/** With `repeat` the stop's last visit has its points at homes too. */
export function refreshStop(id, repeat = false) {
  return fetchAndKeep(`/staff/offline/stops/${id}/${repeat ? "?repeat" : ""}`, async (answer) => {
    await followLogin(answer);
    const kept = (await readAll()).stops.find((each) => each.case === id);
    await writeStop({ ...answer, case: id, repeated: repeat ? answer.stop.last : kept?.repeated });
  });
}

/** From now on the view shows what was saved before it was asked for. */
function absorb(draft, view) {
  dropSaved(draft, view.turn);
  draft.ended = !view.writable;
  if (!view.stop || draft.entries.some(isWaiting) || entryOf(draft.entries, "site")) return;
  const { site, site_version, ticket } = view.stop;
  Object.assign(draft, { case: view.case, site, site_version, ticket });
}

/** A visit that was discarded, or handed to someone else, leaves a view that is `gone` and shows nothing. */
export function refreshView(inspection) {
  const keep = (view) => writeView(view, (draft) => absorb(draft, view));
  const lost = async (_, asked) => keep({ ...asked, owner: (await readPack())?.owner, inspection, gone: true });
  return fetchAndKeep(`/staff/offline/visits/${inspection}/`, (view) => followLogin(view).then(() => keep(view)), lost);
}

/** Fetches the views that lack something which this phone has sent. */
export async function catchUp() {
  const { pack, drafts } = await readAll();
  const behind = drafts.filter((draft) => draft.owner === pack?.owner && draft.inspection && draft.entries.some(isSaved));
  await Promise.all(behind.map((draft) => refreshView(draft.inspection)));
}

/** Fetches what the pack's stops need with no signal: the visits under way, and the maps. Nothing waits for it. */
export async function stockUp() {
  const { pack, views } = await readAll();
  const lacking = pack?.visits.filter(({ inspection }) => inspection && !views.some((view) => view.inspection === inspection));
  await Promise.all([...(lacking ?? []).map((stop) => refreshView(stop.inspection)), keepAreas().then(announce, announce)]);
}
