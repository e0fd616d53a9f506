// The theme follows the phone until the switch says otherwise. It runs before the page is drawn, so nothing flashes.
"use strict";

{
  const sheet = document.querySelector("[data-dark-sheet]");
  const phone = matchMedia("(prefers-color-scheme: dark)");
  let chosen = null;
  try {
    chosen = localStorage.getItem("theme");
  } catch {
    // Storage is blocked: a choice lasts for this page.
  }
  const isDark = () => (chosen ? chosen === "dark" : phone.matches);
  const byPhone = sheet.media;
  const apply = () => {
    sheet.media = chosen ? (isDark() ? "screen" : "not all") : byPhone;
    document.querySelector("[data-theme-switch]")?.setAttribute("aria-pressed", isDark());
  };
  apply();
  phone.addEventListener("change", apply);
  addEventListener("DOMContentLoaded", () => {
    const button = document.querySelector("[data-theme-switch]");
    if (!button) return;
    button.hidden = false;
    apply();
    button.addEventListener("click", () => {
      const dark = !isDark();
      chosen = dark === phone.matches ? null : dark ? "dark" : "light";
      apply();
      try {
        if (chosen) localStorage.setItem("theme", chosen);
        else localStorage.removeItem("theme");
      } catch {
        // As above.
      }
    });
  });
}
