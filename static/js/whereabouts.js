// "Nearest to me": sends the round's form with the phone's position in its hidden fields.
"use strict";

for (const form of navigator.geolocation ? document.querySelectorAll("[data-whereabouts]") : []) {
  const status = document.querySelector("[data-whereabouts-status]");
  const send = ({ coords }) => {
    form.elements.lat.value = coords.latitude.toFixed(6);
    form.elements.lon.value = coords.longitude.toFixed(6);
    form.submit();
  };
  const failed = () => (status.textContent = status.dataset.failed);
  history.replaceState(null, "", location.href); // going back must not send the position again
  form.querySelector("button").hidden = false;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    status.textContent = status.dataset.waiting;
    navigator.geolocation.getCurrentPosition(send, failed, { enableHighAccuracy: true, timeout: 20000, maximumAge: 30000 });
  });
}
