// What a new card opens with. Nothing here is evidence: no time, level or weather is ever filled in.
import { PLACES, pointsOf, soundOf, within } from "./entries.js";

const USUAL_SOURCE_HEIGHT = "1.5";

const picked = (values, ...names) => Object.fromEntries(names.filter((name) => values[name]).map((name) => [name, values[name]]));

/** A town with one meter has nothing to choose. */
function onlyInstruments({ instruments }) {
  const kinds = ["meter", "calibrator"].map((kind) => [kind, instruments.filter((each) => each.kind === kind)]);
  return Object.fromEntries(kinds.filter(([, all]) => all.length === 1).map(([kind, [only]]) => [kind, String(only.id)]));
}

function nextPosition(visit, { part, parent }) {
  const alike = within(visit, { key: parent }).filter((each) => soundOf(each.part) === soundOf(part));
  return String(1 + Math.max(0, ...alike.map((each) => Number(each.values.position) || 0)));
}

export function startingValues(visit, entry) {
  const { pack, stop } = visit;
  const kit = pack.kit ?? {};
  if (entry.part === "site") return stop?.site_values ?? {};
  if (entry.part === "instruments") return { ...onlyInstruments(pack), ...picked(kit, "meter", "calibrator", "extension_cable", "adjusted_to") };
  if (entry.part === "weather") return kit.windscreen === "True" ? { windscreen: "True" } : {};
  if (entry.part === "source") return { source_height: USUAL_SOURCE_HEIGHT, method: "simplified", ...stop?.source };
  if (entry.part === "ground") return picked({ ...kit, ...pointsOf(visit).findLast((each) => each.part === "ground")?.values }, "height");
  return PLACES.includes(entry.part) || !soundOf(entry.part) ? {} : { position: nextPosition(visit, entry) };
}
