// Writes words on a canvas where they touch neither each other nor the frame. Everything here is in pixels.

const CELL = 4;
/** In radians: how much a name may turn from one letter to the next, and in all. */
const [SHARPEST_TURN, WIDEST_BEND] = [0.3, 0.9];
const widths = new Map();
document.fonts.addEventListener("loadingdone", () => widths.clear());

/** A line that can be walked along. */
export class Course {
  constructor(points) {
    this.points = points;
    this.distances = [0];
    for (let at = 1; at < points.length; at++) {
      this.distances.push(this.distances[at - 1] + distance(points[at], points[at - 1]));
    }
    this.length = this.distances.at(-1);
  }

  at(walked) {
    let next = 1;
    while (next < this.points.length - 1 && this.distances[next] < walked) next++;
    const [from, to] = [this.points[next - 1], this.points[next]];
    const share = (walked - this.distances[next - 1]) / (this.distances[next] - this.distances[next - 1] || 1);
    return [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
  }
}

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const heading = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]);
const between = (a, b) => Math.abs(Math.atan2(Math.sin(a - b), Math.cos(a - b)));

export class Lettering {
  /** `frame` is the box that words must stay in. */
  constructor(pen, frame, family, halo) {
    Object.assign(this, { pen, frame, family, columns: Math.ceil(frame[2] / CELL) + 1 });
    this.taken = new Uint8Array(this.columns * (Math.ceil(frame[3] / CELL) + 1));
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", strokeStyle: halo, lineWidth: 3 });
    pen.setLineDash([]);
  }

  use(size, colour, weight = 400) {
    this.size = size;
    this.pen.font = this.font = `${weight} ${size}px ${this.family}`;
    this.pen.fillStyle = colour;
  }

  width(words) {
    const key = `${this.font} ${words}`;
    return widths.get(key) ?? widths.set(key, this.pen.measureText(words).width).get(key);
  }

  /** Keeps words out of a box. */
  reserve(box) {
    const [left, top, right, bottom] = box.map((each, at) =>
      Math.floor(Math.max(0, Math.min(each, this.frame[2 + (at % 2)])) / CELL),
    );
    for (let row = top; row <= bottom; row++)
      this.taken.fill(1, row * this.columns + left, row * this.columns + right + 1);
  }

  isFree([left, top, right, bottom]) {
    const { frame, taken, columns } = this;
    if (left < frame[0] || top < frame[1] || right > frame[2] || bottom > frame[3]) return false;
    for (let row = Math.floor(top / CELL); row * CELL <= bottom; row++) {
      for (let column = Math.floor(left / CELL); column * CELL <= right; column++)
        if (taken[row * columns + column]) return false;
    }
    return true;
  }

  /** Draws pieces of text, each as [words, x, y, angle]. All halos come first, so that none covers a letter. */
  write(pieces) {
    for (const draw of ["strokeText", "fillText"]) {
      for (const [words, x, y, angle] of pieces) {
        this.pen.save();
        this.pen.translate(x, y);
        this.pen.rotate(angle);
        this.pen[draw](words, 0, 0);
        this.pen.restore();
      }
    }
  }

  /** Writes level rows of words round a point, with a margin. Returns whether there was room. */
  around(rows, x, y, margin) {
    const [across, down] = [Math.max(...rows.map((row) => this.width(row))) / 2, (rows.length * this.size) / 2];
    if (!this.isFree([x - across, y - down, x + across, y + down])) return false;
    this.reserve([x - across - margin, y - down - margin, x + across + margin, y + down + margin]);
    this.write(rows.map((row, at) => [row, x, y - down + (at + 0.5) * this.size, 0]));
    return true;
  }

  /** Writes words along a course, upright, with their middle so far along it. Returns whether there was room. */
  along(words, course, middle) {
    const [width, half] = [this.width(words), this.size * 0.45];
    if (middle < width / 2 || middle + width / 2 > course.length) return false;
    const steps = Math.ceil(width / half / 1.5);
    const points = [];
    for (let step = 0; step <= steps; step++) {
      const [x, y] = course.at(middle + (step / steps - 0.5) * width);
      if (!this.isFree([x - half, y - half, x + half, y + half])) return false;
      points.push([x, y]);
    }
    if (distance(points[0], points[steps]) < 0.93 * width) return false; // the course doubles back
    const backwards = points[0][0] > points[steps][0];
    if (backwards) points.reverse();
    const pieces =
      this.straight(words, points) ?? this.curved(words, (ahead) => course.at(middle + (backwards ? -ahead : ahead)));
    if (!pieces) return false;
    points.forEach(([x, y], at) => {
      const margin = half + (at % steps ? 1 : 3); // wider at the ends, so that two names in a row read as two
      this.reserve([x - margin, y - margin, x + margin, y + margin]);
    });
    this.write(pieces);
    return true;
  }

  straight(words, points) {
    const [first, last] = [points[0], points.at(-1)];
    const angle = heading(first, last);
    const aside = ([x, y]) => Math.abs((y - first[1]) * Math.cos(angle) - (x - first[0]) * Math.sin(angle));
    return points.every((point) => aside(point) < 3)
      ? [[words, (first[0] + last[0]) / 2, (first[1] + last[1]) / 2, angle]]
      : null;
  }

  curved(words, pointAt) {
    const letters = [...words];
    const pieces = [];
    let ahead = -letters.reduce((sum, letter) => sum + this.width(letter), 0) / 2;
    for (const letter of letters) {
      const middle = ahead + this.width(letter) / 2;
      const near = [-1.5, -0.5, 0.5, 1.5].map((step) => pointAt(middle + step * this.size)); // to round the corners off
      const angle = heading(near[0], near[3]);
      if (Math.cos(angle) < -0.2) return null;
      if (
        pieces.length &&
        (between(angle, pieces.at(-1)[3]) > SHARPEST_TURN || between(angle, pieces[0][3]) > WIDEST_BEND)
      )
        return null;
      pieces.push([letter, ...[0, 1].map((axis) => near.reduce((sum, point) => sum + point[axis], 0) / 4), angle]);
      ahead += this.width(letter);
    }
    return pieces;
  }
}
