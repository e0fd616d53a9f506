// The list under an address box: a combobox that suggests as someone types, and never chooses by itself.

const PAUSE_MS = 200;
const PATIENCE_MS = 8000;
const SHORTEST = 3;

export const addressOf = ({ street, number }) => (number ? `${street}, ${number}` : street);

let restUntil = 0;

/** The suggestions for a text, or null if the server gives no answer. The box is then a plain one. */
export async function ask(box, text) {
  if (Date.now() < restUntil) return null;
  try {
    const body = new URLSearchParams({ q: text });
    const reply = await fetch(box.dataset.addressBox, { method: "POST", body, signal: AbortSignal.timeout(PATIENCE_MS) });
    restUntil = Date.now() + 1000 * Number(reply.headers.get("Retry-After"));
    return reply.ok ? (await reply.json()).results : null;
  } catch {
    return null;
  }
}

const element = (tag, textContent, className = "") => Object.assign(document.createElement(tag), { textContent, className });

/** Make the box's input suggest. `choose` is given the suggestion that was taken. */
export function suggestIn(box, choose) {
  const input = box.querySelector("input");
  const [popup, list, announced] = [".suggestions", "[role=listbox]", ".announced"].map((each) => box.querySelector(each));
  let offered = [], offeredFor = "", active = -1, timer, turn = 0;

  const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-controls": list.id, "aria-expanded": false };
  for (const [name, value] of Object.entries({ ...attributes, autocorrect: "off", spellcheck: false })) input.setAttribute(name, value);

  function highlight(index) {
    active = index;
    [...list.children].forEach((option, place) => option.setAttribute("aria-selected", place === index));
    if (index < 0) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[index].id);
    list.children[index].scrollIntoView({ block: "nearest" });
  }

  function optionFor(found, place) {
    const option = element("li", "");
    option.id = `${list.id}_${place}`;
    option.setAttribute("role", "option");
    const name = found.street ? [addressOf(found), found.rest] : [found.lat, found.lon];
    const details = [found.neighbourhood, box.dataset[`${found.precision}Label`]];
    option.append(element("span", name.filter(Boolean).join(", ")), " ", element("span", details.filter(Boolean).join(" · "), "meta"));
    option.addEventListener("click", () => take(found));
    return option;
  }

  /** The suggestion that now stands for an earlier one, if any does. */
  function twinOf(earlier) {
    const sameStreet = offered.filter((each) => each.street === earlier.street);
    return sameStreet.find((each) => each.neighbourhood === earlier.neighbourhood) ?? (sameStreet.length === 1 ? sameStreet[0] : null);
  }

  function show(found, text) {
    const opening = popup.hidden && found.length;
    const held = offered[active]; // a quick typist is in the list before it has caught up
    [offered, offeredFor] = [found, text];
    list.replaceChildren(...found.map(optionFor));
    popup.hidden = !found.length;
    input.setAttribute("aria-expanded", !popup.hidden);
    announced.textContent = found.length ? `${box.dataset.count} ${found.length}` : "";
    highlight(held ? found.indexOf(twinOf(held)) : -1);
    // A phone's keyboard covers the lower half of the page.
    if (opening && popup.getBoundingClientRect().bottom > visualViewport.offsetTop + visualViewport.height) {
      box.closest(".field").scrollIntoView({ block: "start" });
    }
  }

  function close() {
    clearTimeout(timer);
    turn++;
    show([], "");
  }

  /** Show the suggestions for the present text. Return false if something else has happened meanwhile. */
  async function refresh() {
    clearTimeout(timer);
    const [text, own] = [input.value, ++turn];
    const found = text.trim().length < SHORTEST ? [] : await ask(box, text);
    if (own === turn) show(found ?? [], text);
    return own === turn;
  }

  async function take(found) {
    // The list may be a few letters behind, and those letters may be a number or a flat.
    if (offeredFor !== input.value) {
      found = (await refresh()) && twinOf(found);
      if (!found) return;
    }
    close();
    choose(found);
  }

  input.addEventListener("input", ({ isTrusted }) => {
    if (!isTrusted || document.activeElement !== input) return; // a script or the browser's autofill wrote it
    clearTimeout(timer);
    turn++;
    highlight(-1);
    timer = setTimeout(refresh, PAUSE_MS);
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && popup.hidden) refresh().then((isFresh) => isFresh && offered.length && highlight(0));
    else if (step) highlight(active < 0 && step < 0 ? offered.length - 1 : (active + step + offered.length) % offered.length);
    else if (event.key === "Enter" && active >= 0) take(offered[active]);
    else if (event.key === "Enter" && popup.hidden && "onlyFinds" in box.dataset) refresh();
    else if (event.key === "Enter" || event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  popup.addEventListener("mousedown", (event) => event.preventDefault()); // the input keeps the focus, and a phone its keyboard

  // The browser's own list would cover this one. It is off only meanwhile, or else Back would empty the box.
  input.addEventListener("focus", () => input.setAttribute("autocomplete", "off"));
  input.addEventListener("blur", () => {
    input.removeAttribute("autocomplete");
    close();
  });
  if (document.activeElement === input) input.setAttribute("autocomplete", "off");
}
