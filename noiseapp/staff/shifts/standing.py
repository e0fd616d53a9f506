"""Finds what stands against the sites of a round: closures, orders, penalties, guidance and permits."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Exists, Min, OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils.translation import gettext as _

from noiseapp.base.core import prepared_queries
from noiseapp.base.core.formatting import day
from noiseapp.base.core.localtime import wall_time
from noiseapp.documents.reports.models import Copy
from noiseapp.enforcement.notices import offenders
from noiseapp.enforcement.notices.models import Notice
from noiseapp.enforcement.notices.shapes import FullNotice
from noiseapp.fieldwork.inspections.models import GuidanceVisit
from noiseapp.fieldwork.shifts.models import SHIFT
from noiseapp.registers.rulebook.models import Permit
from noiseapp.registers.sites.models import Site
from noiseapp.staff.rulebook import labels

Kind = Notice.Kind
_TONES = {Kind.CLOSURE: "error", Kind.FINE: "warning", Kind.WARNING: "warning"}


class Fact(NamedTuple):
    """One thing that stands. A card shows its badge, once for all of that name, and folds the rest away."""

    badge: str
    tone: str
    words: str
    #: The notice's page, or an empty text.
    address: str = ""


def against(sites: list[Site], now: datetime) -> dict[int, list[Fact]]:
    """Return what stands against each site, the gravest first, in four queries at most."""
    held = {pk: kinds for pk, *kinds in prepared_queries.rows(_records_held, [each.pk for each in sites])}
    with_notices, with_permits, with_guidance = ([each for each in sites if held[each.pk][n]] for n in range(3))
    wall, notices = wall_time(now), _notices(with_notices)
    permits, guided = _permits(with_permits, wall), _first_guidance(with_guidance, notices)
    return {
        site.pk: [
            *(_of_notice(each) for each, _order in notices[site.pk] if each.kind == Kind.CLOSURE),
            *(_of_notice(each, order) for each, order in notices[site.pk] if order),
            *(Fact(_("Permit"), "success", f"{each.number} · {labels.grant(each)}") for each in permits[site.pk]),
            *(
                _of_notice(each)
                for kind in (Kind.FINE, Kind.WARNING)
                for each, _o in notices[site.pk]
                if each.kind == kind
            ),
            *_of_guidance(site, guided.get(site.pk), wall.date()),
        ]
        for site in sites
    }


def _records_held() -> QuerySet[Site, Any]:
    """Query whether each site has any notice, permit and guidance visit. Most have none, and need no other query."""
    held = (Exists(kind._default_manager.filter(site=OuterRef("pk"))) for kind in (Notice, Permit, GuidanceVisit))
    return Site.with_merged.filter(pk__in=prepared_queries.KEYS).values_list("pk", *held)


def _notices(sites: list[Site]) -> dict[int, list[tuple[Notice, str]]]:
    """Return each site's notices in force, the newest first, with what each ordered its recipient to do.

    Those of a business that had the place before are left out. Only a changed name costs a query to tell that.
    """
    by_id = {each.pk: each for each in sites}
    found: dict[int, list[tuple[Notice, str]]] = defaultdict(list)
    if not sites:
        return found
    text = Copy.objects.filter(document=OuterRef("document"), audience=Copy.Audience.FULL).values("text")
    in_force = Notice.objects.filter(site__in=by_id, suspended_at=None).exclude(state=Notice.State.CANCELLED)
    shown = ("site", "kind", "state", "offence_at", "served_on", "document__number")
    for notice in in_force.select_related("document").only(*shown).annotate(text=Subquery(text)):
        content: FullNotice = json.loads(notice.text)
        site = by_id[notice.site_id]
        if offenders.same_business(content["site"], offenders.recorded(site), site):
            found[site.pk].append((notice, content["typed"]["instructions"]))
    return found


def _of_notice(notice: Notice, order: str = "") -> Fact:
    """Describe a notice, or the order in it. One that is not served yet binds nobody, so its badge says so."""
    badge, tone = (_("Order"), "warning") if order else (str(Kind(notice.kind).label), _TONES[Kind(notice.kind)])
    if notice.state == Notice.State.ISSUED:
        badge = _("%(kind)s, not served") % {"kind": badge}
    words = (order, notice.number, day(notice.offence_at), str(Notice.State(notice.state).label))
    return Fact(badge, tone, " · ".join(filter(None, words)), reverse("staff:notice", args=[notice.pk]))


def _permits(sites: list[Site], wall: datetime) -> dict[int, list[Permit]]:
    """Return each site's permits whose hours are under way, or begin within a shift."""
    found: dict[int, list[Permit]] = defaultdict(list)
    if not sites:
        return found
    days = (wall.date(), (wall + SHIFT).date())
    near = Permit.objects.filter(site__in=sites, valid_from__lte=days[1]).exclude(
        valid_until__lt=days[0] - timedelta(1)
    )
    for permit in near:
        starts = (datetime.combine(each, permit.starts) for each in days if permit.holds_on(each))
        if permit.holds_at(wall) or any(wall < each <= wall + SHIFT for each in starts):
            found[permit.site_id].append(permit)
    return found


def _first_guidance(sites: list[Site], notices: dict[int, list[tuple[Notice, str]]]) -> dict[int, date]:
    """Return the day on which each site was first given guidance, as `reviews.owes_guidance` counts it."""
    first: dict[int, date] = {}
    if sites:
        of_notices = Notice.objects.filter(site__in=sites, kind=Kind.GUIDANCE).values("document__number")
        visits = GuidanceVisit.objects.filter(site__in=sites).exclude(note__in=of_notices)
        first = dict(visits.order_by().values_list("site").annotate(Min("visited_on")))
    for site, given in notices.items():
        for notice, _order in given:
            if notice.kind == Kind.GUIDANCE and notice.served_on:
                first[site] = min(notice.served_on, first.get(site, date.max))
    return first


def _of_guidance(site: Site, given_on: date | None, today: date) -> Iterator[Fact]:
    if site.small_business and not given_on:
        words = _("This small business has had no guidance visit, so a fine would be void.")
        yield Fact(_("Guidance owed"), "warning", words)
    elif site.small_business and given_on == today:
        yield Fact(_("Guidance given today"), "warning", _("A fine for an offence of today would be void."))
    elif given_on:
        yield Fact(_("Guidance given"), "", day(given_on))
