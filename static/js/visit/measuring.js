// The measuring screen: the whole visit on one page, with one card open, and the same with or without a signal.
import { fromServer, joined, make, say } from "../offline/page.js";
import { news } from "../offline/sync.js";
import * as visits from "../offline/visits.js";
import { Card } from "./card.js";
import { entryFor, entryOf, soundOf, valuesOf } from "./entries.js";
import { element } from "./fields.js";
import { startGps } from "./gps.js";
import { needs } from "./needs.js";
import { outline } from "./outline.js";
import { bringBack } from "./repeat.js";
import { addTidings } from "./tidings.js";

const OTHER_SOUND = { total: "residual", residual: "total" };
const nameOfNeed = ({ part, parent }) => `${part}:${parent}`;

const focusOn = (place) => place && Object.assign(place, { tabIndex: -1 }).focus({ preventScroll: true });

/** Replaces only the rows that changed, so that a tap in progress lands. An open fold and the focus stay. */
function redraw(place, rows) {
  const focused = place.querySelector(":scope > :focus-within");
  const drawn = new Map([...place.children].map((each) => [each.source, each]));
  const wanted = rows.map((each) => drawn.get(each.outerHTML) ?? Object.assign(each, { source: each.outerHTML }));
  for (const old of [...place.children].filter((each) => !wanted.includes(each))) {
    const successor = old.querySelector(":scope > .fold[open]") && wanted.find((each) => each.dataset.key === old.dataset.key);
    successor?.querySelector(":scope > .fold")?.setAttribute("open", "");
    old.remove();
  }
  wanted.forEach((each, index) => place.children[index] === each || place.insertBefore(each, place.children[index]));
  if (focused && !focused.isConnected) focusOn(wanted.find((each) => each.dataset.key === focused.dataset.key));
}

class Screen {
  /** The optional needs that the inspector has passed over. */
  passed = new Set();

  constructor(main, visit, signal) {
    main.replaceChildren(make("measuring"));
    Object.assign(this, { visit, signal, id: visit.id });
    for (const name of ["head", "above", "here", "below", "end"]) this[name] = main.querySelector(`[data-${name}]`);
  }

  get needs() {
    return needs(this.visit).filter((need) => !this.passed.has(nameOfNeed(need)));
  }

  /** Whether the visit is signed, in review or discarded, with nothing of it left on the phone. */
  get isOver() {
    return this.visit.ended && this.visit.entries.every((each) => each.state === "saved");
  }

  async reload() {
    const visit = await visits.readVisit(this.id).catch(() => null); // the app ends the screen of a draft that is gone
    if (!visit || this.signal.aborted) return;
    this.visit = visit;
    if (!["sending", "saved"].includes(visit.sync)) this.hasWaited = true;
    if (this.isOver) this.close();
    this.card?.update(visit);
    this.draw();
  }

  /** Draws all but the open card. That card, or else the screen's end if it is in sight, keeps its place under the thumb. */
  draw() {
    const held = this.card?.element ?? (scrollY > 0 && this.end.getBoundingClientRect().top < innerHeight ? this.end : null);
    const top = held?.getBoundingClientRect().top;
    const rows = this.isOver ? [] : outline(this.visit, this.card?.entry, this);
    const cut = this.card ? rows.indexOf(null) : rows.length;
    redraw(this.head, [this.#heading()]);
    redraw(this.above, rows.slice(0, cut));
    redraw(this.below, rows.slice(cut + 1));
    redraw(this.end, [this.#ending()]);
    if (held) scrollBy(0, held.getBoundingClientRect().top - top);
  }

  #heading() {
    const { stop, view, sync, entries } = this.visit;
    const problems = this.isOver ? [] : this.visit.problems;
    const site = entryOf(this.visit, "site")?.recorded ? valuesOf(this.visit, "site") : {};
    const general = problems.filter((each) => !each.entry || each.code);
    const codes = () => this.visit.problems.map((each) => each.code).filter(Boolean);
    return make("measuring-head", {
      name: site.name || site.address || stop?.name || say("inspectHere"),
      sync: entries.some((each) => each.recorded) && { textContent: say(`sync-${sync}`), className: `sync ${sync}` },
      login: sync === "login" && { href: visits.loginAddress() },
      banner: view?.banner && fromServer(view.banner),
      resumed: view?.resumed,
      newSeries: { href: `#case=${this.visit.case}&new` },
      guidance: stop?.owed_guidance && !view?.correcting,
      cautions: this.visit.pack.cautions.join(" "),
      repeated: this.repeated,
      refused: general.length > 0,
      problems: general.map((each) => element("li", { textContent: joined(each.label, each.message) })),
      overrule: codes().length > 0 && (() => visits.overrule(this.id, codes())),
      withdraw: general.some((each) => each.entry) && (() => this.#withdraw()),
      retry: general.length > 0 && !codes().length && (() => visits.overrule(this.id)),
    }).firstElementChild;
  }

  #ending() {
    const { sync, inspection, address, problems, entries } = this.visit;
    if (this.isOver) return make("measuring-over", { visit: address && { href: address } }).firstElementChild;
    const [next] = this.needs;
    const isWhole = !this.card && !next?.part && !problems.length;
    return make("measuring-end", {
      next: !this.card && next?.part && { textContent: next.words, onclick: () => this.onwards() },
      waits: !this.card && next && !next.part && next.words,
      verdict: isWhole && !this.visit.view?.pending && sync === "saved" && { href: address },
      kept: isWhole && sync !== "saved" && say(sync === "sending" ? "verdictComing" : "verdictLater"),
      nextStop: isWhole && sync !== "sending",
      case: this.visit.case && { href: `/staff/cases/${this.visit.case}/`, textContent: say("case", { id: this.visit.case }) },
      discard: inspection && { href: `/staff/inspections/${inspection}/discard/` },
      erase: entries.some((each) => each.state !== "saved") && (!inspection || problems.some((each) => !each.entry)) && (() => this.#erase()),
    }).firstElementChild;
  }

  async #erase() {
    if (!confirm(say("erase"))) return;
    await visits.erase(this.id);
    location.replace("/staff/tonight/");
  }

  /** Gives up this phone's changes that clash with newer work. */
  async #withdraw() {
    for (const { entry, code } of this.visit.problems) if (entry && code) await visits.withdraw(this.id, entry);
    await this.left();
  }

  close() {
    this.card?.end();
    this.card = null;
  }

  /** Opens an entry's card, in place of the one that is open. What was typed in that one stays. */
  open(entry, need) {
    this.close();
    this.card = new Card(this.visit, entryOf(this.visit, entry.key) ?? entry, need, this);
    this.here.append(this.card.element);
    this.draw();
    this.card.start();
    addTidings(this.card);
    this.card.element.querySelector("h2").focus({ preventScroll: true });
    const fits = this.card.element.offsetHeight < innerHeight; // then the results above it stay in sight
    this.card.element.scrollIntoView({ block: fits ? "end" : "start" });
    if (!fits && this.above.offsetHeight + this.head.offsetHeight < innerHeight / 4) scrollTo(0, 0);
    if (need?.field) this.card.pointAt(need);
  }

  /** Opens what was refused or is needed next. With nothing left it returns false, and shows the screen's end. */
  onwards() {
    const refused = entryOf(this.visit, this.visit.problems.find((each) => each.entry && !each.code)?.entry);
    const [need] = refused ? [] : this.needs;
    const entry = refused ?? (need?.part && (entryOf(this.visit, need.key) ?? entryFor(this.visit, need.part, need.parent)));
    const asksToSwap = need?.part === "louder" && !need.key; // the point's notice offers both ways out
    if (entry && !asksToSwap && document.getElementById(`part-${entry.part}`)) {
      this.open(need?.position && !entry.state ? { ...entry, values: { position: String(need.position) } } : entry, need);
      return true;
    }
    const edited = this.card?.entry.recorded && this.card.entry.key;
    this.close();
    this.draw();
    const rowOf = (key) => this.above.querySelector(`[data-key="${key}"]`);
    // A correction or a returned visit often has more to mend, so it stays at what was changed.
    const place = (need?.parent && rowOf(`point-end:${need.parent}`)) || (edited && this.visit.view?.banner && rowOf(edited)) || this.end;
    place.scrollIntoView({ block: "center" });
    focusOn(place); // the keyboard was in the card, which has gone
    return Boolean(need || refused);
  }

  /** The final check leads straight to the verdict, if the server answers before the inspector does anything else. */
  async confirmed({ part }) {
    await this.reload();
    this.hasWaited = !navigator.onLine; // the end then offers the next stop, so the screen must not go from under that tap
    if (this.onwards() || part !== "check" || !(await visits.settle(this.id))) return;
    await visits.refresh(this.id);
    await this.reload();
    if (!this.signal.aborted && !this.hasWaited && !this.card && !this.onwards()) location.assign(this.visit.address);
  }

  async left() {
    await this.reload();
    this.onwards();
  }

  skipped(need) {
    this.passed.add(nameOfNeed(need));
    this.onwards();
  }

  async turned(entry) {
    if (entryOf(this.visit, entry.key)) await visits.keep(this.id, entry);
    await this.reload();
    this.open(entry, this.card.need);
  }

  async remove({ key }) {
    if (confirm(say("removeEntry"))) await visits.remove(this.id, key);
  }

  /** Each reading keeps its level and its time. */
  async swap(readings) {
    const now = readings.map(({ key }) => entryOf(this.visit, key));
    await visits.confirm(this.id, ...now.map((each) => ({ ...each, part: each.part.replace(/^\w+/, OTHER_SOUND[soundOf(each.part)]) })));
    await this.left();
  }

  /** Goes where a link asked: to a step, a new point, or a point's form or readings. */
  arrive(params) {
    const named = (name) => this.visit.entries.find((each) => name && each.record === name);
    const [card, point] = [params.get("open"), named(params.get("show"))];
    if (named(card)) return this.open(named(card));
    if (card === "points") return this.open(entryFor(this.visit, "ground"));
    if (document.getElementById(`part-${card}`)) return this.open(entryFor(this.visit, card));
    if (!point) return this.onwards();
    this.draw();
    this.above.querySelector(`[data-key="${point.key}"]`).scrollIntoView();
  }
}

export async function showMeasuring(main, id, params) {
  const ending = new AbortController();
  const repeated = params.has("repeat") && (await bringBack(await visits.readVisit(id)));
  const screen = new Screen(main, await visits.readVisit(id), ending.signal);
  screen.repeated = repeated;
  news.addEventListener("message", () => screen.reload(), { signal: ending.signal });
  await screen.reload();
  if (!screen.visit.view?.correcting) startGps(ending.signal);
  if (!screen.isOver) screen.arrive(params);
  return () => {
    ending.abort();
    screen.close();
  };
}
