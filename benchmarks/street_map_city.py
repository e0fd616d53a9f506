"""A made-up city of bent streets and packed blocks. At 300 blocks a side it is the size of São Paulo."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from noiseapp.registers.streets.records import AddressPoint, Feature, FeatureKind as Kind

CENTRE = (-23.55, -46.63)
BLOCK = 100
#: Lots along each side of a block. The centre, 3 km across, has 5,600 buildings to the square kilometre.
LOTS, CENTRAL_LOTS, CENTRAL_BLOCKS = 5, 14, 15
FLATS = 3
FIRST = ("Ana", "Benedito", "Carlota", "Domingos", "Eulália", "Firmino", "Guiomar", "Horácio", "Iracema", "Joaquim")
LAST = ("Amaral", "Bueno", "Cintra", "Dutra", "Esteves", "Furtado", "Galvão", "Holanda", "Junqueira", "Lacerda", "Mota")


def degrees(metres: Any) -> Any:
    """Longitude and latitude, bent so that no two blocks are alike and nothing compresses too well."""
    x, y = metres[..., 0], metres[..., 1]
    east, north = x + 0.3 * y + 90 * np.sin(y / 410), y - 0.3 * x + 90 * np.sin(x / 370)
    return np.stack([CENTRE[1] + east / 106_400, CENTRE[0] + north / 116_100], axis=-1)


def street_name(across: bool, line: int, block: int) -> str:
    """An avenue keeps its name, and a street changes it every eight blocks."""
    number = (line + 500) * 254 + across + (0 if line % 10 == 0 else 2 * (block // 8 + 60))
    words = FIRST[number % 10], LAST[number // 10 % 11], LAST[number // 110 % 11], LAST[number // 1210 % 11]
    return f"{'Avenida' if line % 10 == 0 else 'Rua'} {' '.join(words)}"


def _sides(side: int) -> Iterator[tuple[bool, int, int, str]]:
    for across in (False, True):
        for line in range(-side // 2, side // 2):
            for block in range(-side // 2, side // 2):
                yield across, line, block, street_name(across, line, block)


def _lots(line: int, block: int, chance: np.random.Generator) -> tuple[Any, float]:
    """The middles of the lots on both sides of a street, as metres along and across it, and their width."""
    count = CENTRAL_LOTS if max(abs(line), abs(block)) < CENTRAL_BLOCKS else LOTS + (line + block) % 2
    along = block * BLOCK + 10 + (np.arange(2 * count) // 2 + 0.5) * 80 / count
    aside = line * BLOCK + np.resize([-1, 1], 2 * count) * chance.uniform(12, 16, 2 * count)
    return np.column_stack([along, aside]), 80 / count


def features(side: int) -> Iterator[Feature]:
    chance = np.random.default_rng(1)
    corners = np.array([[-1, -1], [1, -1], [1, 0], [0.4, 0], [0.4, 1], [-1, 1]]) / 2
    for across, line, block, name in _sides(side):
        turn = slice(None, None, -1 if across else 1)
        way = np.array([[(block + share) * BLOCK, line * BLOCK] for share in (0, 0.5, 1)])
        yield Feature(Kind.STREET if line % 10 else Kind.MAIN_ROAD, name, shapely.linestrings(degrees(way[:, turn])))
        lots, width = _lots(line, block, chance)
        outlines = lots[:, None] + corners * chance.uniform(0.7, 1, (len(lots), 1, 2)) * [width, 14]
        yield from (Feature(Kind.BUILDING, "", each) for each in shapely.polygons(degrees(outlines[..., turn])))


def addresses(side: int) -> Iterator[AddressPoint]:
    chance = np.random.default_rng(2)
    for across, line, block, name in _sides(side):
        lots, street = _lots(line, block, chance)[0], name.upper()
        column, row = (line, block) if across else (block, line)
        place = f"VILA {FIRST[column // 15 % 10]} {LAST[row // 15 % 11]}".upper()
        for along, (lon, lat) in zip(lots[:, 0], degrees(lots[:, ::-1] if across else lots).tolist(), strict=True):
            yield from [AddressPoint(street, int(along) + side * BLOCK // 2, place, "01000000", lat, lon)] * FLATS


def zoning(side: int) -> bytes:
    """GeoJSON with a polygon for each block, as São Paulo's law has, up to 40,000 of them."""
    chance, half = np.random.default_rng(3), min(side, 200) // 2
    ring = np.array([[8, 8], [50, 7], [92, 8], [93, 50], [92, 92], [50, 93], [8, 92], [7, 50], [8, 8]])
    blocks = [
        {
            "properties": {"code": f"Z{(x // 7 * 5 + y // 9 * 3 + (chance.random() < 0.2)) % 30}"},
            "geometry": {"type": "Polygon", "coordinates": [degrees(ring + np.array([x, y]) * BLOCK).tolist()]},
        }
        for x in range(-half, half)
        for y in range(-half, half)
    ]
    return json.dumps({"features": blocks}).encode()
