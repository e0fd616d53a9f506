// One form of a draft. Every keystroke is saved.
import { isFit, progress } from "./checklist.js";
import { wallTime } from "./clock.js";
import * as drafts from "./drafts.js";
import { addClocks, addLocator, blankForm, fill, mark, mistakeIn, read } from "./forms.js";
import { go, item, joined, make, say, titleOf } from "./page.js";
import { finish } from "./screens.js";

function suggestions(pack, draft, entry) {
  const visit = drafts.visitOf(pack, draft);
  const minute = wallTime(pack).slice(0, 16);
  const alike = draft.entries.filter((each) => each.parent === entry.parent && each.part === entry.part);
  const byPart = {
    site: visit?.confirmed,
    instruments: { adjusted_at: minute },
    source: visit?.source,
    check: { checked_at: minute },
    quiet: { at: minute, close: "on" },
  };
  return byPart[entry.part] ?? { position: String(alike.length + 1) };
}

function offerInstruments(form, pack, values) {
  for (const each of pack.instruments) {
    const name = isFit(each, wallTime(pack)) ? each.name : say("unfitName", each);
    form.elements[each.kind]?.add(new Option(name, each.id));
  }
  for (const kind of ["meter", "calibrator"]) {
    const [field, chosen] = [form.elements[kind], values[kind]]; // it may have left the register since
    if (field && chosen && ![...field.options].some((each) => each.value === chosen)) field.add(new Option(`#${chosen}`, chosen));
  }
}

/** A file input cannot be filled again, so what the phone holds is listed under it. */
function keepFiles(field, held, save) {
  const list = Object.assign(document.createElement("ul"), { className: "kept" });
  field.closest(".field").append(list);
  const show = () =>
    list.replaceChildren(
      ...held.map((file) => {
        const button = Object.assign(document.createElement("button"), { type: "button", className: "link" });
        button.textContent = say("removeFile");
        button.addEventListener("click", () => store(held.filter((each) => each !== file)));
        const line = document.createElement("li");
        line.append(`✓ ${file.name}`, button);
        return line;
      }),
    );
  async function store(files, blobs) {
    if (await save(field.name, (entry) => (entry.files[field.name] = files), blobs)) held = files;
    show();
  }
  field.addEventListener("change", async () => {
    const blobs = Object.fromEntries([...field.files].map((file) => [crypto.randomUUID(), file]));
    const chosen = Object.entries(blobs).map(([id, file]) => ({ id, name: file.name }));
    if (chosen.length) await store(field.multiple ? [...held, ...chosen] : chosen, blobs);
    field.value = "";
  });
  show();
}

function onwards(pack, draft, entry) {
  if (entry.parent || drafts.PLACES.includes(entry.part)) return `#${draft.id}/point/${entry.parent || entry.key}`;
  const later = drafts.FIRST_STEPS.includes(entry.part) ? drafts.FIRST_STEPS.slice(drafts.FIRST_STEPS.indexOf(entry.part) + 1) : [];
  const next = later.find((step) => progress(pack, draft, step) === "todo");
  return next ? drafts.stepAddress(draft, next) : `#${draft.id}`;
}

export function editor(pack, draft, { part, key, parent }) {
  const stored = drafts.entryOf(draft, key);
  const entry = stored ?? { key, part, parent, values: {}, files: {} };
  const content = blankForm(draft, entry);
  const form = content.querySelector("form");
  const problems = draft.problems.filter((problem) => problem.entry === key);
  const point = drafts.entryOf(draft, parent);
  const back = point ? `#${draft.id}/point/${parent}` : draft.quiet && !stored ? "#" : `#${draft.id}`;
  const reported = part === "site" && drafts.visitOf(pack, draft)?.reported_address;
  let status;
  let saving = 0;

  async function save(name, change, blobs) {
    const values = read(form);
    const write = (current) => {
      if (!drafts.entryOf(current, key)) current.entries.push(structuredClone(entry));
      drafts.entryOf(current, key).values = values;
      change?.(drafts.entryOf(current, key));
      current.problems = current.problems.filter((each) => each.entry !== key || (each.field && each.field !== name));
    };
    saving += 1;
    status.textContent = say("saving");
    const saved = await drafts.edit(draft.id, write, blobs).then(() => true, () => false);
    saving -= 1;
    document.getElementById("unsaved").hidden = saved;
    if (!saving) status.textContent = saved ? say("saved") : "";
    return saved;
  }

  offerInstruments(form, pack, entry.values);
  fill(form, stored ? stored.values : suggestions(pack, draft, entry));
  addClocks(form, pack);
  if (!drafts.visitOf(pack, draft)?.mapped) addLocator(form);
  for (const field of form.querySelectorAll("[name]")) {
    if (field.type === "file") keepFiles(field, entry.files[field.name] ?? [], save);
    else if (mistakeIn(pack, field, field.value)) mark(field, mistakeIn(pack, field, field.value));
  }
  for (const problem of problems) {
    const field = [...form.elements].find((each) => problem.field && each.name === problem.field);
    if (field) mark(field, problem.message);
  }
  form.addEventListener("input", ({ target }) => target.type === "file" || save(target.name));
  form.addEventListener("change", ({ target }) => mark(target, mistakeIn(pack, target, target.value)));
  // The picker sets both coordinates, and announces only the latitude.
  form.addEventListener("pin", () => {
    for (const name of ["lat", "lon"]) mark(form.elements[name], "");
    save("lon");
  });
  form.addEventListener("submit", (event) => event.preventDefault());

  const made = make("editor", {
    back: { href: back, text: point ? drafts.labelOf(draft, point) : drafts.nameOf(pack, draft) },
    title: titleOf(part),
    notice: reported && say("resident", { words: reported }),
    refused: problems.length > 0,
    problems: problems.map((problem) => item(joined(problem.label, problem.message))),
    form: content,
    remove: !draft.quiet && (stored || !drafts.STEPS.includes(part)) &&
      (() => confirm(say("remove")) && drafts.removeEntry(draft.id, key).then(() => go(back))),
    next: !draft.quiet && (() => go(onwards(pack, draft, entry))),
    record: draft.quiet && (async () => (await save()) && finish(draft)),
  });
  status = made.querySelector("[data-saved]");
  return made;
}
