// Sends each form marked `data-needs-signal` without leaving its page, so that a lost signal loses nothing.
//
// With no answer it tries again by itself, but only while the page stays in sight and the form as it was: nothing is
// signed from a pocket. Every try carries the form's one token, by which the server does the work once.
"use strict";

(() => {
  const words = document.currentScript.dataset;
  const PATIENCE = 20_000;
  const SLOWEST_BYTES_A_SECOND = 10_000;
  const PAUSE = 3_000;
  /** The form that was sent last and has no answer yet: `{form, button, sending, timer}`. */
  let pending;

  function say({ form, button }, text, canStop = false) {
    const old = document.querySelector("[data-no-signal]");
    if (old?.firstChild.data === text && form.contains(old)) return;
    old?.remove();
    const notice = Object.assign(document.createElement("p"), { className: "notice warning", role: "alert" });
    notice.dataset.noSignal = "";
    notice.append(text);
    if (canStop) {
      const stopper = { type: "button", className: "link", textContent: words.stop, onclick: stop };
      notice.append(" ", Object.assign(document.createElement("button"), stopper));
    }
    // Below the button, which so stays under the thumb.
    const row = form.contains(button) && button.closest(".actions, .marking, .links");
    if (row) row.after(notice);
    else form.append(notice);
    notice.scrollIntoView({ block: "nearest" });
  }

  const unsay = () => document.querySelector("[data-no-signal]")?.remove();

  function stop() {
    if (!pending) return;
    clearTimeout(pending.timer);
    pending.stopped = true;
    if (!pending.sending) say(pending, words.stopped);
  }

  function tryAgain() {
    if (pending && !pending.stopped && !pending.sending && pending.form.isConnected) {
      pending.form.requestSubmit(pending.button);
    }
  }

  async function download(response, name) {
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /** Send the form and show what comes of it. Throws if no whole answer comes. */
  async function exchange(attempt) {
    const { form, button } = attempt;
    const data = new FormData(form, button);
    const bytes = [...data.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
    const signal = AbortSignal.timeout(PATIENCE + Math.round((1000 * bytes) / SLOWEST_BYTES_A_SECOND));
    const body = form.enctype === "multipart/form-data" ? data : new URLSearchParams(data);
    const address = button?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
    let response = await fetch(address, { method: "POST", body, signal, headers: { "X-Needs-Signal": "1" } });
    const next = response.status === 204 && new URL(response.headers.get("Location"), location.href);
    if (next?.pathname === location.pathname) {
      response = await fetch(next, { signal, headers: { "X-Needs-Signal": "1" } });
    }
    if (response.status === 204) {
      location.assign(response.headers.get("Location"));
      await new Promise((resolve) => setTimeout(resolve, PAUSE)); // the form stays busy while the next page comes
      return unsay();
    }
    if (response.status > 500) throw new Error("The server is away.");
    const file = response.headers.get("Content-Disposition")?.match(/filename="(.+?)"/);
    if (file) {
      await download(response, file[1]);
      return unsay();
    }
    const page = await pageIn(response);
    if (response.ok && !page.querySelector("main#main")) throw new Error("A Wi-Fi portal answered.");
    if (!response.ok) {
      return say(attempt, `${page.querySelector("main h1")?.textContent.trim() ?? response.status}. ${words.failed}`);
    }
    if (next) history.replaceState(null, "", next);
    else for (const each of page.querySelectorAll("form[method=post]:not([action])")) each.setAttribute("action", address);
    showPage(page, form);
  }

  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!("needsSignal" in form.dataset) || event.defaultPrevented) return;
    event.preventDefault();
    if (pending?.sending) return;
    clearTimeout(pending?.timer);
    const attempt = (pending = { form, button: event.submitter, sending: true });
    form.dataset.sending = "";
    const slow = setTimeout(() => form.querySelector("[data-no-signal]") || say(attempt, words.slow), PAUSE);
    try {
      await exchange(attempt);
      pending = null;
    } catch {
      attempt.sending = false;
      say(attempt, attempt.stopped ? words.stopped : words.trying, !attempt.stopped);
      attempt.timer = setTimeout(tryAgain, PAUSE);
    } finally {
      clearTimeout(slow);
    }
    delete form.dataset.sending;
  });

  addEventListener("online", tryAgain);
  document.addEventListener("visibilitychange", () => document.hidden && stop());
  document.addEventListener("input", (event) => event.target.form === pending?.form && stop());
})();
