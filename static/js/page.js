// Small conveniences. Every page works without them.
"use strict";

function enhance(root) {
  root.querySelector("[data-focus]")?.focus();

  // Each form is sent with a token, by which the server knows it when it comes again. A page that is one form keeps its
  // token in the browser's history, since Back fetches the page anew. It does so only on leaving: once its history
  // entry is touched, a page that came from a POST reloads empty.
  for (const form of root.querySelectorAll("form[method=post]")) {
    if (form.elements.form_token) continue;
    const isThePage = !form.hasAttribute("action");
    const value = (isThePage && history.state?.formToken) || crypto.getRandomValues(new Uint32Array(4)).join("-");
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "form_token", value }));
    if (isThePage) form.addEventListener("submit", () => history.replaceState({ formToken: value }, ""));
  }

  for (const button of root.querySelectorAll("[data-copy]")) {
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
  for (const button of root.querySelectorAll("[data-now]")) {
    const field = button.previousElementSibling;
    button.hidden = false;
    button.addEventListener("click", () => {
      const now = new Date(Date.parse(`${button.dataset.now}Z`) + Date.now() - loadedAt);
      field.value = now.toISOString().slice(0, field.step ? 19 : 16);
    });
  }

  // Files over the limit are refused before they are sent, and a long upload shows that it is under way.
  for (const field of root.querySelectorAll("[data-most-bytes]")) {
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

  // A level stays on one line with its unit, in whichever sentence or language it is.
  for (const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT); texts.nextNode(); ) {
    const text = texts.currentNode;
    if (text.data.includes("dB") && !text.parentElement.closest("textarea, select, pre, code"))
      text.data = text.data.replace(/(\d)\s+dB/g, "$1\u00a0dB");
  }

  const waiting = root.querySelector("div[data-waiting]");
  if (waiting) setTimeout(lookAgain, 1000, waiting, 1000);
}

/** Show a page that waits for the worker its progress, and its result as soon as there is one. */
async function lookAgain(waiting, delay) {
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(30000) });
    const page = await pageIn(response);
    if (!waiting.isConnected) return;
    if (response.status < 500 && page.querySelector("div[data-waiting]")?.dataset.waiting !== waiting.dataset.waiting) {
      return "inPlace" in waiting.dataset && response.ok && !response.redirected ? showPage(page) : location.reload();
    }
    const live = page.querySelector("[data-live]");
    if (live) {
      waiting.querySelector("[data-live]").replaceWith(live);
      delay = 1000;
    }
  } catch {
    // No signal: try again later.
  }
  setTimeout(lookAgain, delay, waiting, Math.min(delay * 1.3, "inPlace" in waiting.dataset ? 3000 : 30000));
}

async function pageIn(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/**
 * Show a newer state of this page with no reload, and announce it as `page:shown`.
 *
 * Open folds stay open, and what was entered in any form but the one just `sent` stays, if they have ids. The form that
 * was sent keeps its place on the screen, however much the page above it has grown.
 */
function showPage(page, sent) {
  const [old, main] = [document, page].map((each) => each.querySelector("main"));
  const twin = (element) => (element?.id ? main.querySelector(`#${CSS.escape(element.id)}`) : null);
  for (const fold of old.querySelectorAll("details[open]")) twin(fold)?.setAttribute("open", "");
  for (const field of old.querySelectorAll("input:not([type=hidden], [type=file]), textarea")) {
    const same = field.form !== sent && twin(field);
    if (!same) continue;
    if (field.checked !== field.defaultChecked) same.checked = field.checked;
    else if (field.value !== field.defaultValue) same.value = field.value;
  }
  const [top, focused] = [sent?.getBoundingClientRect().top, document.activeElement];
  old.replaceWith(main);
  document.title = page.title;
  if (twin(sent)) scrollBy(0, twin(sent).getBoundingClientRect().top - top);
  else if (sent) scrollTo(0, 0);
  twin(focused)?.focus({ preventScroll: true });
  main.querySelector(":scope > .notice.error")?.scrollIntoView({ block: "nearest" });
  enhance(main);
  document.dispatchEvent(new Event("page:shown"));
}

enhance(document.body);
