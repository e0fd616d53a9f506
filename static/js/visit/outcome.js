// Says what became of a "Nothing heard", with its Undo, on the page to which the inspector comes back.
import { news } from "../offline/sync.js";
import { erase, listRecords, remove, settle } from "../offline/visits.js";

const KEY = "nothing-heard";

/** The next page of this tab tells of the record. */
export const tellOf = (id) => sessionStorage.setItem(KEY, id);

/** The server is told even of a record that seems unsent, as only its reply may have been lost. */
export async function undo({ id, sync, typing }) {
  if (typing || sync === "refused") return erase(id);
  await remove(id, "quiet");
  if ((await settle(id)) && location.pathname.startsWith("/staff/")) {
    tellOf(id);
    location.reload();
  }
}

export const isWithdrawn = (record) => !record.typing && !record.values.at;

export async function showOutcome(signal) {
  const [notice, id] = [document.querySelector("[data-outcome]"), sessionStorage.getItem(KEY)];
  if (!notice || !id) return;
  sessionStorage.removeItem(KEY);
  const [words, button] = notice.children;
  async function draw() {
    const record = (await listRecords()).find((each) => each.id === id);
    notice.hidden = !record || record.problems.length > 0;
    if (notice.hidden) return;
    const { noted, kept, undone } = notice.dataset;
    const site = document.querySelector(`[data-case="${record.case}"] .stop-name a`)?.textContent ?? record.name;
    button.hidden = isWithdrawn(record);
    words.textContent = button.hidden ? undone : `${noted.replace("{site}", () => site)} ${record.unsent ? kept : record.said}`;
    button.onclick = () => undo(record);
  }
  news.addEventListener("message", draw, { signal });
  await draw();
}

if (location.pathname.startsWith("/staff/")) showOutcome();
