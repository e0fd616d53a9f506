// The round with no signal: the cards that the server drew for the pack. With a signal the server's own page is the round.
import { shown, wallTime } from "../offline/clock.js";
import { refreshPack } from "../offline/fetching.js";
import { fromServer, make, say } from "../offline/page.js";
import { readPack } from "../offline/store.js";
import { news } from "../offline/sync.js";
import { BRIEFLY, atMost } from "../offline/tabs.js";
import { showOutcome } from "./outcome.js";
import { recordsDrawer } from "./records.js";

const LOOK_FOR_A_SIGNAL = 30_000;

function state(pack, isBack) {
  const minutes = Math.round(Math.abs(pack?.skew ?? 0) / 60_000);
  return make("round-state", {
    lost: Boolean(pack) && !isBack,
    packedAt: pack && shown(wallTime(pack, pack.now)),
    back: isBack,
    clock: minutes > 2 && say("clock", { minutes }),
    stranger: !pack,
  });
}

/** A pack from before the cards has only what names a stop. The next signal renews it. */
function cardOf(stop) {
  if (stop.card) return fromServer(stop.card);
  const made = make("plain-stop", {
    name: stop.name ?? say("case", { id: stop.case }),
    measure: { href: `#case=${stop.case}` },
    quiet: { href: `#quiet=${stop.case}` },
    directions: stop.directions && { href: stop.directions },
  }).firstElementChild;
  made.dataset.case = stop.case;
  return made;
}

function showCards(main, pack) {
  const [own, measured] = main.querySelectorAll(".stops");
  own.replaceChildren(...(pack?.visits.map(cardOf) ?? []));
  measured.replaceChildren(...own.querySelectorAll("[data-measured]"));
  measured.parentElement.hidden = !measured.children.length;
  main.querySelector(".round").hidden = main.querySelector("[data-here]").hidden = !pack;
  main.querySelector(".empty").hidden = pack?.visits.length > 0;
}

export async function showRound(main, params) {
  const { hash } = location;
  const outcome = !params.has("lost") && navigator.onLine && (await atMost(BRIEFLY, refreshPack()));
  if (location.hash !== hash) return undefined;
  if (["ok", "login", "denied"].includes(outcome)) return location.replace(outcome === "denied" ? "/staff/" : "/staff/tonight/");

  const ending = new AbortController();
  const { signal } = ending;
  const [openedAt, drawRecords] = [Date.now(), recordsDrawer()];
  let drawn;
  async function draw() {
    const pack = await readPack();
    if (signal.aborted) return;
    main.querySelector("[data-state]").replaceChildren(state(pack, navigator.onLine && pack?.at >= openedAt));
    const cards = JSON.stringify(pack?.visits.map(cardOf) ?? null);
    if (cards !== drawn) showCards(main, pack);
    drawn = cards;
    await drawRecords(pack?.at ?? 0);
    main.querySelectorAll("#own .stop-number").forEach((number, index) => (number.textContent = index + 1));
  }
  main.replaceChildren(make("round"));
  news.addEventListener("message", draw, { signal });
  addEventListener("offline", draw, { signal });
  const looking = setInterval(() => main.querySelector("[data-state] .warning .meta") && refreshPack(), LOOK_FOR_A_SIGNAL);
  await draw();
  await showOutcome(signal);
  return () => {
    ending.abort();
    clearInterval(looking);
  };
}
