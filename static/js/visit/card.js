// The open card: one form of the visit. Every keystroke is kept, and its button confirms it.
import { joined, make, say, titleOf } from "../offline/page.js";
import * as visits from "../offline/visits.js";
import { KIT, PLACES, entryFor, entryOf, isStep, nameOf, soundOf } from "./entries.js";
import { addClocks, boxOf, element, fill, keepFiles, mark, read, showAnswers, unfold } from "./fields.js";
import { addTypedTimes } from "./from-notes.js";
import { buildForm } from "./layout.js";
import { addOffers } from "./offers.js";
import { addParticulars, offerInstruments } from "./particulars.js";
import { addPosition } from "./position.js";
import { slips } from "./slips.js";
import { startingValues } from "./starting.js";
import { addTimer } from "./timer.js";

/** The second tap of a double tap lands on the next card's button. */
const DOUBLE_TAP = 500;
const SHORT_FIELDS = "input:is(.short, [type=datetime-local])";
const BUTTONS = { site: "confirmSite", instruments: "confirmKit", source: "goOn", check: "recordCheck" };

/** The screen's own fields, like the timer's, start with an underscore. They are kept, and never sent. */
const isOwn = (name) => name.startsWith("_");
/** The app itself says so when the phone cannot store something. */
const succeeds = (storing) => storing.then(() => true, () => false);
const only = (values, wanted) => Object.fromEntries(Object.entries(values).filter(([name]) => wanted(name)));

function kindsOf(part) {
  if (PLACES.includes(part)) return PLACES.map((each) => [each, say(each)]);
  const sound = soundOf(part);
  return sound ? [[sound, say("typedLevel")], [`${sound}-file`, say("meterFile")]] : [];
}

/** A distance means another thing at another kind of point: a tripod's height is not a third floor's. */
function turnedInto(part, entry) {
  return { ...entry, part, values: only(entry.values, (name) => !["height", "wall_distance"].includes(name)) };
}

function introOf({ part }, elsewhere) {
  if (elsewhere?.recorded) return joined(titleOf("elsewhere"), elsewhere.values.residual_place);
  return !isStep(part) && make(`part-${part}`).querySelector(".lead")?.textContent;
}

export class Card {
  /** `screen` is told when the card is `confirmed`, `left`, `skipped`, or `turned` into another part. */
  constructor(visit, entry, need, screen) {
    const entries = KIT.includes(entry.part) ? KIT.map((part) => entryFor(visit, part)) : [entry];
    Object.assign(this, { visit, pack: visit.pack, entries: structuredClone(entries), need, screen, shown: [] });
    [this.entry] = this.entries;
    [this.form, this.names] = buildForm(visit, entries);
    this.ending = new AbortController();
    this.signal = this.ending.signal;
    this.element = this.#frame();
  }

  #frame() {
    const { visit, entry, need, screen } = this;
    const kinds = entry.recorded ? [] : kindsOf(entry.part).map(([part, words]) => {
      const button = element("button", { type: "button", textContent: words, ariaPressed: part === entry.part, name: part });
      button.addEventListener("click", () => part === entry.part || screen.turned(turnedInto(part, this.#typed()[0])));
      return button;
    });
    const leave = (act) => async () => screen.left(await Promise.all(this.entries.map(({ key }) => act(visit.id, key))));
    const elsewhere = soundOf(entry.part) === "residual" ? entryFor(visit, "elsewhere", entry.parent) : null;
    const made = make("card", {
      title: need?.words ?? nameOf(visit, entry),
      kinds,
      intro: introOf(entry, elsewhere),
      elsewhere: elsewhere && !elsewhere.recorded && !entry.recorded && (() => screen.open(elsewhere)),
      form: this.form,
      confirm: () => this.#confirm(),
      skip: need?.optional && (() => leave(visits.revert)().then(() => screen.skipped(need))),
      without: need?.without,
      cancel: (entry.recorded || !need) && leave(visits.revert),
      remove: entry.recorded && !isStep(entry.part) && (() => confirm(say("removeEntry")) && leave(visits.remove)()),
    }).firstElementChild;
    this.button = made.querySelector("[data-slot=confirm]");
    made.dataset.part = entry.part;
    return made;
  }

  /** Fills the form and sets it going. The card must be in the document, for its map. */
  start() {
    const { form, visit } = this;
    for (const entry of this.entries) {
      const values = entry.recorded ? entry.values : { ...startingValues(visit, entry), ...entry.values };
      if (entry.part === "instruments") offerInstruments(form, this.pack, values);
      fill(form, values);
    }
    for (const field of form.querySelectorAll("[type=file]")) {
      field.required = false;
      keepFiles(field, this.entry.files?.[field.name] ?? [], (files, blobs) => {
        this.entry.files = { ...this.entry.files, [field.name]: files };
        return this.#keep(blobs);
      });
    }
    addClocks(form, this.pack);
    for (const add of [addTypedTimes, addTimer, addPosition, addOffers, addParticulars]) add(this);
    for (const fold of form.querySelectorAll("details:not([data-coordinates], :has([data-answers], [data-picker]))")) {
      if ([...fold.querySelectorAll("textarea, input[type=text]:not([hidden])")].some((field) => field.value)) fold.open = true;
    }
    form.addEventListener("input", ({ target }) => target.type === "file" || this.#keep());
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches(SHORT_FIELDS) && this.#onEnter(target));
    this.openedAt = performance.now();
    this.#show(this.#refusals());
    showAnswers(form);
  }

  /** Scrolls to the field that a need is about. The card's title is then out of sight, so the field repeats it. */
  pointAt({ field, words }) {
    const box = boxOf(this.form, field);
    if (!box) return;
    if (!box.matches(".wrong")) box.prepend(element("p", { className: "notice warning", textContent: words, ariaHidden: true }));
    unfold(box);
    box.scrollIntoView({ block: "center" });
  }

  end() {
    this.ending.abort();
    this.element.remove();
  }

  /** Takes in a newer state of the visit, and leaves the fields as they are. */
  update(visit) {
    this.visit = visit;
    this.changed();
  }

  /** Lets all that depends on the answers follow them. A slip that has been put right loses its mark. */
  changed = () => {
    showAnswers(this.form);
    this.form.dispatchEvent(new Event("changed"));
    const found = this.shown.length ? this.#slips() : [];
    this.#show(this.shown.filter((each) => each.refusal || found.some((slip) => slip.field === each.field)));
  };

  /** The keypad's Enter goes to the next empty field, and from the last one confirms. */
  #onEnter(field) {
    const fields = [...this.form.querySelectorAll(`${SHORT_FIELDS}[required]`)].filter((each) => each.checkVisibility?.() ?? true);
    const next = fields.slice(fields.indexOf(field) + 1).find((each) => !each.value);
    if (next) next.focus();
    else this.button.click();
  }

  #typed() {
    const values = read(this.form);
    return this.entries.map(({ key, part, parent, files = {} }, index) => {
      return { key, part, parent, files, values: only(values, (name) => this.names[index].includes(name) || isOwn(name)) };
    });
  }

  async #keep(blobs) {
    this.shown = this.shown.filter((each) => !each.refusal);
    this.changed();
    return succeeds(Promise.all(this.#typed().map((entry) => visits.keep(this.visit.id, entry, blobs))));
  }

  #refusals() {
    const own = this.visit.problems.filter((each) => this.entries.some(({ key }) => key === each.entry));
    return own.map(({ field, message }) => ({ field, message, blocks: true, refusal: true }));
  }

  #slips() {
    if (this.form.elements._running?.value) return [{ field: "", message: say("stopTheTimer"), blocks: true }];
    const typed = this.#typed();
    const others = this.visit.entries.filter((each) => !typed.some(({ key }) => key === each.key));
    const beside = (entry) => ({ ...this.visit, entries: [...others, ...typed.filter((each) => each !== entry)] });
    const found = typed.flatMap((entry) => slips(typed.length > 1 ? beside(entry) : this.visit, { ...entryOf(this.visit, entry.key), ...entry }));
    return found.map((slip) => this.#atItsButton(slip));
  }

  /** Empty fields that a button fills are asked for at that button. */
  #atItsButton(slip) {
    const box = slip.field && this.form.querySelector(`[data-fills~="${slip.field}"]`);
    const isUnused = box && box.dataset.fills.split(" ").every((name) => !this.form.elements[name].value);
    return isUnused ? { ...slip, field: box.id.replace("field-", ""), message: box.dataset.words } : slip;
  }

  /** Marks each field, and lists above the button what has no field. */
  #show(found) {
    this.shown = found;
    const warns = found.length > 0 && found.every((each) => !each.blocks);
    this.button.textContent = say(warns ? "recordAnyway" : (BUTTONS[this.entry.part] ?? "record"));
    if (JSON.stringify(found) === this.marked) return;
    this.marked = JSON.stringify(found);
    for (const box of this.form.querySelectorAll(".field")) {
      const own = found.filter((each) => `field-${each.field}` === box.id);
      mark(box, [...new Set(own.map((each) => each.message))].join(" "), own.every((each) => !each.blocks));
    }
    const list = this.element.querySelector("[data-slips]");
    const homeless = found.filter((each) => !boxOf(this.form, each.field));
    list.replaceChildren(...homeless.map((each) => element("p", { textContent: each.message })));
    Object.assign(list, { hidden: !homeless.length, className: `notice ${warns ? "warning" : "error"}` });
  }

  /** A slip that the server would refuse stops the record. One that only weakens the visit takes a second tap. */
  async #confirm() {
    if (performance.now() - this.openedAt < DOUBLE_TAP) return;
    const found = this.#slips();
    if (found.some((each) => each.blocks) || (found.length && JSON.stringify(found) !== this.marked)) {
      this.#show(found.some((each) => each.blocks) ? found.filter((each) => each.blocks) : found);
      this.openedAt = performance.now();
      const first = this.element.querySelector(".wrong, [data-slips]:not([hidden])");
      first.querySelector("[name]:not([type=hidden]), button")?.focus({ preventScroll: true });
      first.scrollIntoView({ block: "center" });
      return;
    }
    const entries = this.#typed().map((entry) => ({ ...entry, values: only(entry.values, (name) => !isOwn(name)) }));
    if (await succeeds(visits.confirm(this.visit.id, ...entries))) await this.screen.confirmed(this.entry);
  }
}
