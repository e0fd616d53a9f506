"""What is judged: one point in one period, with its readings and its zone."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django.db.models import Prefetch
from django.utils import timezone

from evaluation.decibels import energy_mean
from evaluation.nbr10151.character import REQUIRED_BANDS
from evaluation.nbr10151.rooms import points_required
from evaluation.nbr10151.structure import in_octaves
from noiseapp.core.clock import wall_time
from noiseapp.core.models import City
from noiseapp.inspections.models import Inspection, Point, Reading, Setting, Sound
from noiseapp.inspections.stretches import cut_by_period
from noiseapp.zoning import selectors as zoning
from noiseapp.zoning.models import Zone
from noiseapp.zoning.periods import PeriodChoice, period_of

#: A point this near to one at a home would show where that home is.
WITHHELD_WITHIN_METRES = 25
_SIDES = {"day": "D", "night": "N"}


@dataclass(frozen=True)
class Situation:
    point: Point
    #: The point's own, with -D or -N where its total was measured by day and at night.
    label: str
    readings: list[Reading]
    location: zoning.Location
    period: PeriodChoice | None
    withheld: bool
    source_distance: int | None

    @property
    def zones(self) -> list[Zone]:
        return self.location.zones

    @property
    def mapped_area_type(self) -> str:
        return self.location.area_type

    @property
    def area_type(self) -> str:
        """A choice that a later map or date rules out has to be made again."""
        return self.mapped_area_type or (self.point.area_type if self.location.allows(self.point.area_type) else "")

    def levels(self, sound: Sound) -> list[Reading]:
        return _counting(self.point, self.readings, sound)

    def spectra(self, sound: Sound) -> list[Reading]:
        return [each for each in self.readings if each.sound == sound and REQUIRED_BANDS[0] in each.bands]

    def spectrum(self, sound: Sound) -> dict[str, float]:
        """The mean of the third octaves that all of this sound's spectra have."""
        spectra = self.spectra(sound)
        return _mean(spectra, lambda each: each.bands) if spectra else {}

    def position_levels(self, sound: Sound) -> list[float]:
        """One LAeq for each microphone position in a room."""
        return [_mean(group, lambda each: {"": each.laeq or 0})[""] for group in self._positions(sound)]

    def position_octaves(self, sound: Sound) -> list[dict[str, float]]:
        return [_mean(group, lambda each: in_octaves(each.bands)) for group in self._positions(sound)]

    def _positions(self, sound: Sound) -> list[list[Reading]]:
        readings = self.levels(sound)
        return [[each for each in readings if each.position == n] for n in sorted({each.position for each in readings})]


def _counting(point: Point, readings: list[Reading], sound: Sound) -> list[Reading]:
    """The readings that give the quantity which this point is judged on."""
    return [
        each
        for each in readings
        if each.sound == sound and (each.bands if point.by_nc_curves else each.laeq is not None)
    ]


def _mean(readings: list[Reading], levels: Callable[[Reading], dict[str, float]]) -> dict[str, float]:
    """By energy and time."""
    each_levels, weights = [levels(each) for each in readings], [each.seconds for each in readings]
    shared = [key for key in each_levels[0] if all(key in each for each in each_levels)]
    return {key: energy_mean([each[key] for each in each_levels], weights) for key in shared}


def zoning_day(inspection: Inspection, point: Point | None = None) -> date:
    """The day whose map applies: that of the measurement, or the best guess before there is one."""
    readings = point.readings.all() if point and point.pk else ()
    totals = (each.started_at for each in readings if each.sound == Sound.TOTAL)
    return timezone.localdate(next(totals, inspection.adjusted_at))


def situations(inspection: Inspection, city: City) -> list[Situation]:
    readings = Prefetch("readings", Reading.objects.select_related("recording__file"))
    points, source = list(inspection.points.prefetch_related(readings)), inspection.case.site.position
    homes = [point.position for point in points if point.setting != Setting.PUBLIC]
    return [
        Situation(
            point=point,
            label=f"{point}{suffix}",
            readings=side,
            location=zoning.locate(point.position, zoning_day(inspection, point), point.position_error),
            period=period_at(_counting(point, side, Sound.TOTAL), city),
            withheld=any(home.distance_to(point.position) <= WITHHELD_WITHIN_METRES for home in homes),
            source_distance=round(source.distance_to(point.position)) if source else None,
        )
        for point in points
        for suffix, side in _sides(point, city)
    ]


def period_at(readings: list[Reading], city: City) -> PeriodChoice | None:
    spans = [(wall_time(each.started_at), wall_time(each.ended_at)) for each in readings]
    return period_of(spans, city) if spans else None


def _sides(point: Point, city: City) -> list[tuple[str, list[Reading]]]:
    """Day and night are pooled only in a room where neither has all the positions."""
    readings = list(point.readings.all())
    residuals = [each for each in readings if each.sound == Sound.RESIDUAL]
    totals = [piece for each in readings if each.sound == Sound.TOTAL for piece in cut_by_period(each, city)]

    def within(period: str, some: list[Reading]) -> list[Reading]:
        return [each for each in some if (found := period_at([each], city)) and found.period == period]

    def in_order(some: list[Reading]) -> list[Reading]:
        return sorted(some, key=lambda each: each.started_at)

    def suffice(some: list[Reading], sound: Sound) -> bool:
        needed = points_required(point.area_m2) if point.is_room and point.area_m2 else 1
        return len({each.position for each in _counting(point, some, sound)}) >= needed

    def with_residual(some: list[Reading]) -> list[Reading]:
        """The other period's residual serves only where this one's is lacking."""
        found = period_at(_counting(point, some, Sound.TOTAL), city)
        own = within(found.period, residuals) if found else []
        return in_order(some + (own if suffice(own, Sound.RESIDUAL) else residuals))

    sides = {suffix: within(period, totals) for period, suffix in _SIDES.items()}
    if not all(_counting(point, some, Sound.TOTAL) for some in sides.values()):
        return [("", with_residual(totals))]
    if not any(suffice(some, Sound.TOTAL) for some in sides.values()):
        return [("", in_order(totals + residuals))]
    return [(f"-{suffix}", with_residual(some)) for suffix, some in sides.items()]
