"""The gazetteer's tables in a pack. Positions are whole millionths of a degree."""

from noiseapp.base.core.geometry import Position

MILLION = 1_000_000
#: The height of the strips by which points are indexed, about 55 m.
STRIP = 500

TABLES = (
    # Each name once, without its kind, as `names.key_of` gives it. Short names and large streets have the lowest ids.
    "CREATE TABLE street_names (id INTEGER PRIMARY KEY, key TEXT, words TEXT)",
    # Each name's words, their sounds, and all of them run together.
    "CREATE VIRTUAL TABLE street_index USING fts5(sounds, content='', detail=none, columnsize=0, prefix='1 2 3 4 5 6')",
    # Each word's sound under each of its `names.shortened` forms, where misspellings meet it.
    "CREATE TABLE street_sounds (shortened TEXT, sound TEXT, PRIMARY KEY (shortened, sound)) WITHOUT ROWID",
    # `places` has the sounds of its neighbourhoods, and its CEPs, each after a space. `part` is its largest.
    """CREATE TABLE streets (
        name INTEGER, id INTEGER, kind TEXT, spelt TEXT, places TEXT, size INTEGER, part INTEGER,
        lat INTEGER, lon INTEGER, south INTEGER, west INTEGER, north INTEGER, east INTEGER, PRIMARY KEY (name, id)
    ) WITHOUT ROWID""",
    # What a street has in one neighbourhood under one CEP.
    """CREATE TABLE street_parts (
        id INTEGER PRIMARY KEY, street INTEGER, neighbourhood TEXT, cep TEXT, places TEXT, size INTEGER,
        lat INTEGER, lon INTEGER
    )""",
    # A number that a street has in two neighbourhoods has two ranks.
    """CREATE TABLE addresses (
        street INTEGER, number INTEGER, rank INTEGER, part INTEGER, lat INTEGER, lon INTEGER,
        PRIMARY KEY (street, number, rank)
    ) WITHOUT ROWID""",
    # Points along a street's line, and its addresses that have no number.
    "CREATE TABLE street_points (street INTEGER, part INTEGER, lat INTEGER, lon INTEGER)",
)
INDEXES = (
    "CREATE UNIQUE INDEX street_names_by_key ON street_names (key)",
    "CREATE UNIQUE INDEX streets_by_id ON streets (id)",
    "CREATE INDEX street_parts_by_street ON street_parts (street, size DESC)",
    "CREATE INDEX street_parts_by_cep ON street_parts (cep, size DESC)",
    f"CREATE INDEX addresses_by_position ON addresses (lat / {STRIP}, lon, lat, part)",
    f"CREATE INDEX street_points_by_position ON street_points (lat / {STRIP}, lon, lat, street, part)",
    "INSERT INTO street_index (street_index) VALUES ('optimize')",
)


def position_at(lat: int, lon: int) -> Position:
    return Position(lat / MILLION, lon / MILLION)
