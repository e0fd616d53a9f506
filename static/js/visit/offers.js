// Answers that one tap fills in: a known site nearby, the site's name, and a point's description.
import { say } from "../offline/page.js";
import { valuesOf } from "./entries.js";
import { element, type } from "./fields.js";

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

const OFFERS = { description: offerDescriptions, name: offerName };

export function addOffers(card) {
  for (const place of card.form.querySelectorAll("[data-offers]")) OFFERS[place.dataset.offers]?.(card, place);
}
