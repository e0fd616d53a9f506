// On every staff page: keeps the phone ready for a loss of signal, and clear of the last login's visits.
import { isUnsent } from "./entries.js";
import { refreshPack, stockUp } from "./fetching.js";
import { changeDraft, outdatePack, readAll, readDrafts, readPack, wipe } from "./store.js";
import { announce, install, keepSending, news } from "./sync.js";

const STALE = 2 * 60_000;
const CHANGES_VISITS = /\/(tonight|cases|inspections|reports|notices)\//;
const { login, inspects } = document.querySelector("script[data-login]").dataset;
const status = document.querySelector("[data-offline-status]");

function tell(words) {
  if (!status) return;
  status.textContent = words;
  status.hidden = false;
}

async function report() {
  const { pack, drafts, mapped: areas } = await readAll();
  const unsent = drafts.filter((draft) => draft.owner === Number(login) && isUnsent(draft)).length;
  const counted = (words, count) => words.replace("{count}", count);
  const packed = counted(status.dataset.packed, pack?.visits.length ?? 0);
  const mapped = pack?.map && pack.visits.length && counted(status.dataset.mapped, areas.length);
  tell([packed, mapped, unsent && counted(status.dataset.unsent, unsent)].filter(Boolean).join(" "));
}

/** The signal may go before the next pack says that the visit on this page is over. Resolves to whether it just ended. */
async function noteChange() {
  const concluded = document.querySelector("main [data-concluded]")?.dataset.concluded;
  const over = (await readDrafts()).filter((draft) => draft.inspection === Number(concluded) && !draft.ended);
  for (const { id } of over) await changeDraft(id, (draft) => (draft.ended = true));
  await outdatePack();
  return over.length > 0;
}

async function prepare() {
  const changes = inspects !== undefined && CHANGES_VISITS.test(location.pathname);
  if (changes) await noteChange();
  const pack = await readPack();
  const own = pack?.owner === Number(login) && inspects !== undefined;
  if (pack && !own) await wipe().then(announce);
  if (inspects === undefined) return;
  const due = !own || changes || !pack.turn || Math.abs(Date.now() + pack.skew - pack.now) > STALE;
  keepSending();
  document.addEventListener("page:shown", async () => (await noteChange()) && refreshPack()); // it changed in place
  await Promise.all([install(), due && refreshPack()]);
  if (status) {
    news.addEventListener("message", report);
    await report();
  }
  await stockUp();
}

// The service worker wipes too, but a page that was reloaded by force has none.
document.querySelector("form[data-logout]")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  await wipe().then(announce, () => {});
  event.target.submit();
});

prepare().catch(() => tell(status?.dataset.unable));
