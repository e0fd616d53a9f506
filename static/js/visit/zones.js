// Finds a point on the zones' outlines that the pack holds round a stop, as `zoning.locate` does on the whole map.
import { offset } from "./gathered.js";
import { rules } from "./rules.js";

/** The outlines are simplified and rounded, so an answer is sure only if it holds this many metres to each side. */
const DOUBT_METRES = 0.5;
const SHIFTS = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]];
/** Evenly spread points of the unit circle, which measure how much of it the zones fill to within `SAMPLING_ERROR`. */
const SAMPLES = Array.from({ length: 800 }, (_, n) => {
  const [radius, angle] = [Math.sqrt((n + 0.5) / 800), n * Math.PI * (3 - Math.sqrt(5))];
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
});
const SAMPLING_ERROR = 0.015;

const drawn = new WeakMap();

/** A shape's edges as `[x1, y1, x2, y2]`, in metres. */
function edgesOf(shape) {
  if (!drawn.has(shape)) {
    const edges = (ring) => ring.flatMap((_, n) => (n % 2 ? [] : [[0, 1, 2, 3].map((k) => ring[(n + k) % ring.length] / 10)]));
    drawn.set(shape, shape.rings.flatMap(edges));
  }
  return drawn.get(shape);
}

function holds(shape, x, y) {
  let inside = false;
  for (const [x1, y1, x2, y2] of edgesOf(shape)) {
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1)) inside = !inside;
  }
  return inside;
}

const comesWithin = (shape, x, y, metres) =>
  edgesOf(shape).some(([x1, y1, x2, y2]) => {
    const [dx, dy] = [x2 - x1, y2 - y1];
    const along = Math.max(0, Math.min(1, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1)));
    return Math.hypot(x1 + along * dx - x, y1 + along * dy - y) <= metres;
  });

const onlyType = (zones) => (new Set(zones.map((zone) => zone.area)).size === 1 ? zones[0].area : "");

function located(zones, nearby, covered) {
  let doubt = covered && onlyType(nearby) ? "" : "boundary";
  if (!zones.length) doubt = "outside";
  else if (!zones.every((zone) => zone.area)) doubt = "unclassified";
  else if (!onlyType(zones)) doubt = "overlap";
  return { nearby, covered, doubt, area: doubt ? "" : onlyType(zones) };
}

function* locationsAt(shapes, reach, x, y, error) {
  const zones = shapes.filter((shape) => holds(shape, x, y));
  const nearby = shapes.filter((shape) => zones.includes(shape) || (error && comesWithin(shape, x, y, error)));
  const beyond = (east, north) => Math.max(Math.abs(east), Math.abs(north)) >= reach;
  const filled = ([east, north]) => beyond(east, north) || nearby.some((shape) => holds(shape, east, north));
  const samples = zones.length && error ? SAMPLES.map(([east, north]) => [x + east * error, y + north * error]) : [];
  const share = samples.length ? samples.filter(filled).length / samples.length : Number(zones.length > 0);
  if (share >= rules.covered - SAMPLING_ERROR) yield located(zones, nearby, true);
  if (share < rules.covered + SAMPLING_ERROR || beyond(Math.abs(x) + error, Math.abs(y) + error)) yield located(zones, nearby, false);
}

/** Metres east and north of the middle of the stop's square, or null for a position that is missing or lies beyond it. */
export function inSquare(zones, { lat, lon }) {
  if (!zones?.centre || typeof lat !== "number" || typeof lon !== "number") return null;
  const place = offset(zones.centre, [lat, lon]);
  return place.every((metres) => Math.abs(metres) < zones.reach - 2 * DOUBT_METRES) ? place : null;
}

let last = {};

/** What the server may find at a position, the likeliest first: `{nearby, covered, doubt, area}`. None if it is unknown. */
export function locations(zones, values, day) {
  const map = zones?.maps.findLast((each) => each.from <= day);
  if (map && !map.mapped) return [{ nearby: [], covered: false, doubt: "no_map", area: "" }];
  const [place, error] = [map?.shapes && inSquare(zones, values), values.position_error ?? 0];
  if (!place) return [];
  const asked = `${place} ${error}`; // every keystroke asks again
  if (last.map !== map) last = { map, found: {} };
  const shifted = ([east, north]) => [place[0] + east * DOUBT_METRES, place[1] + north * DOUBT_METRES];
  return (last.found[asked] ??= SHIFTS.flatMap((shift) => [...locationsAt(map.shapes, zones.reach, ...shifted(shift), error)]));
}

/** Whether the position could have this type of area, within its error. */
export const allows = ({ nearby, covered }, area) => !covered || nearby.some((zone) => [area, ""].includes(zone.area));
