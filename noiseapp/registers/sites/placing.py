"""The job that gives sites their approximate positions, and counts of the sites that have one.

`Site.save` places one site. The job follows whatever changes many: a street file, or a spreadsheet of sites.
"""

from typing import NamedTuple

from django.db.models import Count, Q, QuerySet

from noiseapp.base.jobs import services as jobs
from noiseapp.registers.sites.models import PLACED_BY, UNPLACED, Site
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.models import StreetFile

JOB = "sites.place"
BATCH = 200
#: Selects the sites by where their position comes from.
BY_POSITION = {
    "given": Q(lat__isnull=False),
    "approximate": Q(lat=None, approximate_lat__isnull=False),
    "none": Q(lat=None, approximate_lat=None),
}


class Counts(NamedTuple):
    """How many sites have a person's position, an approximate one, and none."""

    given: int
    approximate: int
    none: int


def counts(sites: QuerySet[Site] | None = None) -> Counts:
    """Count these sites, or all that are not merged."""
    counted = Site.objects.all() if sites is None else sites
    return Counts(**counted.aggregate(**{name: Count("pk", filter=test) for name, test in BY_POSITION.items()}))


def place_later() -> None:
    """Queue the job, if the city has a street file."""
    if StreetFile.objects.exists():
        jobs.enqueue(JOB)


def place(after: int = 0) -> None:
    """Look up anew the next sites that have no person's position, and queue the rest, so that other imports get a turn.

    No lock is held during the lookups. A site that was edited meanwhile has placed itself, and is left alone.
    """
    sites = list(Site.with_merged.filter(lat=None, pk__gt=after).only(*PLACED_BY, *UNPLACED).order_by("pk")[:BATCH])
    found = [site.look_up() for site in sites]
    if len(packs.current()) < StreetFile.objects.count():  # or every position that it gave would be taken back
        raise jobs.NotYetError("A street file cannot be opened. Load it again, or remove it.")
    for site, placed in zip(sites, found, strict=True):
        if any(getattr(site, name) != value for name, value in placed.items()):
            Site.with_merged.filter(pk=site.pk, **{name: getattr(site, name) for name in PLACED_BY}).update(**placed)
    if len(sites) == BATCH:
        jobs.enqueue(JOB, after=sites[-1].pk)
