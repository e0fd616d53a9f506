// A draft is a list of entries, each one form as it was typed.
import { say } from "./page.js";
import { addDraft, changeDraft } from "./store.js";

export const FIRST_STEPS = ["site", "instruments", "weather", "source"];
export const STEPS = [...FIRST_STEPS, "check"];
export const PLACES = ["ground", "facade", "room"];

export const entryOf = (draft, key) => draft.entries.find((entry) => entry.key === key);
export const valuesOf = (draft, key) => entryOf(draft, key)?.values ?? {};
export const pointsOf = (draft) => draft.entries.filter((entry) => PLACES.includes(entry.part));
export const within = (draft, point) => draft.entries.filter((entry) => entry.parent === point.key);
export const labelOf = (draft, point) => `P${pointsOf(draft).indexOf(point) + 1}`;
export const visitOf = (pack, draft) => pack.visits.find((visit) => visit.case === draft.case);
export const addressOf = (draft, entry) => `#${draft.id}/${entry.part}/${entry.key}/${entry.parent}`;
export const stepAddress = (draft, part) => addressOf(draft, { part, key: part, parent: "" });

/** A draft copies nothing from the pack but numbers, as it outlives a logout. */
export async function begin(pack, visit, quiet) {
  const draft = { format: 1, id: crypto.randomUUID(), owner: pack.owner, case: visit.case, site: visit.site };
  Object.assign(draft, { site_version: visit.site_version, ticket: visit.ticket, quiet, state: "open", entries: [], problems: [], accepted: [] });
  await addDraft(draft);
  navigator.storage?.persist?.();
  return draft;
}

export function nameOf(pack, draft) {
  const site = entryOf(draft, "site")?.values ?? {};
  const visit = visitOf(pack, draft);
  return site.name || site.address || (visit && placeOf(visit)) || say("case", { id: draft.case });
}

export const placeOf = (visit) => visit.confirmed?.name || visit.confirmed?.address || visit.reported_address;

export function stateOf(draft) {
  if (draft.state === "open") return draft.problems.length ? "refused" : "open";
  return draft.state === "ready" ? draft.delay || "ready" : "sent";
}

/** Fails if another tab has sent or deleted the draft, so that nothing typed is dropped in silence. */
export async function edit(id, change, blobs) {
  let open = false;
  await changeDraft(id, (draft) => (open = draft.state === "open") && change(draft), blobs);
  if (!open) throw new Error("The draft is no longer open.");
}

export const removeEntry = (id, key) =>
  edit(id, (draft) => {
    draft.entries = draft.entries.filter((entry) => entry.key !== key && entry.parent !== key);
    draft.problems = draft.problems.filter((problem) => !problem.entry || entryOf(draft, problem.entry));
  });
