// Shows the limit that the server worked out for this time.
import { shown, wallTime } from "./clock.js";
import { valuesOf, visitOf } from "./drafts.js";
import { joined, make, say } from "./page.js";

/** The most that the law of any zone near the site asks for at that time. */
export function leastReadings(visit, wall) {
  const stretches = (visit?.limits ?? []).flatMap((each) => each.stretches);
  return Math.max(0, ...stretches.filter(({ start, end }) => start <= wall && wall < end).map((each) => each.readings ?? 0));
}

export function limits(pack, draft) {
  const visit = visitOf(pack, draft);
  if (!visit) return null;
  const now = wallTime(pack);
  const areas = visit.limits.flatMap(({ area, stretches }) => {
    const place = stretches.findIndex(({ start, end }) => start <= now && now < end);
    if (place < 0) return [];
    const [current, next] = stretches.slice(place);
    const change = next && `${say("until", { time: shown(current.end) })}, ${say("then", next)}`;
    const readings = current.readings > 1 && say("readings", { count: current.readings });
    const unsure = current.unsure?.length && say("unsure", { rules: current.unsure.join("; ") });
    return make("limit", { area, limit: current.limit, meta: joined(change, readings, current.citation), unsure });
  });
  const kind = valuesOf(draft, "source").source_kind;
  return make("limits", {
    // Without the site's position every type of area is listed, and that is folded away.
    areas: areas.length <= 3 && areas,
    many: areas.length > 3,
    all: areas.length > 3 && areas,
    unknown: !areas.length && say("noLimit"),
    otherKind: Boolean(kind) && kind !== visit.source.source_kind && say("otherKind"),
    assumes: visit.kind ? say("assumes", visit) : say("assumesAny"),
  });
}
