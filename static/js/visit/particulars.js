// What is particular to one card: the kit, the site's quotation, the method, the limit, and the final check's time.
import { secondsBetween, wallTime } from "../offline/clock.js";
import { say } from "../offline/page.js";
import { PLACES, entryOf, valuesOf, within } from "./entries.js";
import { boxOf, element, fill, read, type, unfold } from "./fields.js";
import { isFromNotes } from "./from-notes.js";
import { areaQuestion, limitAt } from "./limits.js";
import { rules } from "./rules.js";
import { lengthOf } from "./timer.js";

/** A final check that is typed later than this after the last reading is being copied from notes. */
const JUST_MEASURED_SECONDS = 3600;

/** Lists the instruments, and any that was chosen and has left the register since. */
export function offerInstruments(form, pack, values) {
  const today = wallTime(pack).slice(0, 10);
  for (const each of pack.instruments) {
    const fit = !each.unfit_on.includes(today);
    const option = new Option(fit ? each.name : say("unfitToday", each), each.id);
    option.dataset.fit = fit;
    form.elements[each.kind]?.add(option);
  }
  for (const kind of ["meter", "calibrator"]) {
    const [field, chosen] = [form.elements[kind], values[kind]];
    if (field && chosen && ![...field.options].some((each) => each.value === chosen)) field.add(new Option(`#${chosen}`, chosen));
  }
}

/** Runs `show` now, and whenever the card's answers or the visit change. */
function always(form, show) {
  form.addEventListener("changed", show);
  show();
}

/** What was remembered of one instrument, or seen on another night, is asked for again when that changes. */
function forgetWhatNoLongerHolds({ form, visit, entry }) {
  const { meter, calibrator, adjusted_to: level, adjusted_at: adjustedAt } = form.elements;
  const remembered = !entry.recorded && visit.pack.kit?.adjusted_to;
  let seenAt = entry.recorded && !visit.view?.correcting && adjustedAt.value;
  form.addEventListener("change", ({ target }) => {
    const isOther = [meter, calibrator].includes(target) && target.value !== visit.pack.kit?.[target.name];
    if (isOther && remembered && level.value === remembered) type(form, { adjusted_to: "" });
    if (isOther && !entry.recorded && target === meter && visit.pack.kit?.extension_cable) type(form, { extension_cable: "" });
    if (target !== adjustedAt || !seenAt || !(secondsBetween(seenAt, adjustedAt.value) > rules.seconds.pause)) return;
    seenAt = "";
    type(form, { precipitation: "", strong_wind: "", wind_speed: "", temperature: "", humidity: "", weather_justification: "" });
  });
}

function kit(card) {
  const { form, pack } = card;
  forgetWhatNoLongerHolds(card);
  const { meter, calibrator, windscreen, adjusted_at: adjustedAt, precipitation, strong_wind: wind } = form.elements;
  const [adjusted, tick] = ["[data-adjusted]", "[data-kit]"].map((each) => form.querySelector(each));
  if (!(meter.value && calibrator.value && windscreen.value)) unfold(meter);
  adjusted.addEventListener("click", () => type(form, { adjusted_at: wallTime(pack).slice(0, 16) }));
  always(form, () => {
    adjusted.hidden = Boolean(adjustedAt.value);
    // A level that is not the remembered one needs the help that says where it comes from.
    adjusted.closest(".level").classList.toggle("brief", form.elements.adjusted_to.value === pack.kit?.adjusted_to);
    tick.textContent = windscreen.value && say(windscreen.value === "True" ? "windscreenOn" : "windscreenOff");
    if (wind.checked || !["", "none"].includes(precipitation.value)) unfold(form.elements.weather_justification);
  });
}

function site({ form, visit }) {
  const { reported_address: quote, site_warning: warning } = visit.stop ?? {};
  const [quoted, warned] = ["[data-quote]", "[data-warning]"].map((each) => form.querySelector(each));
  quoted.textContent = quote;
  quoted.parentElement.hidden = !quote;
  const [picker, coordinates] = ["[data-picker]", "[data-coordinates]"].map((each) => form.querySelector(each));
  coordinates.append(picker.querySelector(".two"));
  picker.append(coordinates);
  Object.assign(warned, { textContent: warning ?? "", hidden: !warning });
}

function source({ form }) {
  const { source_kind: kind, tone_perceived: tone, impulses_perceived: impulses } = form.elements;
  if (!kind.value) unfold(kind[0]);
  form.addEventListener("change", ({ target }) => {
    const heard = [tone.value, impulses.value].includes("True");
    if (heard && target.name?.endsWith("_perceived")) type(form, { method: "detailed" }); // 9.5.1
  });
}

function point(card) {
  const { form } = card;
  const why = form.querySelector("[data-area-question]");
  always(form, () => {
    const question = areaQuestion(card.visit, { ...card.entry, values: read(form) });
    why.textContent = question.ask ? question.why : "";
    // A first, rough fix often lies near another zone, so the question goes when a better one comes.
    if (question.ask !== ("asked" in why.dataset) && !form.elements.area_type.value) why.closest("details").open = question.ask;
    why.toggleAttribute("data-asked", question.ask);
  });
}

function reading(card) {
  const { form, visit, entry, pack } = card;
  const [figure, notes] = ["[data-limit]", "[data-limit-notes]"].map((each) => form.querySelector(each));
  const byBands = form.elements.bands.required;
  if (byBands || (valuesOf(visit, "source").method === "detailed" && entry.part === "total")) {
    form.querySelector("[data-detailed]").append(...[...(byBands ? [] : ["lafmax"]), "bands", "weighting"].map((name) => boxOf(form, name)));
  }
  always(form, () => {
    const wall = form.elements.started_at.value || (!isFromNotes(card.visit) && wallTime(pack));
    const limit = wall ? limitAt(card.visit, entryOf(card.visit, entry.parent), wall) : null;
    figure.parentElement.hidden = !limit;
    figure.textContent = limit?.text ?? "";
    notes.textContent = limit?.more.join(" ") ?? "";
  });
}

/** The time of the final check is when its level is typed, unless the readings are long past. */
function check({ form, visit, pack }) {
  const { read_after: level, checked_at: checkedAt } = form.elements;
  const ages = visit.entries.map(({ values }) => secondsBetween(values.started_at ?? values.adjusted_at, wallTime(pack)) - lengthOf(values));
  const justMeasured = !visit.view?.correcting && ages.some((age) => age < JUST_MEASURED_SECONDS);
  let byHand = Boolean(checkedAt.value) && !visit.entries.some(({ values }) => secondsBetween(checkedAt.value, values.started_at) > 0);
  if (!justMeasured) return unfold(checkedAt);
  checkedAt.addEventListener("input", () => (byHand = true));
  level.addEventListener("input", () => byHand || fill(form, { checked_at: wallTime(pack).slice(0, 16) }));
}

function photo({ form, entry }) {
  if (entry.photo) form.prepend(element("img", { src: entry.photo, alt: "", className: "taken" }));
}

/** The windows' state decides how a room is judged, so each of its readings repeats it. Only the first gives the distances. */
function windows({ form, visit, entry }) {
  const [notice, room] = [form.querySelector("[data-windows]"), entryOf(visit, entry.parent)];
  if (!notice || room.part !== "room") return;
  const words = [say(room.values.transmission === "air" ? "openWindows" : "closeWindows")];
  if (!within(visit, room).some((each) => each.recorded)) words.push(say("spreadPositions"));
  Object.assign(notice, { textContent: words.join(" "), hidden: false });
}

const BY_PART = { instruments: kit, site, source, total: reading, residual: reading, check, photo };

export function addParticulars(card) {
  windows(card);
  (PLACES.includes(card.entry.part) ? point : BY_PART[card.entry.part])?.(card);
}
