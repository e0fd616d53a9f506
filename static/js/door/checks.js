// The checks of noiseapp/enforcement/notices/door.py, made while the people are still at the door.
import { strokesIn } from "./pad.js";

const PARTICLES = ["de", "da", "do", "das", "dos"];

function nameKey(name) {
  const words = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().match(/\p{L}{2,}/gu) ?? [];
  return words.filter((word) => !PARTICLES.includes(word)).join(" ");
}

function span(stroke) {
  const along = (axis) => stroke.map((point) => point[axis]);
  return Math.hypot(...[along(0), along(1)].map((values) => Math.max(...values) - Math.min(...values)));
}

function* ofReceipt(values, given) {
  if (!nameKey(values.receiver)) yield ["receiver", "receiver"];
  const signed = strokesIn(values.signature).some((stroke) => span(stroke) >= given.least_span);
  if (!values.cannot_sign && !signed) yield ["signature", "signature"];
}

function* ofRefusal(values, given) {
  const barred = [values.receiver, ...given.parties].map(nameKey);
  const names = [values.witness_1, values.witness_2].map(nameKey);
  const numbers = [values.document_1, values.document_2].map((typed) => typed.replace(/\D/g, ""));
  for (const place of [0, 1]) {
    const [witness, document] = [`witness_${place + 1}`, `document_${place + 1}`];
    if (!names[place].includes(" ")) yield [witness, "witness"];
    else if (barred.includes(names[place])) yield [witness, "party"];
    else if (names.indexOf(names[place]) < place) yield [witness, "twice"];
    if (!numbers[place]) yield [document, "document"];
    else if (numbers.indexOf(numbers[place]) < place) yield [document, "twice"];
  }
}

/** What the server would refuse, as `{field, message}`. */
export function problemsOf(values, given) {
  const faults = (values.how === "refused" ? ofRefusal : ofReceipt)(values, given);
  return [...faults].map(([field, fault]) => ({ field, message: given.faults[fault] }));
}
