// Service at the door. It is kept on the phone and sent from there, so the screen is the same with or without a signal.
import { wallTime } from "../offline/clock.js";
import { news } from "../offline/sync.js";
import { erase, record } from "../offline/visits.js";
import { problemsOf } from "./checks.js";
import { keptServices } from "./kept.js";
import { signaturePad } from "./pad.js";
import { offerSharing } from "./sharing.js";

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const given = JSON.parse(one("#given").textContent);
const clock = { skew: given.now - Date.now(), utc_offset: given.utc_offset };
const [form, handOver] = [one("#service"), one("#hand-over")];

/** Shows what belongs to this way of service, and the deadline that follows from its day. */
function describe({ how, at }) {
  for (const part of all("[data-how]")) part.hidden = part.dataset.how !== how;
  const days = given.days[at.slice(0, 10)];
  for (const slot of all("[data-day]")) {
    slot.textContent = days?.[slot.dataset.day] ?? "";
    slot.parentElement.hidden = !days;
  }
}

/** Puts each problem beside its field, or else above the button, and goes to the first. */
function showProblems(problems) {
  for (const old of form.querySelectorAll(".wrong")) forgive(old);
  const general = one("[data-problem]");
  const boxOf = ({ field }) => field && one(`#field-${field}`);
  general.textContent = problems.filter((each) => !boxOf(each)).map((each) => each.message).join(" ");
  general.hidden = !general.textContent;
  for (const problem of problems.filter(boxOf)) {
    const box = boxOf(problem);
    const words = { className: "errorlist", id: `${problem.field}-problem`, textContent: problem.message };
    box.firstElementChild.after(Object.assign(document.createElement("p"), words));
    box.classList.add("wrong");
    box.closest("details")?.setAttribute("open", "");
    controlIn(box).setAttribute("aria-describedby", words.id);
  }
  if (problems.length) (one(".wrong") ? controlIn(one(".wrong")) : general).focus();
}

const controlIn = (box) => box.querySelector("input") ?? box;

function forgive(box) {
  box.classList.remove("wrong", "answered");
  box.querySelector(".errorlist").remove();
  controlIn(box).removeAttribute("aria-describedby");
}

function takeService() {
  const { signature, how } = form.elements;
  const redraw = signaturePad(one(".pad"), signature, given.most_points);
  /** The phone's record of this service. */
  let kept = null;
  /** When a refused record was made. It is sent again with that time, unless it is changed. */
  let madeAt = "";
  /** The records that were sent before the page opened. It has this form, so their service has been undone. */
  let undone;
  let busy = false;

  function fill(values) {
    form.reset();
    signature.value = "";
    for (const [name, value] of Object.entries(values)) {
      const field = form.elements[name];
      if (field) field[field.type === "checkbox" ? "checked" : "value"] = value;
    }
    redraw();
  }

  function showServed(values) {
    describe(values);
    fill({}); // the recipient looks at the phone next, and must not find the witnesses
    form.hidden = true;
    handOver.hidden = one("[data-once-served]").hidden = false;
    scrollTo(0, 0);
    handOver.querySelector("h2").focus({ preventScroll: true });
    handOver.querySelector(".scan").scrollIntoView({ block: "nearest" }); // large text pushes it off the first screen
  }

  function showRefused({ values, problems }) {
    fill(values);
    describe(values);
    one("#witnesses").open = values.how !== "refused"; // the recipient may be looking at this moment
    madeAt = problems.some((each) => each.field === "at") ? "" : values.at;
    form.hidden = false;
    handOver.hidden = one("[data-once-served]").hidden = true;
    showProblems(problems);
  }

  /** Follows the phone's record, which another tab may have made, and which may be sent or refused at any time. */
  async function follow() {
    const records = await keptServices();
    undone ??= records.filter((each) => each.sent).map((each) => each.id);
    const [before, found] = [kept, records.find((each) => !undone.includes(each.id))];
    if (busy || !found) return;
    kept = found;
    const isRefused = (each) => each?.problems.length > 0;
    if (isRefused(found) && !isRefused(before)) showRefused(found);
    else if (!isRefused(found) && !form.hidden) showServed(found.values);
    showDelivery(found.sent);
  }

  async function submit() {
    const typed = Object.fromEntries(new FormData(form));
    const values = { ...typed, at: madeAt || wallTime(clock) };
    const slips = problemsOf(values, given);
    showProblems(slips);
    if (slips.length) return;
    const made = await record({ case: given.case, ticket: given.ticket, part: "service", values });
    if (made.problems.length) {
      // The form still has it all. Only a service that was once taken as done is worth keeping on the phone.
      if (kept) kept = made;
      else await erase(made.id);
      return showProblems(made.problems);
    }
    kept = made;
    showDelivery(made.sent);
    showServed(values);
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = form.ariaBusy = true;
    await submit().catch(() => showProblems([{ message: form.dataset.trouble }]));
    busy = form.ariaBusy = false;
    refresh();
  });
  form.addEventListener("input", ({ target }) => {
    madeAt = "";
    describe({ how: how.value, at: wallTime(clock) });
    if (target === signature || target.name === "cannot_sign") one("#field-signature.wrong")?.classList.add("answered");
    else if (target.closest(".wrong")) forgive(target.closest(".wrong"));
  });
  one("[data-clear]").addEventListener("click", () => {
    signature.value = "";
    redraw();
  });

  const refresh = () => follow().catch(() => {}); // a phone that can keep nothing says so at the button
  describe({ how: how.value, at: wallTime(clock) });
  news.addEventListener("message", refresh);
  refresh();
}

function showDelivery(sent) {
  one("[data-sent]").hidden = !sent;
  one("[data-kept]").hidden = sent;
}

// A swipe from the screen's edge means Back, and the page before this one is for staff alone. So the first Back after
// a touch stays here.
addEventListener("pointerup", () => history.state?.atTheDoor || history.pushState({ atTheDoor: true }, ""));

one("[data-print]").addEventListener("click", () => print());
offerSharing(one("[data-share]"), one("[data-link]"), given.pdf);
if (form) takeService();
