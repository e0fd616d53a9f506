// Builds a card's form: the fields of the server's blank forms, in the places that measuring.html gives them.
import { make } from "../offline/page.js";
import { KIT, PLACES, entryOf, soundOf } from "./entries.js";
import { boxOf, element } from "./fields.js";
import { partOf } from "./gathered.js";

function layoutOf(part) {
  if (KIT.includes(part)) return "kit";
  if (PLACES.includes(part)) return part === "room" ? "room" : "outdoors";
  if (part.endsWith("-file") || part === "recording") return "files";
  return soundOf(part) ? "reading" : part;
}

/** The latitude stands for the whole picker, with its map. */
const pieceOf = (form, name) => (name === "lat" ? form.querySelector("[data-picker]") : boxOf(form, name));

/** Returns the form, and for each entry the names of its fields. A field with no place of its own joins the rest. */
export function buildForm(visit, entries) {
  const blanks = entries.map((entry) => make(`part-${partOf(visit, entry)}`).querySelector("form"));
  const layout = document.getElementById(`layout-${layoutOf(entries[0].part)}`);
  if (entryOf(visit, entries[0].parent)?.part !== "room") boxOf(blanks[0], "position")?.remove();
  if (!entries[0].photo) boxOf(blanks[0], "remove_photo")?.remove();
  const names = blanks.map((blank) => [...blank.elements].map((field) => field.name).filter(Boolean));
  if (!layout) return [Object.assign(blanks[0], { className: "" }), names];

  const form = element("form", { noValidate: true, autocomplete: "off" });
  form.append(layout.content.cloneNode(true));
  for (const place of form.querySelectorAll("[data-fields]")) {
    for (const name of place.dataset.fields.split(" ")) place.append(...blanks.map((blank) => pieceOf(blank, name)).filter(Boolean));
  }
  const rest = form.querySelector("[data-rest]") ?? form;
  for (const blank of blanks) rest.append(...blank.querySelectorAll(".field, input[hidden]"));
  for (const fold of form.querySelectorAll("details:has([data-rest])")) if (!fold.querySelector("[name]")) fold.remove();
  return [form, names];
}
