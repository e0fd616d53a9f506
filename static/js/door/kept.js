// The phone's own records of this notice's service. One that the server refused can be deleted here, whatever has
// become of the notice.
import { news } from "../offline/sync.js";
import { erase, listRecords } from "../offline/visits.js";

const box = document.getElementById("refused");

/** Newest first. */
export async function keptServices() {
  const records = await listRecords(Number(box.dataset.owner));
  return records.filter((each) => each.part === "service" && each.values.notice === box.dataset.notice);
}

async function show() {
  const refused = (await keptServices().catch(() => [])).find((each) => each.problems.length);
  box.hidden = !refused;
  if (!refused) return;
  box.querySelector("[data-why]").textContent = refused.problems.map((each) => each.message).join(" ");
  box.querySelector("button").onclick = () => erase(refused.id);
  if (!document.getElementById("service")) box.closest("details").open = true;
}

news.addEventListener("message", show);
show();
