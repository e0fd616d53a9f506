"""Gathers what a phone needs for an inspector's stops.

The pack holds nothing of a complaint but the address, the kind of noise and, for want of any other position, a rounded
pin.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db.models import F, prefetch_related_objects
from django.utils import timezone
from django.utils.translation import gettext as _

from complaints.models import Contact
from noiseapp.base.accounts.models import User
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.formatting import plain_number
from noiseapp.base.core.models import City
from noiseapp.base.forms.looked_up import LookedUp
from noiseapp.cases import selectors as cases
from noiseapp.cases.models import Case
from noiseapp.cases.site_texts import names_in_full
from noiseapp.documents.reports.selectors import missing_for_signing
from noiseapp.fieldwork.inspections import last_visit
from noiseapp.fieldwork.inspections.judging import pauses
from noiseapp.fieldwork.inspections.models import FRESH, GuidanceVisit, Objective
from noiseapp.fieldwork.offline import areas, repeating, tickets
from noiseapp.fieldwork.offline.briefing import Briefing
from noiseapp.fieldwork.offline.drafts import site_version
from noiseapp.fieldwork.offline.kit import kit_of
from noiseapp.registers.sites import bare_addresses
from noiseapp.registers.sites.models import Site
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.records import Precision


def pack(user: User, user_agent: str = "") -> dict[str, Any]:
    """Return the inspector's stops, the limits and the instruments, as the JSON that the phone stores."""
    packer = Packer(_own_cases(user), user, user_agent)
    now, stops, patrol = packer.now, [packer.stop(each) for each in packer.cases], packer.patrol()
    return packer.briefing.for_pack() | {
        "owner": user.pk,
        "now": round(now.timestamp() * 1000),
        "utc_offset": (now.utcoffset() or timedelta()).total_seconds(),
        "cautions": list(missing_for_signing(user, packer.city)),
        "address_sources": packs.credit(),
        "kit": kit_of(user),
        "visits": stops,
        "patrol": patrol,
        "patrol_ticket": patrol["ticket"],
    }


def _own_cases(user: User) -> list[Case]:
    """Return the cases assigned to the inspector, and any other in which they have begun a visit.

    A begun visit is included because the signal may be lost halfway through it.
    """
    assigned = list(cases.assigned_to(user))
    begun = Case.objects.filter(pk__in=user.inspections.filter(FRESH).values("case")).order_by("pk")
    return assigned + list(begun.exclude(assignee=user))


class Packer:
    """Makes an inspector's stops at some cases. What they need is read for all of them at once."""

    def __init__(self, listed: Sequence[Case], user: User, user_agent: str = "") -> None:
        self.cases, self.user, self.user_agent = listed, user, user_agent
        self.now, self.city = timezone.localtime(), City.current()
        self.briefing = Briefing(self.city)
        prefetch_related_objects(list(listed), "site", "complaints")
        sites = [each.site_id for each in listed]
        self.fresh = {each.case_id: each for each in user.inspections.filter(FRESH, case__in=listed)}
        guided = GuidanceVisit.objects.filter(site__in=sites, visited_on__lt=self.now.date())
        self.guided = set(guided.values_list("site", flat=True))
        self.last_visits = last_visit.of_sites(sites)
        self.complainants: dict[int, list[Contact]] = defaultdict(list)
        for each in Contact.objects.annotate(site=F("complaint__filing__case__site")).filter(site__in=sites):
            self.complainants[each.site].append(each)

    def stop(self, case: Case, *, with_homes: bool = False) -> dict[str, Any]:
        """Return the stop at one of the cases. Log a stop `with_homes` as a look at a measurement at a home."""
        site, fresh, last = case.site, self.fresh.get(case.pk), self.last_visits.get(case.site_id)
        kind = max(case.complaints.all(), key=lambda each: each.pk).kind if case.complaints.all() else ""
        resumed = bool(fresh and pauses.is_resumed(fresh))
        where = areas.whereabouts(case, self.user_agent, self.city)
        return (
            _starting_values(kind)
            | where
            | self.briefing.for_stop(site, where["around"])
            | (_confirmed(site) if site.confirmed else _unconfirmed(site, self.complainants[site.pk]))
            | {
                "case": case.pk,
                "site": site.pk,
                "site_version": site_version(site),
                "ticket": tickets.issue(self.user, case.pk),
                "inspection": fresh.pk if fresh else None,
                "begun": bool(fresh and fresh.meter_id) and not resumed,
                "owed_guidance": bool(site.small_business) and site.pk not in self.guided,
                "last": last and repeating.brought_back(last, self.complainants[site.pk], with_homes=with_homes),
            }
        )

    def patrol(self) -> dict[str, Any]:
        """Return the stop from which a visit to a place found on patrol starts. It has no case and no site yet."""
        return {
            **_starting_values(""),
            **self.briefing.for_stop(None, None),
            **dict.fromkeys(("case", "site", "inspection", "last", "around", "placed")),
            **dict.fromkeys(("site_version", "directions"), ""),
            **dict.fromkeys(("begun", "owed_guidance", "site_done"), False),
            "ticket": tickets.issue(self.user, None),
            "name": _("A place found on patrol"),
            "site_values": {},
            "site_warning": _(
                "The position, and the address on offer, are where this phone is. "
                "If that is at someone's home, mark the place that makes the noise instead."
            ),
        }

    def name_offer(self, site: Site) -> str:
        """Return the business's name that a resident gave, if it may be offered. It is never kept in the pack."""
        name = "" if site.confirmed else bare_addresses.business_name(site.name)
        return "" if names_in_full(name, self.complainants[site.pk]) else name


def _starting_values(kind: str) -> dict[str, Any]:
    """Return what is offered for the source and for a point, given the kind of noise that was complained of, if any."""
    return {
        "kind": str(NoiseKind(kind).label) if kind else "",
        "source": {"source_kind": kind, "objective": Objective.COMPLAINT if kind else Objective.ROUTINE},
        # A type of area may be saved under a point's description. The words after the address keep these two apart.
        "point_offers": [_("{address}, on the pavement in front"), _("{address}, across the street")],
    }


def site_values(site: Site) -> dict[str, str]:
    """Return a confirmed site as the values of its form. A looked-up position comes with what makes the form ask."""
    values = {"name": site.name, "address": site.address, "neighbourhood": site.neighbourhood}
    if site.position:
        return values | {name: plain_number(each) for name, each in site.position._asdict().items()}
    if (around := site.approximate_position) and site.approximate_by != Precision.STREET:
        return values | _looked_up(LookedUp(*around, site.address, site.approximate_by))
    return values


def _confirmed(site: Site) -> dict[str, Any]:
    return {"name": str(site), "site_done": bool(site.position), "site_values": site_values(site), "site_warning": ""}


def _unconfirmed(site: Site, complainants: list[Contact]) -> dict[str, Any]:
    """Describe a site that is in a resident's words.

    The place cannot be found without its address. The name that the resident gave it may point to them.
    """
    bare = bare_addresses.bare(site.address, site.neighbourhood)
    if not bare.listed and names_in_full(bare.address, complainants):
        bare = bare._replace(address="")
    if names_in_full(bare.neighbourhood, complainants):
        bare = bare._replace(neighbourhood="")
    values = {"name": "", "address": bare.address, "neighbourhood": bare.neighbourhood}
    if bare.found:
        values |= _looked_up(LookedUp(*bare.found.position, bare.address, bare.found.precision))
    # The owner may be looking on, so it does not say that whoever complained may live there.
    warning = _(
        "This may not be the address of the place that makes the noise. "
        "Read what the resident wrote, out of others' sight. Confirm only the source's address, and leave out the flat."
    )
    return {
        "name": bare.address or _("Unconfirmed site no. %(id)s") % {"id": site.pk},
        "reported_address": " · ".join(filter(None, (site.address, site.neighbourhood))),
        "site_done": False,
        "site_values": values,
        "site_warning": warning if bare.may_be_theirs else "",
    }


def _looked_up(found: LookedUp) -> dict[str, str]:
    found = found._replace(lat=round(found.lat, 6), lon=round(found.lon, 6))
    return {"lat": plain_number(found.lat), "lon": plain_number(found.lon), "looked_up": found.as_text()}
