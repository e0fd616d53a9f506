// Puts the phone's position in a form's hidden fields: on a tap ("asked"), or while the page is open ("followed").
"use strict";

for (const form of document.querySelectorAll("[data-whereabouts]")) {
  const status = document.querySelector("[data-whereabouts-status]");
  const options = { enableHighAccuracy: true, timeout: 20000, maximumAge: 30000 };
  const fill = ({ coords }) => {
    form.elements.lat.value = coords.latitude.toFixed(6);
    form.elements.lon.value = coords.longitude.toFixed(6);
    form.elements.position_error.value = Math.ceil(coords.accuracy);
  };
  const failed = () => {
    if (!form.elements.lat.value) status.textContent = status.dataset.failed;
  };
  if (!navigator.geolocation) continue;
  if (form.dataset.whereabouts === "followed") {
    status.textContent = status.dataset.waiting;
    navigator.geolocation.watchPosition((found) => {
      fill(found);
      status.textContent = `${status.dataset.found} ${form.elements.position_error.value}`;
    }, failed, options);
  } else {
    history.replaceState(null, "", location.href); // going back must not send the position again
    form.querySelector("button").hidden = false;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      status.textContent = status.dataset.waiting;
      navigator.geolocation.getCurrentPosition((found) => {
        fill(found);
        form.submit();
      }, failed, options);
    });
  }
}
