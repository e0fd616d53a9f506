"""The shape of an inspection's public copy, which has no key for what it withholds.

Each shape is closed, so mypy refuses both a key that it does not name and the original's wider record in its place.
"""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from noiseapp.documents.reports.shapes import Address, PublicContent
from noiseapp.fieldwork.inspections.report_parts import shapes
from noiseapp.lib.charts.street_plan.sheet import Sheet


class PublicReading(shapes.SharedReading, closed=True):
    pass


class PublicTone(shapes.SharedTone, closed=True):
    pass


class PlacedExclusion(shapes.SharedExclusion, closed=True):
    reason: str


class WithheldExclusion(shapes.SharedExclusion, closed=True):
    """An intrusive sound at a withheld point. It has no reason, since a dog or voices could tell whose home it is."""


class Citation(TypedDict, closed=True):
    citation: str


class PlacedLaw(shapes.LawFacts, closed=True):
    pass


class WithheldLaw(TypedDict, closed=True):
    """The law at a withheld point, by its citations alone.

    Whoever is accused must know the rule. Its name, or the distance to a school, could show where a home is.
    """

    rule: Citation | None
    buffer: Citation | None
    permit: shapes.SharedPermit | None


class _PublicPoint(shapes.SharedPoint, shapes.Judgement):
    range_withheld: bool
    k_from_tables: bool
    readings: list[PublicReading]
    narrow_tones: list[PublicTone]


class CommonPoint(_PublicPoint, closed=True):
    """What the public copy says of every point, withheld or not."""


class PlacedPoint(_PublicPoint, shapes.Whereabouts, closed=True):
    withheld: Literal[False]
    #: Absent where the source's position is withheld.
    source_distance: NotRequired[int | None]
    law: PlacedLaw | None
    exclusions: list[PlacedExclusion]


class WithheldPoint(_PublicPoint, closed=True):
    """A point at or near a home. It has no key that says where it is."""

    withheld: Literal[True]
    law: WithheldLaw | None
    exclusions: list[WithheldExclusion]


PublicPoint = PlacedPoint | WithheldPoint


class PublicSite(Address, closed=True):
    # Absent where the source's position is withheld.
    lat: NotRequired[float]
    lon: NotRequired[float]


class PublicReport(shapes.SharedVisit, PublicContent, closed=True):
    site: PublicSite
    points: list[PublicPoint]
    plan: shapes.Plan | None
    street_plans: NotRequired[list[Sheet]]
    results: shapes.VisitResults
