"""Works out the city's limits for the next days as timetables, so that a phone only has to look one up."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date, datetime, timedelta
from itertools import product
from typing import Any, cast

from django.core.cache import cache
from django.utils.translation import get_language, gettext as _

from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.formatting import plain_number
from noiseapp.base.core.geometry import Position
from noiseapp.base.core.models import City
from noiseapp.documents.assessments.labels import word
from noiseapp.fieldwork.offline.drafts import digest_of
from noiseapp.registers.rulebook.law import Law, Place, Rulebook, Ruling
from noiseapp.registers.rulebook.models import Dated, Permit, Receiver, Rule, includes
from noiseapp.registers.zoning.models import AreaType

_ANYWHERE = Position(0, 0)
#: A span moves on every hour.
_CACHED_SECONDS = 3600


class Timetables:
    """The limits over a span of wall time, for every kind of place and source that the law tells apart."""

    def __init__(self, span: tuple[datetime, datetime], city: City) -> None:
        self.span, self._city, self.book = span, city, Rulebook(city)
        first, last = (each.date() for each in span)
        self.days = [first + timedelta(each) for each in range((last - first).days + 1)]
        in_force = [each for each in self.book.rules if any(map(each.holds_on, self.days))]
        self._ordinary = [each for each in in_force if not each.is_buffer]
        self.buffers = [each for each in in_force if each.is_buffer]
        self._worked: dict[tuple[object, ...], list[tuple[int, Ruling]]] = {}

    def table(self, permits: Sequence[Permit] = ()) -> dict[str, Any]:
        """Return the timetables of the city, or those of a site that has these permits.

        `index` gives a timetable by `area|zone|kind|where|buffer`. `zones` and `kinds` give the name that stands there
        for a zone's code or a kind of source, which is empty for those that no rule names. A timetable lists the second
        of the span at which each of its `terms` begins.

        An intricate law takes most of a second to work out, and a phone asks at every stop. So the result is cached
        under all that it is made from, and can never be out of date.
        """
        holidays = self.book.calendar.between(self.days[0] - timedelta(1), self.days[-1] + timedelta(1))
        texts = [_fields(each) for each in (*self.book.rules, *permits)]
        key = f"timetables:{digest_of(self.span, get_language(), list(holidays), texts)}"
        return cast(dict[str, Any], cache.get_or_set(key, lambda: self._work_out(permits), _CACHED_SECONDS))

    def _work_out(self, permits: Sequence[Permit]) -> dict[str, Any]:
        rules = [*self._ordinary, *self.buffers]
        zones = _alike({code for each in rules for code in each.zone_codes}, [each.zone_codes for each in rules])
        kinds = _alike(
            NoiseKind.values, [each.source_kinds for each in rules] + [each.source_kinds for each in permits]
        )
        wheres = Rule.Where.values if any(each.where for each in rules) else [""]
        terms: dict[Ruling, int] = {}
        timetables: dict[tuple[tuple[int, int], ...], int] = {}
        index = {}
        options = (AreaType.values, sorted({"", *zones.values()}), sorted({"", *kinds.values()}), wheres)
        for area, zone, kind, where, buffer in product(*options, [None, *self.buffers]):
            offered = [*self._ordinary, buffer] if buffer else self._ordinary
            held = [each for each in offered if each.covers(kind, area, where) and includes(each.zone_codes, zone)]
            if buffer and buffer not in held:
                continue
            place = Place(_ANYWHERE, area, (zone,), kind, where == Rule.Where.INDOORS)
            changes = self._changes(place, held, [each for each in permits if includes(each.source_kinds, kind)])
            timetable = tuple((second, terms.setdefault(ruling, len(terms))) for second, ruling in changes)
            key = f"{area}|{zone}|{kind}|{where}|{buffer.pk if buffer else ''}"
            index[key] = timetables.setdefault(timetable, len(timetables))
        start, end = (each.isoformat(timespec="seconds") for each in self.span)
        return {
            "start": start,
            "end": end,
            "zones": zones,
            "kinds": kinds,
            "indoors": len(wheres) > 1,
            "buffers": {each.pk: each.name for each in self.buffers},
            "index": index,
            "timetables": list(timetables),
            "terms": _described(list(terms)),
        }

    def _changes(self, place: Place, rules: list[Rule], permits: list[Permit]) -> list[tuple[int, Ruling]]:
        """Return each ruling at a place that just these rules cover, with the second of the span at which it begins."""
        lasting = (each.rank for each in rules if not each.is_buffer and all(map(each.holds_on, self.days)))
        decisive = max(lasting, default=())  # a lower rank never applies, and without it many places are alike
        rules = [each for each in rules if each.is_buffer or each.rank >= decisive]
        key = (place.area_type, *rules, *permits)
        if key not in self._worked:
            book = copy(self.book)
            book.rules = rules
            book.receivers = [
                Receiver(kind=each.receiver_kinds[0], lat=_ANYWHERE.lat, lon=_ANYWHERE.lon, valid_from=date.min)
                for each in rules
                if each.is_buffer
            ]
            law = Law(place._replace(site_id=permits[0].site_id if permits else None), self._city, book)
            stretches = law.stretches(*self.span)
            self._worked[key] = [(int((each.start - self.span[0]).total_seconds()), each.ruling) for each in stretches]
        return self._worked[key]


def _fields(record: Dated) -> list[object]:
    return [field.value_from_object(record) for field in record._meta.concrete_fields]


def _alike(names: Iterable[str], lists: list[list[str]]) -> dict[str, str]:
    """Map each name that is in some list to the first name that is in just the same lists."""
    firsts: dict[tuple[bool, ...], str] = {}
    held = {name: tuple(name in each for each in lists) for name in sorted(names)}
    return {name: firsts.setdefault(among, name) for name, among in held.items() if any(among)}


def _described(rulings: list[Ruling]) -> list[dict[str, Any]]:
    """Put rulings into words. `laxity` ranks them from the strictest, for a point that may lie under several."""
    ranks = sorted({each.laxity for each in rulings})
    return [
        {
            "limit": _limit_text(each),
            "period": word(each.period).lower(),
            "level": each.limit if each.effect == "limit" else None,
            "readings": each.minimum_readings or 1,
            "citation": each.citation,
            "laxity": ranks.index(each.laxity),
        }
        for each in rulings
    ]


def _limit_text(ruling: Ruling) -> str:
    if ruling.effect != "limit" or ruling.limit is None:
        return word(ruling.effect)
    limit = f"{plain_number(ruling.limit)} dB"
    if ruling.background_margin is None:
        return limit
    margin = plain_number(ruling.background_margin)
    return _("%(limit)s, and at most %(margin)s dB over the residual sound") % {"limit": limit, "margin": margin}
