// Keeps what was typed in a defence or an appeal across a reload, in this tab only.
"use strict";

try {
  const form = document.querySelector("form[data-keep]");
  const key = `typed:${location.pathname}`;
  const fields = [...form.querySelectorAll("input:not([type=hidden], [type=file]), select, textarea")];
  const property = (field) => (["radio", "checkbox"].includes(field.type) ? "checked" : "value");
  const notice = document.querySelector("[data-restored]");
  const before = JSON.parse(sessionStorage.getItem(key)) ?? {};
  for (const field of "refused" in form.dataset ? [] : fields) {
    if (!(field.id in before) || before[field.id] === field[property(field)]) continue;
    field[property(field)] = before[field.id];
    field.closest("details")?.setAttribute("open", "");
    notice.hidden = false;
  }
  const state = () => JSON.stringify(Object.fromEntries(fields.map((field) => [field.id, field[property(field)]])));
  // On a slow connection, typing can begin before this script arrives.
  const early = fields.some((field) => "defaultValue" in field && (field.value !== field.defaultValue || field.checked !== field.defaultChecked));
  const loaded = "refused" in form.dataset || !notice.hidden || early ? null : state();
  const keep = () => (state() === loaded ? sessionStorage.removeItem(key) : sessionStorage.setItem(key, state()));
  form.addEventListener("input", keep);
  addEventListener("pagehide", keep);
  notice.querySelector("button").addEventListener("click", () => {
    removeEventListener("pagehide", keep);
    sessionStorage.removeItem(key);
    location.replace(location.pathname);
  });
} catch (error) {
  if (!(error instanceof DOMException)) throw error; // storage is blocked: the forms work without it
}
