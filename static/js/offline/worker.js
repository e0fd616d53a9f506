// The service worker. It keeps the app's page and static files, and never a staff page.
import { keptReply } from "./areas.js";
import { outdatePack, wipe } from "./store.js";
import { announce, sendDrafts } from "./sync.js";

const APP = "/visit/";
const APP_PAGES = [APP, "/offline/"];
const OF_INSPECTION = /^\/staff\/inspections\/(\d+)\/(.*)/;
const OF_DOOR = /^\/staff\/notices\/(\d+)\/door\/$/;
const FIRST_PAGES = ["/staff/", "/staff/tonight/"];
const PATIENCE = 15_000;

/**
 * Neither a signal that is too weak nor a server that is away may keep the installed app from opening, or a stop from
 * going on. Other pages may take their time.
 */
async function staffPage(request, path) {
  if (!FIRST_PAGES.includes(path) && !OF_DOOR.test(path) && OF_INSPECTION.exec(path)?.[2] !== "") return fetch(request);
  const reply = await Promise.race([fetch(request), new Promise((_, giveUp) => setTimeout(giveUp, PATIENCE))]);
  if (reply.status > 500) throw new Error("The server is away.");
  return reply;
}

/** Where a staff page leads with no signal. */
function instead(path) {
  const notice = OF_DOOR.exec(path)?.[1];
  if (notice) return Response.redirect(`${APP}#door=${notice}`);
  const inspection = OF_INSPECTION.exec(path)?.[1];
  return Response.redirect(inspection ? `${APP}#inspection=${inspection}&lost` : `${APP}#lost`);
}

async function isFromApp({ clientId }) {
  const client = await clients.get(clientId);
  return Boolean(client) && APP_PAGES.includes(new URL(client.url).pathname);
}

/** What the app's map asks for shows where the visits are, so it stays out of the browser's cache. */
async function mapFile(event) {
  if (!(await isFromApp(event))) return fetch(event.request);
  return (await keptReply(new URL(event.request.url))) ?? fetch(event.request, { cache: "no-store" });
}

export function serve({ version, files }) {
  const name = `noiseapp-${version}`;
  const kept = async (path) => (await caches.match(path, { cacheName: name, ignoreVary: true })) ?? fetch(path);

  // An open app has loaded all that it needs and is never reloaded, so a new version shows at its next start.
  addEventListener("install", (event) => {
    const requests = [APP, ...files].map((path) => new Request(path, { cache: "reload" }));
    event.waitUntil(caches.open(name).then((cache) => cache.addAll(requests)).then(() => skipWaiting()));
  });

  addEventListener("activate", (event) => {
    const old = (names) => names.filter((each) => each.startsWith("noiseapp-") && each !== name);
    event.waitUntil(caches.keys().then((names) => Promise.all([...old(names).map((each) => caches.delete(each)), clients.claim()])));
  });

  async function staticFile(event, path) {
    return (await isFromApp(event)) ? kept(path) : fetch(event.request).catch(() => kept(path));
  }

  addEventListener("fetch", (event) => {
    const { request } = event;
    const { origin, pathname } = new URL(request.url);
    if (origin !== location.origin) return;
    if (request.method !== "GET") {
      if (pathname === "/staff/logout/") event.waitUntil(wipe().then(announce));
      if (pathname === "/staff/login/") event.waitUntil(outdatePack()); // it may be someone else
    } else if (APP_PAGES.includes(pathname)) {
      event.respondWith(kept(APP));
    } else if (request.mode === "navigate" && pathname.startsWith("/staff/")) {
      event.respondWith(staffPage(request, pathname).catch(() => instead(pathname)));
    } else if (pathname.startsWith("/map/")) {
      event.respondWith(mapFile(event));
    } else if (files.includes(pathname)) {
      event.respondWith(staticFile(event, pathname));
    }
  });

  addEventListener("sync", (event) => {
    const isOver = (delays) => delays.every((delay) => delay === "login");
    const sending = sendDrafts((uploading) => event.waitUntil(uploading));
    event.waitUntil(sending.then((delays) => isOver(delays) || Promise.reject(new Error("The browser tries again."))));
  });
}
