// Fills the page's templates. Text is only ever set as text.

let words;

/** A staff page that records something has no words of its own, and gets "". */
export function say(name, values = {}) {
  const script = document.getElementById("words");
  if (!script) return "";
  words ??= JSON.parse(script.textContent);
  return words[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);
}

export const titleOf = (part) => document.getElementById(`part-${part}`)?.dataset.title ?? part;
export const joined = (...pieces) => pieces.filter(Boolean).join(" · ");

/** A second tap while the first is at work does nothing. */
function onTap(button, act) {
  button.addEventListener("click", async () => {
    button.disabled = true;
    try {
      await act();
    } finally {
      button.disabled = false;
    }
  });
}

/** A slot takes text, nodes, a click's handler, `{href, text, className}`, or true. With nothing it is left out. */
export function make(id, slots = {}) {
  const made = document.getElementById(id).content.cloneNode(true);
  for (const element of made.querySelectorAll("[data-slot]")) {
    const value = slots[element.dataset.slot];
    if (!value || (Array.isArray(value) && !value.length)) element.remove();
    else if (typeof value === "function") onTap(element, value);
    else if (typeof value === "string" || value instanceof Node) element.append(value);
    else if (Array.isArray(value)) element.append(...value);
    else if (value !== true) Object.assign(element, value);
  }
  return made;
}

/** Returns the nodes of a piece that the server drew and escaped. It is the only markup that a script takes in. */
export function fromServer(html) {
  const made = document.createDocumentFragment();
  made.append(...new DOMParser().parseFromString(html, "text/html").body.childNodes);
  return made;
}
