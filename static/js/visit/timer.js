// The start and stop timer of a reading. Its state is in the form's fields, so it runs on through a reload.
import { secondsBetween, wallTime } from "../offline/clock.js";
import { type } from "./fields.js";

export const lengthOf = (values) => 60 * Number(values.minutes || 0) + Number((values.seconds || "0").replace(",", "."));

export const asClock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

export function addTimer({ form, pack, signal }) {
  const timer = form.querySelector("[data-timer]");
  if (!timer) return;
  const [face, start, stop, again] = ["[role=timer]", "[data-start]", "[data-stop]", "[data-again]"].map((each) => timer.querySelector(each));
  const { started_at: started, minutes, seconds, _running: running } = form.elements;
  const elapsed = () => secondsBetween(started.value, wallTime(pack));
  let awake;

  function show() {
    const length = running.value ? elapsed() : lengthOf({ minutes: minutes.value, seconds: seconds.value });
    face.textContent = asClock(length > 0 ? length : 0);
    timer.classList.toggle("running", Boolean(running.value));
    [start.hidden, stop.hidden, again.hidden] = [Boolean(running.value || length), !running.value, Boolean(running.value || !length)];
    stop.disabled = !(length >= 1); // a double tap on Start is no reading
  }

  async function begin() {
    type(form, { started_at: wallTime(pack), minutes: "", seconds: "", _running: "yes" });
    stop.focus({ preventScroll: true });
    awake = await navigator.wakeLock?.request("screen").catch(() => null);
  }

  start.addEventListener("click", begin);
  again.addEventListener("click", () => confirm(again.dataset.again) && begin());
  stop.addEventListener("click", () => {
    const length = elapsed();
    type(form, { minutes: String(Math.floor(length / 60)), seconds: String(length % 60), _running: "" });
    awake?.release();
    form.elements.laeq.focus();
  });
  form.addEventListener("input", ({ target }) => {
    if ([minutes, seconds].includes(target) && target.value) running.value = ""; // a typed duration ends the timer
    show();
  });
  const ticking = setInterval(show, 250);
  signal.addEventListener("abort", () => {
    clearInterval(ticking);
    awake?.release();
  });
  show();
}
