// The server's rules and figures, as `blank_forms.py` wrote them into the page.
import { say } from "../offline/page.js";

export const rules = JSON.parse(document.getElementById("rules").textContent);

/** A text that the server uses too, and that has Python's placeholders. */
export const refusal = (name, values = {}) => say(name).replace(/%\((\w+)\)s/g, (_, key) => values[key]);

export const blocking = (field, message) => ({ field, message, blocks: true });
export const warning = (field, message) => ({ field, message, blocks: false });

export const localNumber = (number) => number.toLocaleString(document.documentElement.lang, { useGrouping: false });
