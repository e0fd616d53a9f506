// Stands in for the door's screen, which only the server can draw, and leads there once the server answers.
// The recipient may be holding the phone, so it shows nothing of any case.
import { refreshPack } from "./fetching.js";
import { make } from "./page.js";
import { send } from "./sync.js";
import { atMost } from "./tabs.js";

const PAUSE = 3_000;

export function awaitDoor(main, notice) {
  const ending = new AbortController();
  const { signal } = ending;
  async function open() {
    await atMost(PAUSE, send()); // a service that the phone holds goes first, so that the screen does not ask for it again
    if (!signal.aborted) location.replace(`/staff/notices/${Number(notice)}/door/`);
  }
  const look = async () => (await refreshPack()) !== "signal" && open();
  const lookLater = () => setTimeout(() => signal.aborted || look().finally(lookLater), PAUSE);
  main.replaceChildren(make("awaiting-door", { retry: open }));
  addEventListener("online", look, { signal });
  lookLater();
  return () => ending.abort();
}
