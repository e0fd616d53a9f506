// The server's own forms, adapted to a phone with no signal.
import { secondsBetween, wallTime } from "./clock.js";
import { entryOf } from "./drafts.js";
import { make, say } from "./page.js";

const CLOCK_SLACK_SECONDS = 600;

/** A reading asks for the microphone's position only in a room, and there maybe for octaves. */
export function blankForm(draft, entry) {
  const point = entryOf(draft, entry.parent);
  const inRoom = point?.part === "room";
  const octaves = inRoom && point.values.transmission !== "air" && document.getElementById(`part-${entry.part}-octaves`);
  const made = make(octaves ? octaves.id : `part-${entry.part}`);
  if (!inRoom) made.querySelector("#field-position")?.remove();
  return made;
}

/** A slip that is best caught on the spot. The server checks everything again. */
export function mistakeIn(pack, field, typed = "") {
  if (!typed.trim()) return "";
  if (field.type === "datetime-local") return secondsBetween(wallTime(pack), typed) > CLOCK_SLACK_SECONDS ? say("future") : "";
  if (!field.dataset.number) return "";
  const [lowest, highest, places] = JSON.parse(field.dataset.number);
  const text = typed.trim().replace("−", "-").replace(",", ".");
  const match = /^[+-]?\d{1,9}(?:\.(\d+))?$/.exec(text);
  if (!match || (match[1] ?? "").length > places) return say("number");
  const local = (number) => number.toLocaleString(document.documentElement.lang, { useGrouping: false });
  return Number(text) < lowest || Number(text) > highest ? say("range", { lowest: local(lowest), highest: local(highest) }) : "";
}

export function mark(field, message) {
  const box = field.closest(".field");
  box.querySelector(".errorlist")?.remove();
  box.classList.toggle("wrong", Boolean(message));
  field.setAttribute("aria-invalid", Boolean(message));
  if (!message) return;
  const error = Object.assign(document.createElement("p"), { className: "errorlist", textContent: message, role: "alert" });
  box.append(error);
  box.closest("details")?.setAttribute("open", "");
}

export const read = (form) =>
  Object.fromEntries([...new FormData(form)].filter(([, value]) => typeof value === "string"));

export function fill(form, values) {
  for (const field of form.elements) {
    const value = values[field.name];
    if (value === undefined || field.type === "file") continue;
    const blank = field.value;
    if (["radio", "checkbox"].includes(field.type)) field.checked = field.value === value;
    else field.value = value;
    if (field.value !== blank) field.closest("details")?.setAttribute("open", "");
  }
}

function set(form, values) {
  for (const [name, value] of Object.entries(values)) {
    const field = form.elements[name];
    if (!field) continue;
    field.value = value;
    for (const kind of ["input", "change"]) field.dispatchEvent(new Event(kind, { bubbles: true }));
  }
}

export function addClocks(form, pack) {
  for (const button of form.querySelectorAll("[data-now]")) {
    const field = button.parentElement.querySelector("input");
    button.hidden = false;
    button.addEventListener("click", () => set(form, { [field.name]: wallTime(pack).slice(0, field.step ? 19 : 16) }));
  }
}

/** Stands for the picker where the phone has no map. GPS needs no signal, but takes longer without one. */
export function addLocator(form) {
  const picker = form.querySelector("[data-picker] .picker");
  if (!picker) return;
  const made = make("locator");
  const [button, status] = made.querySelectorAll("button, [role=status]");
  const found = ({ coords }) => {
    const error = Math.ceil(coords.accuracy);
    set(form, { lat: coords.latitude.toFixed(6), lon: coords.longitude.toFixed(6), position_error: error });
    status.textContent = `${button.dataset.found} ${error}`;
  };
  button.addEventListener("click", () => {
    status.textContent = button.dataset.waiting;
    const failed = () => (status.textContent = button.dataset.failed);
    navigator.geolocation.getCurrentPosition(found, failed, { enableHighAccuracy: true, timeout: 90_000 });
  });
  picker.replaceWith(made);
}
