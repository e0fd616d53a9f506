// The router of the measuring screen and of the round on the phone. The address's fragment says which is meant.
import { showMeasuring } from "../visit/measuring.js";
import { showQuiet } from "../visit/quiet.js";
import { showRound } from "../visit/round.js";
import { awaitDoor } from "./awaiting-door.js";
import { shown, wallTime } from "./clock.js";
import { refreshPack, stockUp } from "./fetching.js";
import { isFresh, viewOf } from "./opening.js";
import { make, say } from "./page.js";
import { readAll } from "./store.js";
import { install, keepSending, news, send } from "./sync.js";
import { Unavailable, loginAddress, openVisit, refresh } from "./visits.js";

const OF_A_VISIT = ["draft", "inspection", "case", "here"];
const TITLE = document.title;
const POLL = 2_000;
const main = document.getElementById("main");
/** The screen that is shown: its `end`, and the `id` and `owner` of its draft if it has one. */
let current = {};

function showUnavailable(error, params) {
  const known = error instanceof Unavailable;
  if (!known) console.error(error);
  const login = error.reason === "logInFirst";
  const message = known ? error.message : say(error instanceof DOMException ? "noStorage" : "broken");
  const retry = (!known || error.reason === "notOnPhone") && route;
  // Someone who was sent another's link may still be allowed to read what it names.
  const pageOf = (name) => error.reason === "notYours" && /^\d+$/.test(params.get(name)) && { href: `/staff/${name}s/${params.get(name)}/` };
  const links = { login: login && { href: loginAddress() }, inspection: pageOf("inspection"), case: pageOf("case") };
  main.replaceChildren(make("unavailable", { message, retry, ...links }));
  current.awaitsSignal = error.reason === "notOnPhone";
}

async function show(screen, params) {
  if (params.has("door")) return awaitDoor(main, params.get("door"));
  const { pack } = await readAll();
  if (!OF_A_VISIT.some((name) => params.has(name))) {
    if (params.has("quiet") && !pack) await refreshPack();
    if (params.has("quiet")) return showQuiet(main, params);
    return showRound(main, params);
  }
  const id = await openVisit(params);
  const { owner } = (await readAll()).drafts.find((draft) => draft.id === id);
  if (screen !== current) return undefined;
  history.replaceState(history.state, "", `/visit/#draft=${id}`);
  Object.assign(screen, { id, owner });
  send();
  if (!params.has("inspection")) refresh(id);
  return showMeasuring(main, id, params);
}

function leave() {
  current.end?.();
  return (current = {});
}

async function route() {
  const screen = leave();
  main.replaceChildren(make("opening"));
  scrollTo(0, 0);
  const params = new URLSearchParams(location.hash.slice(1));
  try {
    screen.end = await show(screen, params);
    if (screen !== current) return screen.end?.();
  } catch (error) {
    if (screen !== current) return;
    showUnavailable(error, params);
  }
  const heading = main.querySelector("h1");
  // A site's name would stay in the browser's history, which outlives a logout.
  document.title = (!screen.id && heading?.textContent.trim()) || TITLE;
  if (!heading || main.contains(document.activeElement)) return;
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true });
}

/** Sets the clock, and takes a visit off the screen once it is erased or its inspector has logged out. */
async function follow() {
  const screen = current;
  const { id, owner } = screen;
  const { pack, drafts } = await readAll();
  document.getElementById("clock").textContent = pack ? shown(wallTime(pack)) : "—";
  if (!id || screen !== current || (pack?.owner === owner && drafts.some((draft) => draft.id === id))) return;
  leave();
  showUnavailable(new Unavailable(pack ? "draftGone" : "logInFirst"));
}

/** Asks for the view while the server reads a file, or while it lacks what another tab or the worker has sent. */
async function poll() {
  try {
    if (!current.id || document.hidden) return;
    const all = await readAll();
    const draft = all.drafts.find((each) => each.id === current.id);
    const view = viewOf(all, draft?.inspection);
    const isBehind = !view || view.pending || (draft.sentIn > view.turn && Date.now() - draft.sentAt > POLL);
    if (draft?.inspection && isBehind && !all.loggedOut) await refresh(draft.id);
  } finally {
    setTimeout(poll, POLL);
  }
}

async function renew() {
  if (current.id) refresh(current.id);
  if (current.awaitsSignal) route();
  await refreshPack();
  await stockUp();
}

async function onReturn() {
  const all = await readAll();
  if (!all.pack || all.loggedOut || !isFresh(all.pack, all)) await renew();
  else if (current.id) await refresh(current.id);
}

addEventListener("hashchange", route);
addEventListener("kept", ({ detail }) => (document.getElementById("unsaved").hidden = detail));
const routed = route();

// With no storage there is nothing more to do, and the screen says so.
if (await follow().then(() => true, () => false)) {
  news.addEventListener("message", follow);
  setInterval(follow, 15_000);
  addEventListener("online", renew);
  addEventListener("pageshow", ({ persisted }) => persisted && follow().then(renew));
  document.addEventListener("visibilitychange", () => document.hidden || onReturn());
  await routed;
  install().catch(() => {}); // with no signal it is installed already, and plain HTTP has no service worker
  keepSending();
  poll();
  refreshPack().then(stockUp);
}
