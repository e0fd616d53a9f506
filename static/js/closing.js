// Holds back a visit's signature while this phone has entries of it that the server lacks.
import { news } from "./offline/sync.js";
import { listRecords } from "./offline/visits.js";

let behind = false;

/** The draft that holds unsent entries of this visit. One that has never been sent knows only its case. */
async function unsentDraft({ inspection, case: ofCase }) {
  const records = await listRecords().catch(() => []); // a browser that can store nothing holds nothing
  const isThisVisit = (each) => (each.inspection ? each.inspection === Number(inspection) : each.case === Number(ofCase));
  return records.find((each) => each.unsent && !each.part && isThisVisit(each));
}

async function check() {
  const form = document.querySelector("#sign[data-inspection]");
  if (!form) return;
  const draft = await unsentDraft(form.dataset);
  behind ||= Boolean(draft);
  if (draft) form.querySelector("#unsent a").hash = `draft=${draft.id}`;
  form.querySelector("#unsent").hidden = !behind;
  form.querySelector(".actions button").disabled = behind;
  delete form.dataset.unchecked;
  if (behind && !draft) await showNewResult();
}

/** The entries have arrived, so the result on the screen is no longer the visit's. */
async function showNewResult() {
  try {
    const response = await fetch(location.href);
    if (response.redirected) return location.replace(location.href);
    if (!response.ok) throw new Error("The server is away.");
    const page = await pageIn(response);
    if (!behind) return;
    behind = false;
    showPage(page);
  } catch {
    setTimeout(check, 3000);
  }
}

// A disabled button stops a tap, and this stops the keyboard and the retries of needs-signal.js.
document.addEventListener(
  "submit",
  (event) => event.target.id === "sign" && (behind || "unchecked" in event.target.dataset) && event.preventDefault(),
  { capture: true },
);
news.addEventListener("message", check);
for (const change of ["page:shown", "visibilitychange"]) document.addEventListener(change, check);
addEventListener("pageshow", check);
check();
