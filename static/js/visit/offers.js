// Answers that one tap fills in: a known site nearby, the site's name, and a point's description.
import { typedPosition } from "../map/typed.js";
import { say } from "../offline/page.js";
import { chooseSite } from "../offline/visits.js";
import { valuesOf } from "./entries.js";
import { element, type } from "./fields.js";

const MOVED_METRES = 15;

function offer(words, take) {
  const button = element("button", { type: "button", className: "quiet", textContent: words });
  button.addEventListener("click", take);
  return button;
}

/** These describe a spot in the street, so a point at a home gets none. */
function offerDescriptions({ form, visit }, place) {
  const { description, setting } = form.elements;
  const address = valuesOf(visit, "site").address ?? visit.stop?.site_values?.address;
  const texts = address ? (visit.stop?.point_offers ?? []).map((each) => each.replace("{address}", () => address)) : [];
  place.append(...texts.map((text) => offer(text, () => type(form, { description: text }))));
  const show = () => (place.hidden = Boolean(description.value) || setting?.value !== "public");
  form.addEventListener("input", show);
  show();
}

function offerName({ form, visit }, place) {
  const name = visit.stop?.site_name_offer;
  if (!name) return;
  place.append(offer(say("useName", { name }), () => type(form, { name })));
  const show = () => (place.hidden = Boolean(form.elements.name.value));
  form.addEventListener("input", show);
  show();
}

/** The position travels in the body, since addresses are logged. With no signal nothing is offered. */
async function askNearby({ lat, lon }) {
  const headers = { "X-CSRFToken": /(?:^|; )csrftoken=([^;]*)/.exec(document.cookie)?.[1] ?? "" };
  const body = new URLSearchParams({ lat: lat.value, lon: lon.value });
  return (await fetch("/staff/offline/nearby/", { method: "POST", body, headers, redirect: "error" })).json();
}

/** On patrol, offers the known sites round the inspector, and the nearest address for a new one. */
function offerNearby({ form, visit }, place) {
  if (visit.case) return;
  const { name, address, lat, lon } = form.elements;
  let [askedAt, chosen] = [null, { values: { name: name.value, address: address.value } }]; // it may be from before a reload
  const known = (site) => offer(say("knownSite", site), () => {
    chosen = site;
    chooseSite(visit.id, site);
    type(form, site.values);
  });
  form.addEventListener("changed", async () => {
    place.hidden = Boolean(address.value);
    const isAnother = chosen && [name, address].some((field) => field.value !== chosen.values[field.name]);
    if (isAnother) chooseSite(visit.id, (chosen = null));
    const here = typedPosition(lat.value, lon.value);
    if (!here || address.value || (askedAt && L.latLng(here).distanceTo(askedAt) < MOVED_METRES)) return;
    askedAt = here;
    const { sites = [], address: nearest } = await askNearby(form.elements).catch(() => ({}));
    place.replaceChildren(...sites.map(known), ...(nearest ? [offer(say("useAddress", nearest), () => type(form, nearest))] : []));
  });
}

const OFFERS = { nearby: offerNearby, description: offerDescriptions, name: offerName };

export function addOffers(card) {
  for (const place of card.form.querySelectorAll("[data-offers]")) OFFERS[place.dataset.offers](card, place);
}
