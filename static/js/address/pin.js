// A form's position, and whether it came from an address. `noiseapp/base/forms/looked_up.py` holds the same rules.
import { typedPosition } from "../map/typed.js";

const SAME_DEGREES = 1e-6;

export class Pin {
  constructor(form) {
    this.fields = form.elements;
    this.question = form.querySelector("[data-confirm]");
  }

  get position() {
    return typedPosition(this.fields.lat.value, this.fields.lon.value);
  }

  /** The lookup that gave the position, or null if a person gave it or there is none. */
  get lookedUp() {
    const [position, text] = [this.position, this.fields.looked_up.value];
    const found = position && text ? JSON.parse(text) : null;
    return found && [found.lat, found.lon].every((degrees, axis) => Math.abs(degrees - position[axis]) < SAME_DEGREES) ? found : null;
  }

  /** Whether a text no longer holds the address that gave the position. */
  isLeftBy(text) {
    const address = this.lookedUp?.address;
    if (!address) return false;
    const start = text.indexOf(address);
    return start < 0 || (/\d$/.test(address) ? /^\.?\d/ : /^(\p{L}|[^\p{L}\d]*\d)/u).test(text.slice(start + address.length));
  }

  /** Put the pin at a suggestion that was written as `address`, or remove it. */
  moveTo(found, address = "") {
    const { lat, lon, looked_up: lookedUp, position_error: error, position_confirmed: tick } = this.fields;
    [lat.value, lon.value] = found ? [found.lat.toFixed(6), found.lon.toFixed(6)] : ["", ""];
    const isLookedUp = found && found.precision !== "pasted";
    lookedUp.value = isLookedUp ? JSON.stringify({ lat: found.lat, lon: found.lon, address, precision: found.precision }) : "";
    if (error) error.value = "";
    if (tick) tick.checked = false;
    for (const kind of ["input", "change"]) lat.dispatchEvent(new Event(kind, { bubbles: true }));
    this.askIfLookedUp();
  }

  askIfLookedUp() {
    if (!this.question) return;
    this.question.hidden = !this.lookedUp;
    if (this.lookedUp) this.question.closest("details")?.setAttribute("open", "");
  }
}
