// Joins an address box to the rest of its form: the neighbourhood, and the pin where the form has one.
import { Pin } from "./pin.js";
import { addressOf, ask, suggestIn } from "./suggestions.js";

function write(field, value) {
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

export function enableAddressBox(box) {
  const input = box.querySelector("input");
  const [note, moveButton] = ["[data-note]", "[data-move]"].map((each) => box.querySelector(each));
  const { neighbourhood } = input.form.elements;
  const picker = input.form.querySelector("[data-picker]");
  const pin = picker && new Pin(input.form);
  const onlyFinds = "onlyFinds" in box.dataset;
  let chosen = null;

  function tell(...sentences) {
    note.textContent = sentences.filter(Boolean).join(" ");
    moveButton.hidden = !sentences.includes(box.dataset.kept);
  }

  function fill(found) {
    // A street alone leaves a gap for its number.
    const start = found.number ? addressOf(found) : `${found.street}, `;
    write(input, found.rest ? `${start}, ${found.rest}` : start);
    if (!found.number) input.setSelectionRange(start.length, start.length);
    if (neighbourhood && found.neighbourhood) write(neighbourhood, found.neighbourhood);
    chosen = found;
  }

  function doubtOf({ precision, number }) {
    if (precision === "street" && !number) return box.dataset.addNumber;
    return ["street", "interpolated"].includes(precision) ? `${box.dataset[precision]}.` : "";
  }

  function place(found) {
    pin.moveTo(found, addressOf(found));
    const isShown = pin.lookedUp && !picker.closest("details:not([open])");
    tell(doubtOf(found) || (isShown && box.dataset.placed));
  }

  suggestIn(box, (found) => {
    // A position that a person gave is better than an address's, so it moves only on request.
    const keepsPin = pin?.position && !pin.lookedUp && !onlyFinds && found.precision !== "pasted";
    if (found.street && !(onlyFinds && found.precision === "pasted")) fill(found);
    if (!pin) tell(found.number ? "" : doubtOf(found));
    else if (keepsPin) tell(box.dataset.kept);
    else place(found);
  });
  moveButton.addEventListener("click", () => {
    place(chosen);
    input.focus();
  });
  input.addEventListener("input", () => {
    if (chosen && !input.value.includes(chosen.street) && neighbourhood?.value === chosen.neighbourhood) write(neighbourhood, "");
    if (pin?.isLeftBy(input.value)) {
      const addsNumber = chosen && !chosen.number && input.value.includes(chosen.street);
      pin.moveTo(null);
      tell(addsNumber ? "" : box.dataset.dropped);
    } else if (chosen && !pin?.lookedUp && note.textContent !== box.dataset.dropped) tell();
  });
  input.addEventListener("blur", () => {
    if (chosen && !chosen.number) input.value = input.value.replace(`${chosen.street}, ,`, `${chosen.street},`).replace(/,\s*$/, "");
  });
  if (!pin) return;

  offerNearest(box, picker, pin, fill);
  picker.addEventListener("input", ({ target }) => {
    pin.askIfLookedUp();
    if (target.type === "text") tell();
  });
  pin.askIfLookedUp();
  addEventListener("pageshow", () => setTimeout(() => pin.askIfLookedUp())); // after Back has put the values in again
}

/** Name the address nearest to a pin. It is only ever offered, since a pin is often at the home of whoever complained. */
function offerNearest(box, picker, pin, fill) {
  const input = box.querySelector("input");
  const panel = box.querySelector("template").content.firstElementChild.cloneNode(true);
  const [sentence, offer] = panel.children;
  let nearest = null, askedAt = "";
  const here = () => pin.position?.map((degrees) => degrees.toFixed(6)).join(", ");
  picker.querySelector(".picker").append(panel);

  function show(found) {
    nearest = found;
    sentence.hidden = !found;
    offer.hidden = !found || Boolean(input.value.trim()) || "onlyFinds" in box.dataset;
    if (found) sentence.querySelector("strong").textContent = [addressOf(found), found.neighbourhood].filter(Boolean).join(" · ");
  }

  async function askForNearest() {
    show(null);
    const own = (askedAt = here());
    const [found] = (await ask(box, own)) ?? [];
    if (own === here() && found?.street) show(found);
  }

  picker.addEventListener("pin", askForNearest);
  if (pin.position && !pin.lookedUp && input.required && !input.value.trim()) askForNearest(); // sent with only a pin
  picker.addEventListener("input", () => here() !== askedAt && show(null));
  input.addEventListener("input", () => show(nearest));
  offer.querySelector("button").addEventListener("click", () => {
    input.focus();
    fill(nearest);
  });
}

for (const box of document.querySelectorAll("[data-address-box]")) enableAddressBox(box);
