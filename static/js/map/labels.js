// Chooses the names that a view shows, and where. They are placed over the whole view, so no tile's edge cuts one.
import { zoneAt } from "./ground.js";
import { Course, Lettering, distance } from "./lettering.js";
import { partsOf } from "./tiles.js";

/** For each kind of line, in order of importance: the zoom at which it is first named, and its words' colour. */
const NAMED = {
  highway: [12, "name"],
  main_road: [13, "name"],
  street: [14, "name"],
  river: [14, "water-name"],
  path: [16, "name"],
  service_road: [17, "name"],
};
/** In pixels: the step between the places that are tried for a name, and the least distance between its repeats. */
const [STEP, APART] = [14, 380];
const SHORT = {
  Rua: "R.",
  Avenida: "Av.",
  Alameda: "Al.",
  Travessa: "Tv.",
  Rodovia: "Rod.",
  Estrada: "Estr.",
  Praça: "Pç.",
  Doutor: "Dr.",
  Professor: "Prof.",
  Professora: "Profa.",
  Coronel: "Cel.",
  General: "Gen.",
  Marechal: "Mal.",
  Presidente: "Pres.",
  Desembargador: "Des.",
  Engenheiro: "Eng.",
  Governador: "Gov.",
  Senador: "Sen.",
  Vereador: "Ver.",
};
const shortened = (name) => name.replace(/\S+(?= )/g, (word) => (Object.hasOwn(SHORT, word) ? SHORT[word] : word));

/** Joins the lines that meet end to end, as a street does across tiles. */
function joined(lines) {
  const whole = [];
  const meet = (a, b) => distance(a, b) < 1.5;
  for (let line of lines) {
    for (let at = whole.length - 1; at >= 0; at--) {
      const other = whole[at];
      if (meet(other[0], line[0]) || meet(other.at(-1), line.at(-1))) other.reverse();
      if (meet(other.at(-1), line[0])) line = [...other, ...line.slice(1)];
      else if (meet(line.at(-1), other[0])) line = [...line, ...other.slice(1)];
      else continue;
      whole.splice(at, 1);
    }
    whole.push(line);
  }
  return whole;
}

/** Returns the stretches of a line that lie in a frame. */
function within(line, [left, top, right, bottom]) {
  const frame = L.bounds([left, top], [right, bottom]);
  const stretches = [];
  for (let at = 1; at < line.length; at++) {
    const piece = L.LineUtil.clipSegment(L.point(line[at - 1]), L.point(line[at]), frame);
    if (!piece) continue;
    const [from, to] = piece.map(({ x, y }) => [x, y]);
    if (stretches.length && distance(stretches.at(-1).at(-1), from) < 0.01) stretches.at(-1).push(to);
    else stretches.push([from, to]);
  }
  return stretches;
}

/** Breaks a long name at the space nearest to its middle. */
function inRows(name) {
  const offCentre = (at) => Math.abs(at - name.length / 2);
  const [at] = [...name.matchAll(/ /g)].map(({ index }) => index).sort((a, b) => offCentre(a) - offCentre(b));
  return name.length > 13 && at ? [name.slice(0, at), name.slice(at + 1)] : [name];
}

export class Labels {
  /** `frame` is the visible part of the view, in pixels. `before` is the last view's `placed`. */
  constructor(view, frame, obstacles, before) {
    const { pen, box, scale, colour, family } = view;
    Object.assign(this, {
      view,
      frame,
      before,
      placed: new Map(),
      letters: new Lettering(pen, frame, family, colour("halo")),
    });
    this.seen = frame.map((each, at) => box[at % 2] + each / scale);
    this.toPixels = (x, y) => [(x - box[0]) * scale, (y - box[1]) * scale];
    this.toWorld = (x, y) => [box[0] + x / scale, box[1] + y / scale];
    for (const each of obstacles) this.letters.reserve(each);
  }

  neighbourhoods(tiles) {
    const { zoom, colour } = this.view;
    if (zoom < 11 || zoom > 15.5) return;
    this.letters.use(zoom < 13 ? 11 : 12, colour("place"), 600);
    for (const { name, xy } of partsOf(tiles, "neighbourhood", this.seen)) {
      this.letters.around(inRows(name.toUpperCase()), ...this.toPixels(...xy), zoom < 15 ? 14 : 4);
    }
  }

  /** Names stay where they were while they are in view, so that they do not jump about as the map is dragged. */
  streets(tiles) {
    const { zoom, colour } = this.view;
    for (const [kind, [firstZoom, ink]] of Object.entries(NAMED)) {
      if (zoom < firstZoom) continue;
      this.letters.use(zoom < 16 ? 11 : zoom < 18 ? 12 : 14, colour(ink));
      const streets = this.coursesByName(partsOf(tiles, kind, this.seen));
      streets.sort(
        ([a, [longestA]], [b, [longestB]]) =>
          this.before.has(b) - this.before.has(a) || longestB.length - longestA.length,
      );
      for (const [name, courses] of streets) {
        for (const course of courses)
          this.nameAlong(name, name, course) || this.nameAlong(name, shortened(name), course);
      }
    }
  }

  coursesByName(parts) {
    const lines = new Map();
    for (const { name, xy } of parts) {
      if (!name) continue;
      const points = Array.from({ length: xy.length / 2 }, (_, at) => this.toPixels(xy[2 * at], xy[2 * at + 1]));
      (lines.get(name) ?? lines.set(name, []).get(name)).push(...within(points, this.frame));
    }
    const courses = (pieces) =>
      joined(pieces)
        .map((line) => new Course(line))
        .sort((a, b) => b.length - a.length);
    return [...lines].map(([name, pieces]) => [name, courses(pieces)]).filter(([, [longest]]) => longest?.length > 30);
  }

  nameAlong(name, words, course) {
    const slack = (course.length - this.letters.width(words)) / 2;
    const [placed, before] = [this.placed, this.before].map((each) =>
      (each.get(name) ?? []).map((at) => this.toPixels(...at)),
    );
    const places = [];
    for (let step = -Math.floor(slack / STEP); slack >= 0 && step * STEP <= slack; step++) {
      const middle = course.length / 2 + step * STEP;
      const point = course.at(middle);
      if (placed.some((each) => distance(each, point) < APART)) continue;
      places.push({
        middle,
        point,
        cost: Math.min(APART + Math.abs(step), ...before.map((each) => distance(each, point))),
      });
    }
    const found = places
      .sort((a, b) => a.cost - b.cost)
      .find(({ middle }) => this.letters.along(words, course, middle));
    if (found) this.placed.set(name, [...(this.placed.get(name) ?? []), this.toWorld(...found.point)]);
    return found;
  }

  /** Writes each zone's code once, well inside the zone, trying places `step` apart from the middle out. */
  zoneCodes(tiles, step) {
    const [rings, done] = [partsOf(tiles, "zone", this.seen), new Set()];
    const [left, top, right, bottom] = this.frame;
    const codeAt = (x, y) => zoneAt(rings, ...this.toWorld(x, y));
    const points = [];
    for (let x = left + 30; x < right; x += step) for (let y = top + 16; y < bottom; y += step) points.push([x, y]);
    const middle = [(left + right) / 2, (top + bottom) / 2];
    this.letters.use(12, this.view.colour("zone-code"), 600);
    for (const [x, y] of rings.length ? points.sort((a, b) => distance(a, middle) - distance(b, middle)) : []) {
      const code = codeAt(x, y);
      if (!code || done.has(code)) continue;
      const across = Math.min(this.letters.width(code) / 2, 40);
      const inside = [-across, across].every((dx) => [-7, 7].every((dy) => codeAt(x + dx, y + dy) === code));
      if (inside && this.letters.around([code], x, y, 4)) done.add(code);
    }
  }

  houseNumbers(tiles) {
    const { zoom, colour } = this.view;
    if (zoom < 18) return;
    this.letters.use(zoom < 19 ? 9 : 11, colour("number"));
    this.view.pen.lineWidth = 1.5;
    for (const { name, xy } of ["number", "house"].flatMap((kind) => partsOf(tiles, kind, this.seen))) {
      if (name) this.letters.around([name], ...this.toPixels(...xy), 1);
    }
  }
}
