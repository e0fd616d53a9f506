// Says what became of a "Nothing heard", with its Undo, on the page to which the inspector comes back.
import { news } from "../offline/sync.js";
import { erase, listRecords, remove } from "../offline/visits.js";

const KEY = "nothing-heard";

/** The next page of this tab tells of the record. */
export const tellOf = (id) => sessionStorage.setItem(KEY, id);

/** Withdraws an unsent record. The server is told all the same, as only its reply may have been lost. */
export const undo = ({ id, sync, typing }) => (typing || sync === "refused" ? erase(id) : remove(id, "quiet"));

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
    const form = document.querySelector(`[data-undo="${record.case}"]`); // the server's, of the latest record
    button.hidden = isWithdrawn(record) || !(record.unsent || form);
    words.textContent = isWithdrawn(record) ? undone : `${noted.replace("{site}", () => site)} ${record.unsent ? kept : record.said}`;
    button.onclick = () => (record.unsent ? undo(record) : form.requestSubmit());
  }
  news.addEventListener("message", draw, { signal });
  await draw();
}

if (location.pathname.startsWith("/staff/")) showOutcome();
