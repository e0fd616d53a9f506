// Gestures for the analysis page. They only choose times: the server draws the chart and works out every level.
"use strict";

function explore() {
  const form = document.querySelector("#analysis");
  if (!form) return;
  const GRIP_PIXELS = 20;
  const TAP_PIXELS = 6;
  const NARROWEST_SECONDS = 10;
  const clamp = (value, lowest, highest) => Math.min(Math.max(value, lowest), highest);
  const pointers = new Map();
  let chart, gesture, loading, wheeling;

  function readChart() {
    const element = form.querySelector(".explorer");
    const { address, origin, seconds, left, right, since, until } = element.dataset;
    const [plot, strip] = element.children;
    const view = [Number(left), Number(right)];
    const selected = since ? [Number(since), Number(until)] : null;
    chart = { plot, strip, address, origin: Date.parse(`${origin}Z`), seconds: Number(seconds), drawn: view, view, selected };
    form.setAttribute("action", address);
    for (const hint of form.querySelectorAll("[data-scripted]")) hint.hidden = false;
    drawSelection();
  }

  const clock = (seconds) => new Date(chart.origin + seconds * 1000).toISOString().slice(11, 19);
  const share = (seconds, [left, right]) => (seconds - left) / (right - left);
  const percent = (part) => `${100 * part}%`;

  function shareAt(x) {
    const box = chart.plot.getBoundingClientRect();
    return clamp((x - box.left) / box.width, 0, 1);
  }

  const secondsAt = (x, [left, right] = chart.drawn) => left + shareAt(x) * (right - left);

  function shape(tag, attributes) {
    const element = document.createElementNS(chart.plot.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    chart.plot.append(element);
  }

  function drawSelection() {
    for (const old of chart.plot.querySelectorAll(".selected, .grip")) old.remove();
    if (!chart.selected) return;
    const { y, height } = chart.plot.querySelector("svg").viewBox.baseVal;
    const edges = chart.selected.map((each) => share(each, chart.drawn));
    const [start, end] = edges.map((each) => clamp(each, 0, 1));
    if (end > start) shape("rect", { class: "selected", x: percent(start), width: percent(end - start), y, height });
    for (const edge of edges.filter((each) => each >= 0 && each <= 1)) {
      shape("circle", { class: "grip", cx: percent(edge), cy: y + height - 14, r: 7 });
    }
  }

  function select(one, other) {
    const start = Math.min(Math.round(Math.min(one, other)), chart.seconds - 1);
    chart.selected = [start, Math.max(Math.round(Math.max(one, other)), start + 1)];
    [form.elements.since.value, form.elements.until.value] = chart.selected.map(clock);
    drawSelection();
  }

  // Until the server has drawn the new view, the strip shows where it will be.
  function look(left, seconds) {
    const width = clamp(seconds, Math.min(NARROWEST_SECONDS, chart.seconds), chart.seconds);
    const start = clamp(left, 0, chart.seconds - width);
    chart.view = [start, start + width];
    const box = chart.strip.querySelector(".in-sight");
    box.setAttribute("x", percent(start / chart.seconds));
    box.setAttribute("width", percent(width / chart.seconds));
  }

  function addressOfView() {
    const address = new URL(chart.address, location.href);
    address.searchParams.set("left", Math.round(chart.view[0]));
    address.searchParams.set("right", Math.round(chart.view[1]));
    for (const [place, name] of ["since", "until"].entries()) {
      if (chart.selected) address.searchParams.set(name, clock(chart.selected[place]));
    }
    return address;
  }

  const settle = () => load(addressOfView());

  async function load(address) {
    loading?.abort();
    const { signal } = (loading = new AbortController());
    form.setAttribute("aria-busy", "true");
    form.querySelector(".notice.error")?.remove();
    let page;
    try {
      page = await pageIn(await fetch(address, { signal }));
    } catch {
      if (signal.aborted) return;
      const notice = Object.assign(document.createElement("p"), { className: "notice error", role: "alert" });
      notice.textContent = form.dataset.offline;
      return form.querySelector(".times").before(notice);
    }
    if (!form.isConnected) return; // a mark was removed meanwhile, and the page drawn anew
    if (!page.querySelector(".explorer")) return location.assign(address); // logged out, or the recording is gone
    const focused = document.activeElement.id;
    for (const part of page.querySelectorAll("[data-part]")) {
      document.querySelector(`[data-part="${part.dataset.part}"]`).replaceWith(part);
      enhance(part);
    }
    document.getElementById(focused)?.focus({ preventScroll: true });
    form.removeAttribute("aria-busy");
    readChart();
    history.replaceState(null, "", chart.address);
  }

  function beginSelecting(x) {
    const pixels = chart.plot.getBoundingClientRect().width / (chart.drawn[1] - chart.drawn[0]);
    const away = (chart.selected ?? []).map((edge) => Math.abs(edge - secondsAt(x)) * pixels);
    const nearer = away[1] < away[0] ? 1 : 0;
    const anchor = away[nearer] <= GRIP_PIXELS ? chart.selected[1 - nearer] : secondsAt(x);
    return ([now]) => select(anchor, secondsAt(now));
  }

  function beginPanning(x) {
    const whole = [0, chart.seconds];
    const [left, right] = chart.view;
    const at = secondsAt(x, whole);
    const held = at >= left && at <= right ? at - left : (right - left) / 2;
    return ([now]) => look(secondsAt(now, whole) - held, right - left);
  }

  function beginPinching(fingers) {
    const [first, second] = fingers.map((x) => secondsAt(x));
    return ([one, other]) => {
      const seconds = Math.abs(second - first) / Math.max(Math.abs(shareAt(other) - shareAt(one)), 0.02);
      look((first + second) / 2 - seconds * shareAt((one + other) / 2), seconds);
    };
  }

  function undoSelecting() {
    chart.selected = gesture.before.selected;
    [form.elements.since.value, form.elements.until.value] = gesture.before.typed;
    drawSelection();
  }

  form.addEventListener("pointerdown", (event) => {
    const svg = event.target.closest(".plot, .strip");
    if (!svg || event.button !== 0 || pointers.size > 1) return;
    svg.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event.clientX);
    const interrupted = form.hasAttribute("aria-busy");
    loading?.abort(); // the chart must not be replaced under a finger
    if (pointers.size === 2) {
      undoSelecting();
      gesture = { ...gesture, move: beginPinching([...pointers.values()]), moved: true };
      return;
    }
    const before = { selected: chart.selected, typed: [form.elements.since.value, form.elements.until.value] };
    const panning = svg === chart.strip;
    const move = (panning ? beginPanning : beginSelecting)(event.clientX);
    gesture = { before, interrupted, move, from: event.clientX, moved: panning };
    if (panning) move([event.clientX]);
  });

  form.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    pointers.set(event.pointerId, event.clientX);
    gesture.moved ||= Math.abs(event.clientX - gesture.from) > TAP_PIXELS;
    if (gesture.moved) gesture.move([...pointers.values()]);
  });

  for (const ending of ["pointerup", "pointercancel"]) {
    form.addEventListener(ending, (event) => {
      if (!pointers.has(event.pointerId)) return;
      pointers.clear();
      if (ending === "pointercancel") {
        undoSelecting(); // the finger was scrolling the page
        look(chart.drawn[0], chart.drawn[1] - chart.drawn[0]);
      }
      if ((gesture.moved && ending === "pointerup") || gesture.interrupted) settle();
    });
  }

  // Ctrl and the wheel zoom, which is also how a touchpad sends a pinch. Sideways scrolling pans.
  form.addEventListener(
    "wheel",
    (event) => {
      const zooming = event.ctrlKey || event.metaKey;
      if (!event.target.closest(".explorer") || !(zooming || Math.abs(event.deltaX) > Math.abs(event.deltaY))) return;
      event.preventDefault();
      const [left, right] = chart.view;
      const seconds = (right - left) * (zooming ? Math.exp(clamp(event.deltaY, -50, 50) / 100) : 1);
      const pushed = zooming ? 0 : (event.deltaX / chart.plot.clientWidth) * seconds;
      look(secondsAt(event.clientX, chart.view) - seconds * shareAt(event.clientX) + pushed, seconds);
      loading?.abort();
      clearTimeout(wheeling);
      wheeling = setTimeout(settle, 200);
    },
    { passive: false },
  );

  form.addEventListener("click", (event) => {
    const link = event.target.closest("[data-move]");
    if (!link) return;
    event.preventDefault();
    const query = new URL(link.href).searchParams;
    look(Number(query.get("left")), query.get("right") - query.get("left"));
    settle();
  });

  // Typed times show their levels as soon as both are whole, and the Show button also brings them into sight.
  form.addEventListener("input", (event) => {
    const { since, until } = form.elements;
    if (![since, until].includes(event.target)) return;
    if (![since, until].every((each) => /^\d\d\D?\d\d(\D?\d\d)?$/.test(each.value))) return;
    const address = new URL(chart.address, location.href);
    address.searchParams.set("since", since.value);
    address.searchParams.set("until", until.value);
    load(address);
  });

  // A mark keeps the view that is in sight, even one that the server has not drawn yet.
  form.addEventListener("submit", () => {
    loading?.abort();
    clearTimeout(wheeling);
    form.setAttribute("action", addressOfView());
  });

  readChart();
}

explore();
document.addEventListener("page:shown", explore);
