"""GeoPackage: an SQLite database, opened in memory. Only its plain tables are read."""

import sqlite3
from contextlib import closing
from functools import partial
from itertools import count
from typing import Any

import shapely
from django.utils.translation import gettext as _

from noiseapp.zoning.mapfiles.layers import MOST_LAYERS, Layer, Row, refusal

SIGNATURE = b"SQLite format 3\x00"

#: A view in place of one of the standard's tables could run for ever.
_MOST_STEPS = 200_000_000
_STEPS_A_CHECK = 100_000
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_LAYERS = """
    SELECT g.table_name, g.column_name, s.organization, s.organization_coordsys_id, s.definition
    FROM gpkg_geometry_columns g
    JOIN sqlite_master t ON lower(t.name) = lower(g.table_name) AND t.type = 'table' AND t.rootpage > 0
    LEFT JOIN gpkg_spatial_ref_sys s ON s.srs_id = g.srs_id
    WHERE upper(g.geometry_type_name) NOT LIKE '%POINT' AND upper(g.geometry_type_name) NOT LIKE '%LINESTRING'
    LIMIT ?
"""


def read(data: bytes) -> list[Layer]:
    checks = count()
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            # QGIS leaves the file in WAL mode, which a database in memory cannot have.
            database.deserialize(data[:18] + b"\x01\x01" + data[20:])
            database.execute("PRAGMA trusted_schema = OFF")
            database.text_factory = partial(str, encoding="utf-8", errors="replace")
            database.set_progress_handler(lambda: next(checks) * _STEPS_A_CHECK > _MOST_STEPS, _STEPS_A_CHECK)
            return [_layer(database, *each) for each in database.execute(_LAYERS, [MOST_LAYERS]).fetchall()]
        except (sqlite3.Error, ValueError, MemoryError):
            raise refusal(_("The GeoPackage is damaged, or is another kind of database. Export it again.")) from None


def _layer(database: sqlite3.Connection, table: Any, column: Any, authority: Any, code: Any, definition: Any) -> Layer:
    quoted = str(table).replace('"', '""')
    found = database.execute(f'SELECT * FROM "{quoted}"')
    names = [each[0] for each in found.description]
    place = [name.lower() for name in names].index(str(column).lower())
    rows, skipped = [], 0
    for values in found:
        blob = values[place]
        if not isinstance(blob, bytes) or len(blob) < 8 or blob[3] & 0b10000:
            skipped += 1
            continue
        attributes = {name: value for name, value in zip(names, values, strict=True) if name != names[place]}
        rows.append(Row(attributes, partial(_geometry, blob)))
    stated = None if definition in (None, "undefined") else definition
    return Layer(str(table), rows, f"EPSG:{code}" if str(authority).upper() == "EPSG" else stated, skipped)


def _geometry(blob: bytes) -> Any:
    return shapely.from_wkb(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 0b111] :], on_invalid="fix")
