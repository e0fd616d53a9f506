// Fetches and keeps vector tiles. basemap/encoding.py describes their form, and basemap/grid.py their grid.

const [COARSEST, DETAIL, SIDE] = [8, 16, 2048];
export const WORLD = SIDE * 2 ** DETAIL;
const MOST_KEPT = 60;
/** In milliseconds. Tiles that arrive closer together than this are drawn at once. */
const LULL = 300;
const [FIRST_WAIT, LONGEST_WAIT] = [3000, 60_000];

/** Boxes are [left, top, right, bottom]. */
export const overlap = (a, b) => a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1];

export const levelFor = (zoom) => Math.max(COARSEST, Math.min(DETAIL, 2 * Math.floor((zoom - 1) / 2)));

function tileAt(level, x, y) {
  const side = WORLD / 2 ** level;
  return { level, x, y, name: `${level}/${x}/${y}`, box: [x * side, y * side, (x + 1) * side, (y + 1) * side] };
}

const parentOf = ({ level, x, y }) => (level > COARSEST ? tileAt(level - 2, x >> 2, y >> 2) : null);

function tilesOver(box, level) {
  const [left, top, right, bottom] = box.map((each) => Math.floor((each / WORLD) * 2 ** level));
  const tiles = [];
  for (let x = Math.max(left, 0); x <= Math.min(right, 2 ** level - 1); x++) {
    for (let y = Math.max(top, 0); y <= Math.min(bottom, 2 ** level - 1); y++) tiles.push(tileAt(level, x, y));
  }
  return tiles;
}

/** Returns a layer's points, lines or rings, in the world's units. */
function decode({ xy, sizes, names, turns }, tile) {
  const unit = 2 ** (DETAIL - tile.level);
  const parts = [];
  let [x, y] = tile.box;
  for (let at = 0, index = 0; at < xy.length; index++) {
    const start = at;
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const end = at + 2 * Math.abs(sizes?.[index] ?? 1); at < end; at += 2) {
      xy[at] = x += xy[at] * unit;
      xy[at + 1] = y += xy[at + 1] * unit;
      if (x < box[0]) box[0] = x;
      if (y < box[1]) box[1] = y;
      if (x > box[2]) box[2] = x;
      if (y > box[3]) box[3] = y;
    }
    const [name, turn, hole] = [names?.[index] ?? "", turns?.[index] ?? 0, sizes?.[index] < 0];
    parts.push({ xy: xy.slice(start, at), box, name, turn, hole, frame: tile.box });
  }
  return parts;
}

/** Returns the parts of one kind that the tiles have in a box. */
export const partsOf = (tiles, kind, box) =>
  [].concat(...tiles.map(({ layers }) => layers[kind]?.filter((part) => overlap(part.box, box)) ?? []));

export class Tiles {
  /** `address` has `{tile}` in it. `changed` is called when there is something new to draw or to ask for. */
  constructor(address, changed) {
    Object.assign(this, { address, changed, kept: new Map(), asked: new Set(), failed: new Set(), wait: FIRST_WAIT });
  }

  /** Fetches what a box lacks. For a tile that failed it asks for a coarser one, which a phone may have kept. */
  want(box, level) {
    for (let tile of tilesOver(box, level)) {
      while (tile && this.failed.has(tile.name)) tile = parentOf(tile);
      if (!tile) continue;
      const kept = this.kept.get(tile.name);
      if (this.kept.delete(tile.name))
        this.kept.set(tile.name, kept); // the last to be forgotten
      else if (!this.asked.has(tile.name)) this.fetch(tile);
    }
  }

  async fetch(tile) {
    this.asked.add(tile.name);
    try {
      const reply = await fetch(this.address.replace("{tile}", tile.name));
      if (!reply.ok) throw new Error(reply.statusText);
      const layers = Object.entries(await reply.json()).map(([kind, layer]) => [kind, decode(layer, tile)]);
      this.kept.set(tile.name, { ...tile, layers: Object.fromEntries(layers) });
      if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value);
    } catch {
      this.failed.add(tile.name);
      this.timer ??= setTimeout(() => this.retry(Math.min(2 * this.wait, LONGEST_WAIT)), this.wait);
    }
    this.asked.delete(tile.name);
    clearTimeout(this.lull);
    if (this.asked.size) this.lull = setTimeout(this.changed, LULL);
    else this.changed();
  }

  retry(wait = FIRST_WAIT) {
    clearTimeout(this.timer);
    Object.assign(this, { timer: null, wait, failed: new Set() });
    this.changed();
  }

  /** Returns the tiles at hand for a box, the boxes of those that are not, and other levels' tiles to fill those. */
  over(box, level) {
    const [tiles, gaps, standIns] = [[], [], new Set()];
    for (const tile of tilesOver(box, level)) {
      if (this.kept.has(tile.name)) {
        tiles.push(this.kept.get(tile.name));
        continue;
      }
      gaps.push(tile.box);
      let above = parentOf(tile);
      while (above && !this.kept.has(above.name)) above = parentOf(above);
      if (above) standIns.add(this.kept.get(above.name));
      else for (const each of this.kept.values()) if (parentOf(each)?.name === tile.name) standIns.add(each);
    }
    return { tiles, gaps, standIns: [...standIns] };
  }
}
