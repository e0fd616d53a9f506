// The start and stop timer of a reading. Its state is in the form's fields, so it runs on through a reload.
import { secondsBetween, wallTime } from "../offline/clock.js";
import { say } from "../offline/page.js";
import { element, type, unfold } from "./fields.js";

/** The two clocks may differ by this many seconds, as the times are whole ones. */
const SLACK = 3;
/** The standard sets no least time (7.4), so a reading under this many seconds is only questioned. */
const SHORT = 30;

export const lengthOf = (values) => 60 * Number(values.minutes || 0) + Number((values.seconds || "0").replace(",", "."));

export const asClock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

export function addTimer({ form, pack, signal }) {
  const timer = form.querySelector("[data-timer]");
  if (!timer) return;
  const [face, start, stop, again] = ["[role=timer]", "[data-start]", "[data-stop]", "[data-again]"].map((each) => timer.querySelector(each));
  const { started_at: started, minutes, seconds, _running: running } = form.elements;
  const elapsed = () => secondsBetween(started.value, wallTime(pack));
  const changedClock = element("p", { className: "notice warning", role: "alert", textContent: say("clockChanged") });
  const short = element("p", { className: "notice warning", role: "status", textContent: say("shortReading"), hidden: true });
  timer.after(short);
  let awake;
  /** The start by the page's own clock, which nobody can set, and which may stand still while the page is hidden. */
  let own = null;

  function clockHasChanged(length) {
    const gained = own ? length - (performance.now() - own.start) / 1000 : 0;
    return length < 0 || gained < -SLACK || (gained > SLACK && !own.wasHidden);
  }

  function show() {
    const length = running.value ? elapsed() : lengthOf({ minutes: minutes.value, seconds: seconds.value });
    face.textContent = asClock(length > 0 ? length : 0);
    timer.classList.toggle("running", Boolean(running.value));
    [start.hidden, stop.hidden, again.hidden] = [Boolean(running.value || length), !running.value, Boolean(running.value || !length)];
    short.hidden = Boolean(running.value) || !(length > 0 && length < SHORT);
    stop.disabled = !(length >= 1 || length < 0); // a double tap on Start is no reading
  }

  async function begin() {
    type(form, { started_at: wallTime(pack), minutes: "", seconds: "", _running: "yes" });
    own = { start: performance.now() };
    changedClock.remove();
    stop.focus({ preventScroll: true });
    awake = await navigator.wakeLock?.request("screen").catch(() => null);
  }

  start.addEventListener("click", begin);
  again.addEventListener("click", () => confirm(again.dataset.again) && begin());
  stop.addEventListener("click", () => {
    const length = elapsed();
    awake?.release();
    if (clockHasChanged(length)) {
      type(form, { _running: "" });
      timer.after(changedClock);
      return unfold(minutes);
    }
    type(form, { minutes: String(Math.floor(length / 60)), seconds: String(length % 60), _running: "" });
    form.elements.laeq.focus();
  });
  form.addEventListener("input", ({ target }) => {
    if ([minutes, seconds].includes(target) && target.value) running.value = ""; // a typed duration ends the timer
    if (target === started) own = null;
    show();
  });
  document.addEventListener("visibilitychange", () => own && (own.wasHidden = true), { signal });
  const ticking = setInterval(show, 250);
  signal.addEventListener("abort", () => {
    clearInterval(ticking);
    awake?.release();
  });
  show();
}
