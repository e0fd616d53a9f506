// The box in which a finger, a pen or a mouse signs. Its strokes are the text of a form's field, as
// noiseapp/enforcement/notices/signatures.py reads it.

/** A point nearer than this to the last one adds nothing to see. */
const STEP = 2;

export const strokesIn = (text) =>
  text ? text.split(";").map((stroke) => stroke.split(" ").map((point) => point.split(",").map(Number))) : [];

/** Makes `svg` write into `field`, and returns a function that draws the field again after a script has set it. */
export function signaturePad(svg, field, mostPoints) {
  const { width, height } = svg.viewBox.baseVal;
  let pen = null;

  function draw() {
    const lines = strokesIn(field.value).map((stroke) => `M${[stroke[0], ...stroke].join(" ")}`);
    svg.querySelector("path").setAttribute("d", lines.join(""));
  }

  function add(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const within = (value, most) => Math.round(Math.min(Math.max(value, 0), most));
    const point = [within(x, width), within(y, height)];
    if (pen.last && Math.hypot(point[0] - pen.last[0], point[1] - pen.last[1]) < STEP) return;
    if (field.value.split(",").length > mostPoints) return;
    field.value += `${pen.last ? " " : field.value && ";"}${point}`;
    pen.last = point;
    draw();
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  svg.addEventListener("pointerdown", (event) => {
    if (pen || event.button) return; // a second finger, or another button
    event.preventDefault();
    svg.setPointerCapture(event.pointerId);
    pen = { id: event.pointerId, last: null };
    add(event);
  });
  // Chromium would take a quick stroke for a fling, and spend the next tap on stopping it.
  svg.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  svg.addEventListener("pointermove", (event) => event.pointerId === pen?.id && add(event));
  for (const end of ["pointerup", "pointercancel"]) {
    svg.addEventListener(end, (event) => event.pointerId === pen?.id && (pen = null));
  }
  return draw;
}
