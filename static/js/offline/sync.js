// Sends what was confirmed, in the order in which it was made. Pages and the service worker both use it.
import { canGo, entryOf, inFormat2, isUnsent, isWaiting, lastMoment, problemsOf } from "./entries.js";
import { ask, catchUp } from "./fetching.js";
import { changeDraft, readDrafts, readFile, strip } from "./store.js";
import { alone, announce, atMost, atWork, news } from "./tabs.js";

export { announce, news } from "./tabs.js";

const PATIENCE = 20_000;
/** How long the queue waits for an entry's files before it goes on beside them, and beside how many at most. */
const UPLOAD = { patience: 5_000, most: 2 };
const RETRY = { signal: 5_000, other: 30_000 };

export const hasFiles = ({ files }) => Object.values(files).flat().length > 0;

/** Closing a case would shut out a visit to it that still waits for a correction. */
function wouldShutOut(draft, drafts) {
  const closes = draft.entries.some((entry) => entry.part === "quiet" && entry.values.close);
  return closes && drafts.some((each) => !each.oneOff && each.case === draft.case && each.id !== draft.id && problemsOf(each).length);
}

const caseOf = (draft) => draft.case ?? draft.id;
const uploadName = ({ draft, key }) => `upload-${draft.id}-${key}`;

/** Leaves out the files that are on their way or must wait for those, and the later records of their cases. */
function besideUploads(queue, uploads) {
  const slow = queue.filter((each) => hasFiles(each) && (uploads.includes(uploadName(each)) || uploads.length >= UPLOAD.most));
  const follows = (each, file) => each.draft !== file.draft && caseOf(each.draft) === caseOf(file.draft) && each.order > file.order;
  return queue.filter((each) => !slow.some((file) => each === file || follows(each, file)));
}

/** The next request: a run of one draft's entries from the head of the queue. An entry with files travels alone. */
function nextParcel(drafts, uploads) {
  const whole = drafts.filter((draft) => draft.format === 1);
  const [oldest] = whole.sort((one, other) => lastMoment(one.entries).localeCompare(lastMoment(other.entries)));
  if (oldest) return { draft: oldest, entries: oldest.entries };
  const waiting = drafts
    .filter((draft) => !draft.held && !wouldShutOut(draft, drafts))
    .flatMap((draft) => draft.entries.filter((entry) => canGo(draft, entry)).map((entry) => ({ draft, ...entry, ...entry.confirmed })))
    .sort((one, other) => one.order - other.order);
  const queue = besideUploads(waiting, uploads);
  if (!queue.length) return null;
  const [first] = queue;
  const end = queue.findIndex((each) => each !== first && (each.draft !== first.draft || hasFiles(each) || hasFiles(first)));
  return { draft: first.draft, entries: end < 0 ? queue : queue.slice(0, end) };
}

function described({ draft, entries }) {
  const { format, id, owner, site, site_version, accepted, inspection, new_series } = draft;
  const common = { format, id, owner, case: draft.case, site, site_version, accepted };
  if (format === 1) return { ...common, entries };
  const sent = entries.map(({ key, part, parent, values, files, base, removed, turn }) => {
    const named = Object.entries(files).map(([field, own]) => [field, own.map((file) => ({ id: file.id, name: file.name }))]);
    return { key, part, parent, values, files: Object.fromEntries(named), base, removed, turn };
  });
  return { ...common, inspection, new_series, entries: sent };
}

async function post(parcel, ticket) {
  const body = new FormData();
  body.set("draft", JSON.stringify(described(parcel)));
  let bytes = 0;
  for (const entry of parcel.entries) {
    for (const [field, files] of Object.entries(entry.files)) {
      for (const file of files) {
        const blob = await readFile(file.id);
        if (blob) body.append(`${entry.key}/${field}`, blob, file.name);
        bytes += blob?.size ?? 0;
      }
    }
  }
  const late = AbortSignal.timeout(PATIENCE + (bytes && 100_000 + Math.round(bytes / 10))); // down to 10 kB/s
  const signal = parcel.unwanted && AbortSignal.any ? AbortSignal.any([late, parcel.unwanted]) : late;
  return fetch("/offline/drafts/", { method: "POST", body, headers: { "X-Ticket": ticket }, redirect: "manual", signal });
}

const needsLogin = (reply) => !reply || reply.status === 403 || reply.type === "opaqueredirect";

async function newTicket(draft) {
  const { outcome, answer } = await ask(draft.case === null ? "/staff/offline/pack/2/" : `/staff/offline/tickets/${draft.case}/`);
  if (outcome === "signal" && draft.delay !== "login") throw new Error("There is no signal.");
  return answer?.owner === draft.owner && (answer.ticket ?? answer.patrol_ticket);
}

/** Resolves to the server's answer, or to `{delay}`. A Wi-Fi portal also answers 200, so a receipt must name the draft. */
async function deliver(parcel) {
  const { draft } = parcel;
  // A ticket that has failed is not tried again, as each try sends every photo.
  let reply = draft.delay === "login" ? null : await post(parcel, draft.ticket);
  const ticket = needsLogin(reply) && (await newTicket(draft));
  if (ticket) reply = await post(parcel, ticket);
  if (needsLogin(reply)) return { delay: "login" };
  if (reply.status === 413) return { problems: parcel.entries.filter(hasFiles).map(({ key }) => ({ entry: key, large: true })) };
  const answer = await reply.json().catch(() => ({}));
  if (answer.received === draft.id) return answer;
  return reply.status === 422 && answer.problems ? { problems: answer.problems } : { delay: "trouble" };
}

/** A draft of format 1 is taken whole or not at all. Either way it becomes one of format 2. */
function noteWhole(draft, { received, address, problems }) {
  const sent = { state: "sent", sentAt: Date.now(), address, entries: [], problems: [], ticket: "" };
  Object.assign(draft, inFormat2({ ...draft, ...(received ? sent : { problems }) }), { state: undefined });
}

function noteEntries(draft, parcel, answer, turn) {
  const { saved = [], problems = [] } = answer;
  const { inspection } = answer;
  if (inspection && inspection !== draft.inspection) Object.assign(draft, { inspection, linkedIn: turn, ended: false });
  for (const name of ["case", "ticket", "address", "said"]) draft[name] = answer[name] || draft[name];
  draft.problems = problems.filter((problem) => !entryOf(parcel.entries, problem.entry));
  Object.assign(draft, { delay: "", held: draft.problems.length > 0 }, saved.length && { sentAt: Date.now(), sentIn: turn });
  for (const sent of parcel.entries) {
    const entry = entryOf(draft.entries, sent.key);
    if (entry?.confirmed?.turn !== sent.turn) continue; // it was edited while it travelled
    const own = problems.filter((problem) => problem.entry === sent.key);
    if (own.length) entry.confirmed.state = "refused";
    else if (saved.includes(sent.key)) Object.assign(entry.confirmed, { state: "saved", savedIn: turn });
    if (!isWaiting(entry)) entry.problems = own;
  }
  if (!draft.oneOff || !draft.entries.length || isUnsent(draft)) return;
  // No view will take its place, and a signature or a witness's name has no business on the phone.
  const [{ confirmed }] = draft.entries;
  const { at, close, how, notice } = confirmed.values;
  Object.assign(draft, { entries: [], gist: confirmed.removed ? {} : { at, close, how, notice } });
}

/** Stores what became of a parcel, and resolves to the reason why its case must wait, if there is one. */
async function note(parcel, answer) {
  const delay = answer.delay ?? (answer.saved?.length || answer.problems?.length || (parcel.draft.format === 1 && answer.received) ? "" : "trouble");
  await changeDraft(parcel.draft.id, async (draft, { nextTurn, isOwn }) => {
    if (draft.format !== parcel.draft.format) return; // another tab has sent it
    if (delay) draft.delay = delay;
    else if (draft.format === 1) noteWhole(draft, answer);
    else noteEntries(draft, parcel, answer, nextTurn());
    if (!(await isOwn())) strip(draft);
  });
  if (!delay || delay !== parcel.draft.delay) announce();
  return delay;
}

async function noteNoSignal() {
  const waiting = (await readDrafts()).filter((draft) => !draft.delay && (draft.format === 1 || draft.entries.some(isWaiting)));
  for (const { id } of waiting) await changeDraft(id, (draft) => (draft.delay = "signal"));
  if (waiting.length) announce();
}

/** Sends a parcel, and resolves to the reason why it must wait, or to "". */
async function carry(parcel) {
  const answer = await deliver(parcel).catch(() => null);
  if (answer) return note(parcel, answer);
  return parcel.unwanted?.aborted ? "" : noteNoSignal().then(() => "signal");
}

/** Carries an entry with files, unless that entry is changed or removed on the way. */
function upload(parcel) {
  const [entry] = parcel.entries;
  const ending = new AbortController();
  async function endIfChanged() {
    const draft = (await readDrafts()).find((each) => each.id === parcel.draft.id);
    if (entryOf(draft?.entries, entry.key)?.confirmed?.turn !== entry.turn) ending.abort();
  }
  news.addEventListener("message", endIfChanged);
  const carried = alone(uploadName(entry), () => carry({ ...parcel, unwanted: ending.signal }));
  return carried.finally(() => news.removeEventListener("message", endIfChanged));
}

/**
 * Works through the queue, and resolves to the reasons why some of it is left. No signal stops it all. Any other delay
 * stops only that case, and a refusal only what depends on it. The server takes each entry once, however often it comes.
 * A slow upload is left running, and its promise is given to `follow`.
 */
export function sendDrafts(follow) {
  return alone("send", async () => {
    const delayed = new Map();
    for (;;) {
      const uploads = (await atWork()).filter((name) => name.startsWith("upload-"));
      const parcel = nextParcel((await readDrafts()).filter((draft) => !delayed.has(caseOf(draft))), uploads);
      if (!parcel) return [...delayed.values(), ...uploads.map(() => "upload")];
      const uploading = parcel.draft.format === 2 && hasFiles(parcel.entries[0]) && upload(parcel);
      const delay = await (uploading ? atMost(UPLOAD.patience, uploading) : carry(parcel));
      if (delay === "signal") return [delay];
      if (delay === undefined) follow?.(uploading);
      else if (delay) delayed.set(caseOf(parcel.draft), delay);
    }
  });
}

let timer;
let queued;

/** Sends now, and tries again later. Calls that come while one is waiting for its turn share it. */
export function send() {
  return (queued ??= alone("call", async () => {
    queued = undefined;
    const delays = await sendDrafts(async (uploading) => (await uploading) || send());
    clearTimeout(timer);
    timer = setTimeout(send, delays.includes("signal") ? RETRY.signal : RETRY.other);
    if (!delays.includes("signal")) catchUp();
    if (delays.some((delay) => delay !== "login")) sendInBackground();
  }));
}

/** Asks the browser to send once the page is closed, where it can. */
async function sendInBackground() {
  const registration = await navigator.serviceWorker?.getRegistration();
  await registration?.sync?.register("drafts").catch(() => {});
}

export function keepSending() {
  addEventListener("online", send);
  document.addEventListener("visibilitychange", () => document.hidden || send());
  return send();
}

/** Resolves once the app would open with no signal. */
export async function install() {
  // The browser asks for the script with no cookie, so only a new address makes it keep the page in a new language.
  const script = `/offline/worker.js?language=${document.documentElement.lang}`;
  const register = () => navigator.serviceWorker.register(script, { scope: "/", type: "module", updateViaCache: "none" });
  const active = (await navigator.serviceWorker.getRegistration())?.active;
  if (!active) await register();
  else if (!active.scriptURL.endsWith(script)) register().catch(() => {}); // with no signal the old one serves
  await navigator.serviceWorker.ready;
}
