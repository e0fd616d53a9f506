// On every staff page: keeps the phone ready for a loss of signal, and clear of the last login's visits.
import { isUnsent, readAreas, readDrafts, readPack, wipe } from "./store.js";
import { announce, install, keepSending, news, refreshAreas, refreshPack } from "./sync.js";

const STALE = 2 * 60_000;
const CHANGES_VISITS = /\/(tonight|cases|inspections)\//;
const { login, inspects } = document.querySelector("script[data-login]").dataset;
const status = document.querySelector("[data-offline-status]");

function tell(words) {
  if (!status) return;
  status.firstElementChild.textContent = words;
  status.hidden = false;
}

async function report() {
  const pack = await readPack();
  const unsent = (await readDrafts()).filter((draft) => draft.owner === Number(login) && isUnsent(draft)).length;
  const counted = (words, count) => words.replace("{count}", count);
  const packed = counted(status.dataset.packed, pack?.visits.length ?? 0);
  const mapped = pack?.map && pack.visits.length && counted(status.dataset.mapped, (await readAreas()).length);
  tell([packed, mapped, unsent && counted(status.dataset.unsent, unsent)].filter(Boolean).join(" "));
}

async function prepare() {
  const pack = await readPack();
  const own = pack?.owner === Number(login) && inspects !== undefined;
  if (pack && !own) await wipe().then(announce);
  if (inspects === undefined) return;
  const due = !own || CHANGES_VISITS.test(location.pathname) || Math.abs(Date.now() + pack.skew - pack.now) > STALE;
  await Promise.all([install(), due && refreshPack()]);
  if (status) {
    news.addEventListener("message", report);
    await report();
  }
  refreshAreas();
  await keepSending();
}

// The service worker wipes too, but a page that was reloaded by force has none.
document.querySelector("form[data-logout]")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  await wipe().then(announce, () => {});
  event.target.submit();
});

prepare().catch(() => tell(status?.dataset.unable));
