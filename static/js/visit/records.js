// Shows on a round's stops what this phone knows and the server's cards do not: unfinished, waiting and refused records.
import { shown } from "../offline/clock.js";
import { joined, make, say } from "../offline/page.js";
import { news } from "../offline/sync.js";
import { listRecords, readVisit } from "../offline/visits.js";
import { isWithdrawn, undo } from "./outcome.js";

const isAtFault = ({ sync }) => ["refused", "large", "login"].includes(sync);

/** `visit` and `measured` tell a visit under way from one that has its final check. */
async function kindOf(record) {
  if (record.part === "quiet") return isWithdrawn(record) ? "withdrawn" : record.values.close ? "closing" : "quiet";
  if (record.part) return record.part;
  const { entries } = await readVisit(record.id).catch(() => ({ entries: [] }));
  return record.ended || entries.some((each) => each.part === "check" && each.recorded) ? "measured" : "visit";
}

function stateOf({ sync, typing, problems, part, said }) {
  if (sync === "saved") return typing ? say("record-typing") : joined(say("record-saved"), part === "quiet" && said);
  if (sync === "refused") return joined(say("record-refused"), part === "quiet" && problems[0].message);
  return say(`record-${sync}`);
}

/** Where a record is mended or carried on. A "Nothing heard" that only waits needs neither. */
function addressOf(record) {
  if (record.part === "service") return `/staff/notices/${Number(record.values.notice)}/door/`;
  if (record.part) return record.typing || record.sync === "refused" ? `/visit/#quiet=${record.case}` : "";
  return `/visit/#draft=${record.id}`;
}

function note(record, named) {
  const place = named && (record.name || (record.case ? say("case", { id: record.case }) : say("record-patrol")));
  const text = `${joined(place, say(`record-${record.kind}`), record.part === "quiet" && shown(record.values.at))}:`;
  const href = addressOf(record);
  return make("record", {
    box: { className: `notice ${isAtFault(record) ? "error" : record.unsent ? "warning" : "success"}` },
    link: href && { text, href },
    title: !href && text,
    state: stateOf(record),
    login: record.sync === "login",
    undo: record.unsent && ["quiet", "closing"].includes(record.kind) && (() => undo(record)),
  });
}

/** Puts a card where the server will put it once it has the record. */
function arrange(card, { kind, typing, ended }) {
  const [own, measured] = [document.getElementById("own"), document.getElementById("measured")];
  const measure = card.querySelector("[data-measure]");
  if (["visit", "measured"].includes(kind) && measure && !ended) {
    measure.textContent = say("record-goOn");
    card.querySelector("[data-repeat]")?.remove();
  }
  if (card.parentElement !== own) return;
  if (kind === "visit") own.prepend(card);
  if (["quiet", "closing"].includes(kind) && !typing) own.append(card);
  if (kind === "measured") {
    measured.querySelector("ol").prepend(card);
    measured.hidden = false;
  }
}

/**
 * Returns the function that draws the records on the page's cards. The server drew those at the phone's time `drawnAt`,
 * so a record that was sent before then is on them already.
 */
export function recordsDrawer() {
  const followed = new Set();
  return async (drawnAt) => {
    const all = await listRecords();
    for (const { id, unsent, at } of all) if (unsent || at > drawnAt) followed.add(id);
    const listed = all.filter(({ id }) => followed.has(id)).reverse();
    const records = await Promise.all(listed.map(async (record) => ({ ...record, kind: await kindOf(record) })));
    const aside = document.querySelector(".of-phone");
    if (!aside) return; // the round was left meanwhile
    for (const old of document.querySelectorAll("[data-record]")) old.remove();
    for (const record of records.filter(({ kind, unsent }) => kind !== "withdrawn" || unsent)) {
      const card = document.querySelector(`[data-case="${record.case}"]`);
      card?.firstElementChild.append(note(record, false));
      if (card && card.dataset.arranged !== record.kind) arrange(card, record);
      if (card) card.dataset.arranged = record.kind;
      if (!card || isAtFault(record)) aside.append(note(record, true));
    }
    if (all.others) aside.append(make("record", { box: true, state: say("others", { count: all.others }) }));
  };
}

if (location.pathname.startsWith("/staff/")) {
  const draw = recordsDrawer();
  news.addEventListener("message", () => draw(performance.timeOrigin));
  draw(performance.timeOrigin);
}
