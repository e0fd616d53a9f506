"""The street files' schools and hospitals that are not yet protected places. None counts until someone accepts it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cache
from itertools import product
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.core.geometry import Position
from noiseapp.lib import addresses
from noiseapp.lib.tables.text import fold
from noiseapp.registers.rulebook import services
from noiseapp.registers.rulebook.models import Receiver
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.records import Amenity

#: Two places of one kind are the same place within the first distance, or with alike names within the second.
SAME_SPOT_METRES, SAME_NAME_METRES = 30, 200
_CELL_DEGREES = 0.003
_ALIKE = 85
_COMMON = (
    "escola colégio creche centro municipal estadual educação ensino infantil fundamental médio professor professora "
    "doutor hospital posto unidade básica saúde"
)


def offered() -> list[Amenity]:
    """Return the places to offer, by name and the nameless last. One that both files have comes once."""
    cells: defaultdict[tuple[int, int], list[Amenity | Receiver]] = defaultdict(list)
    for saved in Receiver.objects.all():
        cells[_cell(saved)].append(saved)
    new = []
    for place in sorted(packs.amenities(), key=lambda each: not each.name):
        row, column = _cell(place)
        around = product(range(row - 1, row + 2), range(column - 1, column + 2))
        if not any(_same(place, each) for cell in around for each in cells[cell]):
            cells[row, column].append(place)
            new.append(place)
    return sorted(new, key=lambda each: (not each.name, each.kind, fold(each.name), each.address))


def _cell(place: Amenity | Receiver) -> tuple[int, int]:
    return round(place.lat / _CELL_DEGREES), round(place.lon / _CELL_DEGREES)


def _same(place: Amenity, other: Amenity | Receiver) -> bool:
    from rapidfuzz import fuzz

    metres = Position(place.lat, place.lon).distance_to(Position(other.lat, other.lon))
    if place.kind != other.kind or metres > SAME_NAME_METRES:
        return False
    return metres <= SAME_SPOT_METRES or fuzz.token_set_ratio(_plain(place.name), _plain(other.name)) >= _ALIKE


def _plain(name: str) -> str:
    """Return the words that tell a place from its neighbours."""
    return " ".join(word for word in addresses.words(name) if word not in _common_words())


@cache
def _common_words() -> set[str]:
    return set(addresses.words(_COMMON))


def name_of(place: Amenity) -> str:
    return place.name or (_("Teaching establishment") if place.kind == "school" else _("Health establishment"))


def code(place: Amenity) -> str:
    """Return what names an offered place in a form. It stays the same while other places come and go."""
    return f"{place.kind}_{place.lat:.6f}_{place.lon:.6f}"


def values_for(wanted: str) -> dict[str, Any]:
    """Return a protected place's fields for the offered one with this code, or none if the files no longer have it."""
    return next((_values(each) for each in packs.amenities() if code(each) == wanted), {})


def _values(place: Amenity) -> dict[str, Any]:
    name = place.name or " – ".join(filter(None, [name_of(place), addresses.spelt(place.address)]))
    return {"name": name[:120], "kind": place.kind, "lat": round(place.lat, 6), "lon": round(place.lon, 6)}


def accept(codes: Iterable[str], *, valid_from: date, by: User) -> int:
    """Save those of these places that are still offered, and return how many that was."""
    wanted = set(codes)
    places = [each for each in offered() if code(each) in wanted]
    with transaction.atomic():
        for place in places:
            services.save_receiver(Receiver(), by=by, valid_from=valid_from, **_values(place))
    return len(places)
