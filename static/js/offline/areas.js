// Keeps the map round each visit. An area is stored whole with its sources, and stays until a newer one is whole too.
import { readAreas, readPack, writeArea } from "./store.js";
import { alone } from "./tabs.js";

const MOST_BYTES = 20 * 2 ** 20;
const SOURCES = "/map/sources.json";

/** The address at which the service worker describes one visit's area to the map. */
export const sourcesOf = (visit) => `${SOURCES}?case=${visit.case}`;

/** The service worker's answer to a request of the app's map, or nothing if the phone does not hold it. */
export async function keptReply({ pathname, search, searchParams }) {
  const areas = await readAreas();
  if (pathname === SOURCES) {
    const area = areas.find((each) => each.case === Number(searchParams.get("case")));
    return area && new Response(JSON.stringify(area.sources));
  }
  const tile = areas.map((each) => each.tiles[pathname + search]).find(Boolean);
  return tile && new Response(tile);
}

/** The browser's own cache would outlive a logout. And a Wi-Fi portal also answers 200. */
async function download(address) {
  const reply = await fetch(address, { cache: "no-store", redirect: "error", signal: AbortSignal.timeout(30_000) });
  if (!reply.ok || !reply.headers.get("Content-Type")?.includes("json")) throw new Error("This is no tile.");
  return reply.blob();
}

/** Fetches the areas that the pack lists and the phone lacks. What fails is tried again with the next pack. */
export function keepAreas() {
  return alone("areas", async () => {
    const [pack, areas] = await Promise.all([readPack(), readAreas()]);
    const held = Object.assign({}, ...areas.map((each) => each.tiles));
    let bytes = 0;
    for (const visit of pack?.visits ?? []) {
      const addresses = pack.map?.tiles[visit.case];
      if (!addresses) continue;
      const blobs = bytes > MOST_BYTES ? [] : await Promise.all(addresses.map(async (each) => (held[each] ??= await download(each))));
      bytes += blobs.reduce((sum, each) => sum + each.size, 0);
      const [sources, old] = [pack.map.sources, areas.find((each) => each.case === visit.case)];
      if (bytes > MOST_BYTES) await writeArea(visit.case, null);
      else if (JSON.stringify([sources, addresses]) !== JSON.stringify(old && [old.sources, Object.keys(old.tiles)])) {
        const tiles = Object.fromEntries(addresses.map((each, index) => [each, blobs[index]]));
        if (!(await writeArea(visit.case, { case: visit.case, sources, tiles }))) return;
      }
    }
  });
}
