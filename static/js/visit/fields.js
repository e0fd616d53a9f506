// Reads, fills and marks the fields of the server's own forms.
import { shown, wallTime } from "../offline/clock.js";
import { joined, say } from "../offline/page.js";
import { newId } from "../offline/visits.js";

export const element = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);

export const read = (form) => Object.fromEntries([...new FormData(form)].filter(([, value]) => typeof value === "string"));

export function fill(form, values) {
  for (const field of form.elements) {
    const value = values[field.name];
    if (value === undefined || field.type === "file") continue;
    if (field.type === "checkbox") field.checked = !["", "False", "false"].includes(value);
    else if (field.type === "radio") field.checked = field.value === value;
    else field.value = value;
  }
}

/** Fills fields as if they had been typed, so that they are kept and all that depends on them follows. */
export function type(form, values) {
  fill(form, values);
  for (const field of form.elements) {
    if (field.name in values) for (const kind of ["input", "change"]) field.dispatchEvent(new Event(kind, { bubbles: true }));
  }
}

export const boxOf = (form, name) => form.querySelector(`[id="field-${name}"]`);

export function unfold(inside) {
  for (let fold = inside.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

/** The words of a field's label, without "(optional)". */
function labelIn(box) {
  const words = [...box.querySelector("legend, label").childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
  return words.map((node) => node.data).join("").trim();
}

/** Shows what is wrong with a field, or with no message takes that away. A `warning` does not stop the record. */
export function mark(box, message, warning = false) {
  box.querySelector(".errorlist")?.remove();
  box.classList.toggle("wrong", Boolean(message));
  box.classList.toggle("doubtful", Boolean(message) && warning);
  for (const field of box.querySelectorAll("[name]")) field.setAttribute("aria-invalid", Boolean(message) && !warning);
  if (!message) return;
  box.append(element("p", { className: "errorlist", textContent: message, role: "alert" }));
  unfold(box);
}

/** What a field holds, in the words that the form shows for it. */
export function answerIn(form, name) {
  const field = form.elements[name];
  if (!field?.value) return "";
  if (field instanceof RadioNodeList) return [...field].find((each) => each.checked).closest("label").textContent.trim();
  if (field.type === "checkbox") return field.checked ? labelIn(boxOf(form, name)) : "";
  if (field.type === "datetime-local") return shown(field.value) + field.value.slice(16);
  if (field.matches("input.short")) return `${labelIn(boxOf(form, name))}: ${field.value}`;
  return field.selectedOptions?.[0].textContent ?? field.value;
}

/** A fold that holds answers repeats them in its summary, so that nothing is confirmed unseen. */
export function showAnswers(form) {
  for (const summary of form.querySelectorAll("[data-answers]")) {
    summary.textContent = joined(...summary.dataset.answers.split(" ").map((name) => answerIn(form, name)));
  }
}

export function addClocks(form, pack) {
  for (const button of form.querySelectorAll("[data-now]")) {
    const field = button.parentElement.querySelector("input");
    button.hidden = false;
    button.addEventListener("click", () => type(form, { [field.name]: wallTime(pack).slice(0, field.step ? 19 : 16) }));
  }
}

/** A file input cannot be filled again, so what the phone holds is listed under it. `store` resolves to whether it could. */
export function keepFiles(field, held, store) {
  const list = element("ul", { className: "kept" });
  field.after(list);
  function line(file) {
    const button = element("button", { type: "button", className: "link", textContent: say("remove") });
    button.addEventListener("click", () => hold(held.filter((each) => each !== file)));
    const made = element("li", { textContent: `✓ ${file.name}` });
    made.append(button);
    return made;
  }
  async function hold(files, blobs) {
    if (await store(files, blobs)) held = files;
    list.replaceChildren(...held.map(line));
  }
  field.addEventListener("change", async () => {
    const picked = [...field.files].map((file) => [newId(), file]);
    const chosen = picked.map(([id, { name, size, type: kind }]) => ({ id, name, size, type: kind }));
    if (chosen.length) await hold(field.multiple ? [...held, ...chosen] : chosen, Object.fromEntries(picked));
    field.value = "";
  });
  list.replaceChildren(...held.map(line));
}
