// A card's position: GPS gives it, and the map, the address box or typing can replace it.
import { enableAddressBox } from "../address/box.js";
import { Pin } from "../address/pin.js";
import { CLOSE, whenUnfolded } from "../map/base.js";
import { enablePicker } from "../map/picker.js";
import { typedPosition } from "../map/typed.js";
import { sourcesOf } from "../offline/areas.js";
import { isBroughtBack } from "../offline/entries.js";
import { joined, make, say } from "../offline/page.js";
import { PLACES, valuesOf } from "./entries.js";
import { element, fill, unfold } from "./fields.js";
import { followGps, locate } from "./gps.js";

/** A phone that is further than this from the source is not at the visit, so its position is not the point's. */
const AT_THE_VISIT_METRES = 500;
/** Beyond this and both positions' errors, the phone is not at a point that was brought back. */
const AT_THE_POINT_METRES = 10;

const positionOf = ({ lat, lon }) => typedPosition(lat, lon);
const metresBetween = (one, other) => Math.round(L.latLng(one).distanceTo(other));

/** Where the card's map opens, and what that spot is called. A rounded pin is no place to point at, so it has no name. */
function landmark(visit, { part, parent }) {
  const [point, site] = [parent, "site"].map((key) => positionOf(valuesOf(visit, key)));
  if (point) return [point, say("point")];
  if (site && part !== "site") return [site, say("exactly")];
  const { around, placed } = visit.stop ?? {};
  return [around, around && placed !== "by_pin" ? say(placed) : ""];
}

function addMap({ form, visit, signal }, [position, name]) {
  const picker = form.querySelector("[data-picker]");
  const frame = picker.querySelector(".map");
  if (visit.stop) frame.dataset.sources = sourcesOf(visit.stop);
  if (name) Object.assign(frame.dataset, { near: position, nearLabel: name });
  whenUnfolded(frame, () => {
    const map = enablePicker(picker, locate);
    if (position && !name && !form.elements.lat.value) map.setView(position, CLOSE, { animate: false });
    signal.addEventListener("abort", () => map.remove());
  });
}

function addSuggestions({ form, pack, entry }) {
  const input = ["address", "description", "residual_place"].map((name) => form.elements[name]).find(Boolean);
  if (!pack.address_sources) return;
  const box = make("address-box").firstElementChild;
  box.querySelector(".suggestions p").append(pack.address_sources);
  const advice = entry.part === "site" ? "nearestToSite" : PLACES.includes(entry.part) && "nearestToPoint";
  if (advice) box.querySelector("template").content.querySelector("button").after(element("p", { className: "help", textContent: say(advice) }));
  input.replaceWith(box);
  box.prepend(input);
  enableAddressBox(box);
}

/** Follows the phone until the position is confirmed or set in another way, as the inspector may still be walking. */
function follow({ form, signal, changed }, source, tell) {
  const { lat, _following: following } = form.elements;
  followGps((coords) => {
    if (!following.value) return;
    if (!coords) return lat.value || tell(say("noGps"));
    const metres = source ? metresBetween(source, [coords.latitude, coords.longitude]) : 0;
    if (metres - coords.accuracy > AT_THE_VISIT_METRES) return lat.value || tell(say("farFromSource", { metres }));
    fill(form, { lat: coords.latitude.toFixed(6), lon: coords.longitude.toFixed(6), position_error: String(Math.ceil(coords.accuracy)) });
    lat.dispatchEvent(new Event("change", { bubbles: true })); // moves the map's pin
    changed();
  }, signal);
}

/** A point that was brought back has the last visit's position, which gives the limit. */
function warnIfElsewhere({ form, signal }, pin, status) {
  const warning = element("p", { className: "notice warning", role: "status", hidden: true });
  warning.dataset.elsewhere = "";
  status.after(warning);
  let here = null;
  function show() {
    const metres = here && pin.position ? metresBetween(pin.position, [here.latitude, here.longitude]) : 0;
    const errors = (here?.accuracy ?? 0) + (parseFloat(form.elements.position_error.value) || 0);
    Object.assign(warning, { hidden: metres <= errors + AT_THE_POINT_METRES, textContent: say("awayFromPoint", { metres }) });
  }
  form.addEventListener("changed", show);
  followGps((coords) => show((here = coords)), signal);
}

export function addPosition(card) {
  const { form, visit, entry } = card;
  if (!form.querySelector("[data-picker]")) return;
  const [near, name] = landmark(visit, entry);
  const pin = new Pin(form);
  addMap(card, [near, name]);
  addSuggestions(card);
  pin.askIfLookedUp();
  form.addEventListener("input", () => pin.askIfLookedUp());

  const status = form.querySelector("[data-gps]");
  const { lat, lon, position_error: error, _following: following } = form.elements;
  if (!status) return;
  const measuresFrom = PLACES.includes(entry.part) && name ? near : null;
  function show() {
    if (pin.lookedUp) status.textContent = "";
    if (!pin.position || pin.lookedUp) return;
    const how = !following.value ? say("positionSet") : error ? say("gps", { metres: error.value }) : say("gpsAlone");
    status.textContent = joined(how, measuresFrom && say("fromSource", { metres: metresBetween(measuresFrom, pin.position) }));
    status.className = "found";
  }
  function tell(words) {
    Object.assign(status, { textContent: words, className: "" });
    unfold(form.querySelector("[data-picker]"));
  }
  form.addEventListener("input", ({ target }) => {
    if (target === lat || target === lon) following.value = "";
    show();
  });
  form.addEventListener("change", show);
  const isNew = !entry.recorded && !lat.value && !visit.view?.correcting && (entry.part !== "site" || !visit.case);
  if (isNew) following.value = "yes";
  status.textContent = following.value ? say("findingPosition") : "";
  show();
  if (following.value) follow(card, measuresFrom, tell);
  else if (isBroughtBack(entry) && !entry.recorded) warnIfElsewhere(card, pin, status);
}
