// "Nothing heard": one screen, whose record is kept on the phone and sent at once or when the signal returns.
import { secondsBetween, wallTime } from "../offline/clock.js";
import { refreshStop } from "../offline/fetching.js";
import { Unavailable, knownStop } from "../offline/opening.js";
import { make, say } from "../offline/page.js";
import { readAll } from "../offline/store.js";
import { news } from "../offline/sync.js";
import { LONGER, atMost } from "../offline/tabs.js";
import { listRecords, record } from "../offline/visits.js";
import { tellOf } from "./outcome.js";

const GPS = { enableHighAccuracy: true, timeout: 20_000, maximumAge: 30_000 };
/** The second tap of a double tap must not act on the next screen, on the way here or back. */
const DOUBLE_TAP = 400;
const CLOCK_SLACK = 600;
const REASONS = { login: "logInFirst", denied: "notYours", missing: "noSuchVisit" };

/** It waits for the server only if the phone knows nothing of the case. */
async function findStop(number) {
  if (!/^[1-9]\d{0,8}$/.test(number)) throw new Unavailable("noSuchVisit");
  const read = async () => {
    const all = await readAll();
    return { pack: all.pack, stop: all.pack && knownStop(all, Number(number))?.stop };
  };
  const asked = refreshStop(Number(number));
  const outcome = (await read()).stop || (await atMost(LONGER, asked));
  const found = await read();
  if (!found.stop) throw new Unavailable(REASONS[outcome] ?? "notOnPhone");
  return found;
}

/** Returns the form's values for where the phone is, and keeps them up to date. */
function followPosition(status, signal) {
  const where = {};
  const found = ({ coords }) => {
    const error = String(Math.min(Math.ceil(coords.accuracy), 100_000));
    Object.assign(where, { lat: coords.latitude.toFixed(6), lon: coords.longitude.toFixed(6), position_error: error });
    status.textContent = `${status.dataset.found} ${error}`;
  };
  const failed = () => where.lat || (status.textContent = status.dataset.failed);
  status.textContent = status.dataset.waiting;
  const watch = navigator.geolocation.watchPosition(found, failed, GPS);
  signal.addEventListener("abort", () => navigator.geolocation.clearWatch(watch));
  return where;
}

function showCautions(form, { quiet, inspection }, now, records) {
  const show = (name, isShown) => Object.assign(form.querySelector(`[data-${name}]`), { hidden: !isShown });
  const staysOpen = quiet?.stays_open ?? "";
  show("stays-open", staysOpen).textContent = staysOpen;
  show("off-hours", !staysOpen && quiet?.usual?.every(([start, end]) => now < start || end <= now));
  show("begun", inspection || records.some(({ part, unsent }) => !part && unsent));
  show("closing", !staysOpen);
  form.querySelector("button").textContent = say(staysOpen ? "recordTheVisit" : "recordAndRetry");
}

function slipIn(field, now) {
  if (field.validity.badInput) return say("quietPartial");
  return field.value && !(secondsBetween(now, field.value) <= CLOCK_SLACK) ? say("quietFuture") : "";
}

export async function showQuiet(main, params) {
  const { hash } = location;
  let { pack, stop } = await findStop(params.get("quiet"));
  const id = stop.case;
  const ofCase = async () => (await listRecords()).filter((each) => each.case === id);
  const records = await ofCase();
  if (location.hash !== hash) return undefined;
  const back = params.get("from") === "case" ? `/staff/cases/${id}/` : "/staff/tonight/";
  main.replaceChildren(make("quiet", { name: stop.name || say("case", { id }), back: { href: back } }));

  const ending = new AbortController();
  const { signal } = ending;
  const form = main.querySelector("form");
  const { at } = form.elements;
  const where = followPosition(form.querySelector("[data-position]"), signal);
  const rest = (isAtRest) => form.querySelectorAll("button").forEach((button) => (button.disabled = isAtRest));
  function complain(words) {
    form.querySelector(".errorlist").textContent = words;
    at.ariaInvalid = String(Boolean(words && (at.value || at.validity.badInput)));
    form.querySelector("[data-earlier]").open ||= Boolean(at.value || at.validity.badInput);
  }

  const unfinished = records.find(({ part, typing, sync }) => part === "quiet" && (typing || sync === "refused"));
  at.value = history.state?.at ?? unfinished?.values.at?.slice(0, 16) ?? "";
  at.addEventListener("input", () => history.replaceState({ at: at.value }, ""));
  complain(unfinished?.problems.map(({ message }) => message).join(" ") ?? "");
  showCautions(form, stop, wallTime(pack), records);
  rest(true);
  setTimeout(rest, DOUBLE_TAP, false);

  async function send(close) {
    const values = { ...(at.value ? { at: at.value } : { at: wallTime(pack), ...where }), close: close ? "on" : "" };
    const pause = new Promise((resolve) => setTimeout(resolve, DOUBLE_TAP));
    const [made] = await Promise.all([record({ case: id, ticket: stop.ticket, part: "quiet", values }), pause]);
    if (signal.aborted) return;
    if (made.problems.length) {
      rest(false);
      return complain(made.problems.map(({ message }) => message).join(" "));
    }
    tellOf(made.id);
    location.replace(made.sent ? back : "#lost");
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const slip = slipIn(at, wallTime(pack));
    complain(slip);
    if (slip) return at.focus();
    rest(true);
    send(event.submitter?.name === "close").catch(() => {
      rest(false);
      document.getElementById("unsaved").hidden = false;
    });
  });

  async function renew() {
    const all = await readAll();
    if (all.pack?.owner !== pack.owner) return signal.aborted || location.replace("#");
    [pack, stop] = [all.pack, knownStop(all, id)?.stop ?? stop];
    showCautions(form, stop, wallTime(pack), await ofCase());
  }
  news.addEventListener("message", renew, { signal });
  renew();
  return () => ending.abort();
}
