// The offline app. Its address is `#draft/part/key/parent`, or as much of that as the screen needs.
import { shown, wallTime } from "./clock.js";
import { entryOf } from "./drafts.js";
import { editor } from "./editor.js";
import { showMaps } from "./maps.js";
import * as screens from "./screens.js";
import { readAreas, readDrafts, readPack } from "./store.js";
import { install, keepSending, news, refreshAreas, refreshPack } from "./sync.js";

const main = document.getElementById("main");
let pack;
let drawn;

async function draw(moved) {
  const all = await readDrafts();
  const areas = await readAreas();
  pack = await readPack();
  for (const visit of pack?.visits ?? []) visit.mapped = Boolean(visit.around) && areas.some((each) => each.case === visit.case);
  document.getElementById("clock").textContent = pack ? shown(wallTime(pack)) : "—";
  const [id, part, key, parent = ""] = location.hash.slice(1).split("/");
  const draft = all.find((each) => each.id === id && each.owner === pack?.owner);
  const editing = draft?.state === "open" && key && document.getElementById(`part-${part}`) && (!parent || entryOf(draft, parent));
  // Nothing redraws a form under the inspector's thumb.
  if (editing && !moved && main.querySelector("form")) return;
  let screen;
  if (!draft) screen = screens.home(pack, all, id === "lost");
  else if (draft.state !== "open") screen = screens.outbox(pack, draft);
  else if (editing) screen = editor(pack, draft, { part, key, parent });
  else if (part === "point" && entryOf(draft, key)) screen = screens.point(pack, draft, entryOf(draft, key));
  else screen = screens.visit(pack, draft);
  if (!moved && screen.textContent === drawn) return;
  drawn = screen.textContent;
  main.replaceChildren(screen);
  showMaps(main, pack, draft, { key, parent });
  if (!moved) return;
  const heading = main.querySelector("h1");
  heading.tabIndex = -1;
  heading.focus();
  scrollTo(0, 0);
}

const refresh = () => refreshPack().then(refreshAreas);

addEventListener("hashchange", () => draw(true));
addEventListener("online", refresh);
news.addEventListener("message", () => draw(false));
setInterval(draw, 15_000, false);

await draw(true).catch((error) => {
  document.getElementById("unsaved").hidden = false; // the browser allows no storage
  throw error;
});
install().catch(() => {}); // with no signal it is installed already
refresh();
keepSending();
