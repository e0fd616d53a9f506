"""Finds a site's last visit: the latest one whose report is in force.

A merge moves a site's cases to the site that is kept, so the visits to a merged site are found too.
"""

from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery

from noiseapp.base.core import prepared_queries
from noiseapp.fieldwork.inspections.models import ONCE_A_VISIT, Inspection
from noiseapp.registers.sites.models import Site


def reported() -> QuerySet[Inspection]:
    """Return the visits whose reports are in force, the latest measured first.

    A report counts from when it is issued. A correction takes the place of its original once it is signed.
    """
    in_force = Inspection.objects.filter(ONCE_A_VISIT, document__isnull=False, document__annulled_at=None)
    return in_force.order_by("-adjusted_at", "-pk")


def _reported_sites() -> QuerySet[Inspection, Any]:
    return reported().filter(case__site__in=prepared_queries.KEYS).values_list("case__site")


def sites_with_one(site_ids: Collection[int]) -> set[int]:
    """Return the ids of those sites that have a last visit, in one query."""
    return {site for (site,) in prepared_queries.rows(_reported_sites, site_ids)}


def of_sites(site_ids: Iterable[int]) -> dict[int, Inspection]:
    """Return each site's last visit, with its points, its report and its assessment."""
    latest = Subquery(reported().filter(case__site=OuterRef("pk")).values("pk")[:1])
    ids = Site.with_merged.filter(pk__in=site_ids).annotate(last=latest).values_list("last", flat=True)
    visits = Inspection.objects.filter(pk__in=[each for each in ids if each])
    return {
        each.case.site_id: each
        for each in visits.select_related("case", "document__assessment").prefetch_related("points")
    }


def before(visit: Inspection) -> Inspection | None:
    """Return the site's last visit before this one. The visit that a correction copies is the same visit."""
    earlier = reported().filter(case__site=visit.case.site_id, adjusted_at__lt=visit.adjusted_at or visit.started_at)
    if visit.corrects_id:
        earlier = earlier.exclude(document=visit.corrects_id)
    if visit.document_id:
        earlier = earlier.exclude(corrects=visit.document_id)
    return earlier.select_related("document__assessment").first()
