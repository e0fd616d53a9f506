// Small conveniences. Every page works without them.
"use strict";

document.querySelector("[data-focus]")?.focus();

// Each form is sent with a token, by which the server knows it when it comes again. A page that is one form keeps its
// token in the browser's history, since Back fetches the page anew. It does so only on leaving: once its history entry
// is touched, a page that came from a POST reloads empty.
for (const form of document.querySelectorAll("form[method=post]")) {
  if (form.elements.form_token) continue;
  const isThePage = !form.hasAttribute("action");
  const value = (isThePage && history.state?.formToken) || crypto.getRandomValues(new Uint32Array(4)).join("-");
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "form_token", value }));
  if (isThePage) form.addEventListener("submit", () => history.replaceState({ formToken: value }, ""));
}

for (const button of document.querySelectorAll("[data-copy]")) {
  const field = button.previousElementSibling;
  button.hidden = false;
  button.addEventListener("click", async () => {
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
    } catch {
      if (!document.execCommand("copy")) return; // the clipboard API needs HTTPS
    }
    button.textContent = button.dataset.copy;
  });
}

// "Now" is the server's wall time plus the time since, whatever zone and hour the phone is set to.
const loadedAt = Date.now();
for (const button of document.querySelectorAll("[data-now]")) {
  const field = button.previousElementSibling;
  button.hidden = false;
  button.addEventListener("click", () => {
    const now = new Date(Date.parse(`${button.dataset.now}Z`) + Date.now() - loadedAt);
    field.value = now.toISOString().slice(0, field.step ? 19 : 16);
  });
}

// Files over the limit are refused before they are sent, and a long upload shows that it is under way.
for (const field of document.querySelectorAll("[data-most-bytes]")) {
  const notice = document.createElement("p");
  notice.setAttribute("role", "status");
  field.after(notice);
  const tooLarge = () => [...field.files].reduce((sum, file) => sum + file.size, 0) > Number(field.dataset.mostBytes);
  const tell = (words) => {
    notice.className = tooLarge() ? "errorlist" : "help";
    notice.textContent = tooLarge() ? field.dataset.tooLarge : words;
  };
  field.addEventListener("change", () => tell(""));
  addEventListener("pageshow", () => tell(""));
  field.form.addEventListener("submit", (event) => {
    tell(field.dataset.sending);
    if (!tooLarge()) return notice.append(document.createElement("progress"));
    event.preventDefault();
    field.focus();
  });
}

// A page that waits for the worker shows its progress, and its result as soon as there is one.
const waiting = document.querySelector("div[data-waiting]");
async function lookAgain(delay) {
  try {
    const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
    if (page.querySelector("div[data-waiting]")?.dataset.waiting !== waiting.dataset.waiting) return location.reload();
    const live = page.querySelector("[data-live]");
    if (live) {
      waiting.querySelector("[data-live]").replaceWith(live);
      delay = 1000;
    }
  } catch {
    // No signal: try again later.
  }
  setTimeout(lookAgain, delay, Math.min(delay * 1.3, 30000));
}
if (waiting) setTimeout(lookAgain, 1000, 1000);

// A level stays on one line with its unit, in whichever sentence or language it is.
for (const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT); texts.nextNode(); ) {
  const text = texts.currentNode;
  if (text.data.includes("dB") && !text.parentElement.closest("textarea, select, pre, code"))
    text.data = text.data.replace(/(\d)\s+dB/g, "$1\u00a0dB");
}
