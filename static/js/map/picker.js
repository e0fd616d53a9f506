// Lets a form's position be picked by a tap, by dragging the pin, or by the phone's own position.
//
// A "change" of the latitude or the longitude moves the pin. A position picked here is announced as a "pin" event.
import { CLOSE, drawMap, markNear, positionIn } from "./base.js";
import { typedPosition } from "./typed.js";

const askThePhone = (found, failed) => navigator.geolocation.getCurrentPosition(found, failed, { enableHighAccuracy: true, timeout: 20_000 });

/** Returns the picker's Leaflet map. `locate` finds the phone's position. */
export function enablePicker(picker, locate = askThePhone) {
  const [lat, lon] = ["lat", "lon"].map((name) => picker.querySelector(`[name=${name}]`));
  const element = picker.querySelector(".map");
  const typed = () => typedPosition(lat.value, lon.value);
  picker.querySelector(".picker").hidden = false;
  const map = drawMap(element, typed() ?? positionIn(element.dataset.near));
  markNear(map);

  const icon = L.divIcon({ className: "map-pin", iconSize: [28, 36], iconAnchor: [14, 36] });
  const pin = L.marker([0, 0], { icon, draggable: true, autoPan: true, keyboard: false, zIndexOffset: 1000 });
  const show = () => (typed() ? pin.setLatLng(typed()).addTo(map) : pin.remove());
  const closeIn = () => map.setView(typed(), Math.max(map.getZoom(), CLOSE), { animate: false });
  const error = picker.closest("form").elements.position_error;
  const choose = (latlng, by, metres = "") => {
    const { lat: north, lng: east } = latlng.wrap();
    [lat.value, lon.value] = [north, east].map((degrees) => degrees.toFixed(6));
    if (error) error.value = metres;
    show();
    lat.dispatchEvent(new Event("input", { bubbles: true }));
    picker.dispatchEvent(new CustomEvent("pin", { bubbles: true, detail: { lat: north, lon: east, by } }));
  };
  show();
  map.on("click", ({ latlng }) => {
    choose(latlng, "tap");
    // From afar a finger covers several blocks, so the map closes in for a second look.
    if (map.getZoom() < CLOSE - 1 && element.matches(".has-streets"))
      map.setZoomAround(latlng, Math.min(map.getZoom() + 3, CLOSE));
  });
  pin.on("dragend", () => choose(pin.getLatLng(), "tap"));
  picker.addEventListener("change", ({ target }) => {
    if (target !== lat && target !== lon) return;
    show();
    if (typed()) closeIn();
  });

  const button = picker.querySelector("[data-locate]");
  const status = picker.querySelector("[role=status]");
  button.addEventListener("click", () => {
    status.textContent = button.dataset.waiting;
    locate(
      ({ coords }) => {
        choose(L.latLng(coords.latitude, coords.longitude), "gps", Math.ceil(coords.accuracy));
        closeIn();
        status.textContent = `${button.dataset.found} ${Math.ceil(coords.accuracy)}`;
      },
      () => (status.textContent = button.dataset.failed),
    );
  });
  return map;
}
