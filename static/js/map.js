// Draws the city's zones, over tiles where they are configured, and lets a form's position be picked.
"use strict";

const BRAZIL = [[-33, -73], [5, -35]];
const LABELLED_UP_TO = 30;
const TINTS = {
  rural_residential: "#7fb069",
  urban_residential: "#5fb3a3",
  mixed_residential: "#e3c15b",
  mixed_commercial: "#e08e53",
  mixed_leisure: "#b283c4",
  industrial: "#7d8fa8",
};

function asText(words) {
  // Leaflet takes a string for HTML.
  return Object.assign(document.createElement("span"), { textContent: words });
}

// On the page that classifies zones, each has a menu.
const menus = new Map([...document.querySelectorAll("select[data-zone]")].map((menu) => [menu.dataset.zone, menu]));

function zoneStyle({ properties }) {
  const menu = menus.get(properties.code);
  const chosen = menu === document.activeElement;
  const fillColor = TINTS[menu ? menu.value : properties.area_type] ?? "#fff";
  return { color: chosen ? "#d6453d" : "#74828f", weight: chosen ? 3 : 1, fillColor, fillOpacity: menu ? 0.6 : 0.3 };
}

function preview(layer) {
  if (!menus.size) return;
  for (const menu of menus.values()) {
    for (const change of ["change", "focus", "blur"]) menu.addEventListener(change, () => layer.setStyle(zoneStyle));
  }
  layer.on("click", ({ propagatedFrom }) => menus.get(propagatedFrom.feature.properties.code)?.focus());
}

function drawMap(element, start) {
  const { zones, tiles, credit, zoomIn, zoomOut } = element.dataset;
  const map = L.map(element, { zoomControl: false, scrollWheelZoom: false, maxZoom: 19, zoomSnap: 0.5 });
  map.attributionControl.setPrefix(false);
  L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  if (tiles) L.tileLayer(tiles, { attribution: asText(credit).outerHTML, maxZoom: 19, referrerPolicy: "origin" }).addTo(map);
  if (start) map.setView(start, 17);
  else map.fitBounds(BRAZIL, { animate: false });

  let moved = Boolean(start);
  map.once("movestart", () => (moved = true));
  fetch(zones).then((reply) => reply.json()).then(({ features }) => {
    if (!features.length) return;
    const permanent = features.length <= LABELLED_UP_TO;
    const layer = L.geoJSON(features, {
      renderer: L.canvas(),
      style: zoneStyle,
      onEachFeature: ({ properties }, shape) =>
        shape.bindTooltip(asText(properties.code), { permanent, direction: "center", className: permanent ? "zone-code" : "" }),
    });
    if (!moved) map.fitBounds(layer.getBounds(), { animate: false });
    layer.addTo(map);
    preview(layer);
  }).catch(() => {}); // without its background the map still takes a position
  return map;
}

// Tonight's stops, numbered as in the list. The list is what a keyboard and a screen reader use.
function drawStops(element) {
  const here = element.dataset.near?.split(",").map(Number);
  const rows = [...document.querySelectorAll("[data-stop]")];
  const position = (row) => row.dataset.stop.split(",").map(Number);
  const all = [...rows.map(position), ...(here ? [here] : [])];
  const map = drawMap(element, all[0]);
  if (all.length) map.fitBounds(all, { padding: [36, 30], maxZoom: 16, animate: false });
  rows.forEach((row, index) => {
    const icon = L.divIcon({ html: row.querySelector(".stop-number").cloneNode(true), className: "", iconSize: [28, 28] });
    L.marker(position(row), { icon, keyboard: false, zIndexOffset: -100 * index })
      .on("click", () => location.replace(`#${row.id}`))
      .addTo(map);
  });
  if (here) {
    L.circleMarker(here, { color: "#fff", weight: 2, fillOpacity: 1, radius: 7, fillColor: "#d6453d", pane: "markerPane" })
      .bindTooltip(asText(element.dataset.nearLabel), { permanent: true, direction: "top" })
      .addTo(map);
  }
}

// The sites with most complaints, numbered as in their table. A circle's area follows the count.
function drawHotSpots(element) {
  const rows = [...document.querySelectorAll("[data-spot]")];
  const position = (row) => row.dataset.spot.split(",").map(Number);
  const most = Math.max(...rows.map((row) => row.dataset.count));
  const map = drawMap(element, position(rows[0]));
  map.fitBounds(rows.map(position), { padding: [40, 40], maxZoom: 14.5, animate: false });
  for (const row of rows) {
    const size = Math.max(22, 56 * Math.sqrt(row.dataset.count / most));
    const icon = L.divIcon({ html: asText(row.cells[0].textContent), className: "hot-spot", iconSize: [size, size] });
    L.marker(position(row), { icon, keyboard: false, zIndexOffset: -100 * Math.round(size) })
      .bindTooltip(asText(`${row.querySelector("a").textContent}: ${row.dataset.count}`), { direction: "top", offset: [0, -size / 2] })
      .on("click", () => location.replace(`#${row.id}`))
      .addTo(map);
  }
}

function enablePicker(picker) {
  const [lat, lon] = ["lat", "lon"].map((name) => picker.querySelector(`[name=${name}]`));
  const element = picker.querySelector(".map");
  const near = element.dataset.near?.split(",").map(Number);
  const typed = () => {
    const position = [lat, lon].map((field) => parseFloat(field.value.replace(",", ".")));
    return Math.abs(position[0]) <= 85 && Math.abs(position[1]) <= 180 ? position : null;
  };
  picker.querySelector(".picker").hidden = false;
  const map = drawMap(element, typed() ?? near);
  const dot = { color: "#fff", weight: 2, fillOpacity: 1, interactive: false, pane: "markerPane" };
  if (near) {
    L.circleMarker(near, { ...dot, radius: 6, fillColor: "#a3211a" })
      .bindTooltip(asText(element.dataset.nearLabel), { permanent: true, direction: "top" })
      .addTo(map);
  }
  const pin = L.circleMarker([0, 0], { ...dot, radius: 9, fillColor: "#14587a" });
  const show = () => (typed() ? pin.setLatLng(typed()).addTo(map) : pin.remove());
  const error = picker.closest("form").elements.position_error;
  const choose = (position, metres) => {
    [lat.value, lon.value] = position.map((degrees) => degrees.toFixed(6));
    if (error) error.value = metres;
    show();
  };
  show();
  map.on("click", ({ latlng }) => choose([latlng.lat, latlng.wrap().lng], ""));
  picker.addEventListener("change", () => {
    show();
    if (typed()) map.setView(typed(), 17);
  });

  const button = picker.querySelector("[data-locate]");
  const status = picker.querySelector("[role=status]");
  button.addEventListener("click", () => {
    status.textContent = button.dataset.waiting;
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => {
        choose([coords.latitude, coords.longitude], Math.ceil(coords.accuracy));
        map.setView(typed(), 17);
        status.textContent = `${button.dataset.found} ${Math.ceil(coords.accuracy)}`;
      },
      () => (status.textContent = button.dataset.failed),
      { enableHighAccuracy: true, timeout: 20000 },
    );
  });
}

for (const element of document.querySelectorAll(".map")) {
  const picker = element.closest("[data-picker]");
  const draw = element.closest("[data-stops]") ? drawStops : element.closest(".hot-spots") ? drawHotSpots : drawMap;
  const start = () => (picker ? enablePicker(picker) : draw(element));
  const fold = element.closest("details:not([open])"); // a map cannot be sized while it is folded away
  if (fold) fold.addEventListener("toggle", start, { once: true });
  else start();
}
