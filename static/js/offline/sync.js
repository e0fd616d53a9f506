// Fetches the pack and sends finished drafts. Pages and the service worker both use it.
import { keepAreas } from "./areas.js";
import { changeDraft, eraseDraft, lastWipe, readDrafts, readFile, writePack } from "./store.js";

const DAY = 86_400_000;
/** Tells every page of the app that the store has changed. */
export const news = new BroadcastChannel("noiseapp");
const announcer = new BroadcastChannel("noiseapp");
export const announce = () => announcer.postMessage("changed");

/** Null with no login, and with no signal. */
async function ask(address) {
  try {
    const reply = await fetch(address, { redirect: "manual", signal: AbortSignal.timeout(30_000) });
    return reply.ok ? await reply.json() : null;
  } catch {
    return null;
  }
}

export async function refreshPack() {
  const wiped = await lastWipe();
  const pack = await ask("/staff/offline/pack/");
  if (!pack) return;
  await writePack({ ...pack, skew: pack.now - Date.now() }, wiped);
  for (const draft of await readDrafts()) if (draft.sentAt < Date.now() - 7 * DAY) await eraseDraft(draft.id);
  announce();
}

/** It may take long on a weak signal, so nothing waits for it. */
export const refreshAreas = () => keepAreas().then(announce, announce);

async function post(draft, ticket) {
  const { format, id, owner, site, site_version, entries, accepted } = draft;
  const body = new FormData();
  body.set("draft", JSON.stringify({ format, id, owner, case: draft.case, site, site_version, entries, accepted }));
  let bytes = 0;
  for (const entry of entries) {
    for (const [field, files] of Object.entries(entry.files)) {
      for (const file of files) {
        const blob = await readFile(file.id);
        if (blob) body.append(`${entry.key}/${field}`, blob, file.name);
        bytes += blob?.size ?? 0;
      }
    }
  }
  const signal = AbortSignal.timeout(120_000 + Math.round(bytes / 10)); // down to 10 kB/s
  return fetch("/offline/drafts/", { method: "POST", body, headers: { "X-Ticket": ticket }, redirect: "manual", signal });
}

const needsLogin = (reply) => !reply || reply.status === 403 || reply.type === "opaqueredirect";

/** What becomes of the draft. Only a reply that names it counts as a receipt: a Wi-Fi portal also answers 200. */
async function outcome(draft) {
  // A ticket that has failed is not tried again, as each try sends every photo.
  let reply = draft.delay === "login" ? null : await post(draft, draft.ticket);
  if (needsLogin(reply)) {
    const renewed = await ask(`/staff/offline/tickets/${draft.case}/`);
    if (renewed?.owner === draft.owner) reply = await post(draft, renewed.ticket);
  }
  if (needsLogin(reply)) return { delay: "login" };
  if (reply.status === 413) return { delay: "large" };
  const answer = await reply.json().catch(() => ({}));
  if (answer.received === draft.id) {
    return { state: "sent", sentAt: Date.now(), address: answer.address, entries: [], problems: [], ticket: "" };
  }
  return answer.problems ? { state: "open", problems: answer.problems } : { delay: "trouble" };
}

/** Resolves to whether nothing is left that another try could send. The server takes each draft only once. */
export function sendDrafts() {
  return navigator.locks.request("noiseapp-send", async () => {
    let settled = true;
    for (const draft of await readDrafts()) {
      if (draft.state !== "ready") continue;
      const found = await outcome(draft).catch(() => ({ delay: "" }));
      if (!found.state && found.delay !== "login") settled = false;
      if (!found.state && found.delay === draft.delay) continue;
      await changeDraft(draft.id, (stored) => {
        // It may have been edited while it travelled.
        if (JSON.stringify(stored.entries) === JSON.stringify(draft.entries)) Object.assign(stored, found);
      });
      announce();
    }
    return settled;
  });
}

/** Sends now, and else asks the browser to do so in the background, where it can. */
export async function send() {
  if (await sendDrafts()) return;
  const registration = await navigator.serviceWorker.getRegistration();
  await registration?.sync?.register("drafts").catch(() => {});
}

export function keepSending() {
  addEventListener("online", send);
  document.addEventListener("visibilitychange", () => document.hidden || send());
  setInterval(send, 30_000);
  return send();
}

/** Resolves once the app would open with no signal. */
export async function install() {
  if (!(await navigator.serviceWorker.getRegistration())?.active) {
    await navigator.serviceWorker.register("/offline/worker.js", { scope: "/", type: "module", updateViaCache: "none" });
  }
  await navigator.serviceWorker.ready;
}
