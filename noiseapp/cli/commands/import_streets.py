"""`noiseapp import_streets`: loads an OpenStreetMap extract or IBGE's address register."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from noiseapp.cli.startup import database


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help=".osm.pbf or .osm; or the register as CSV or GeoJSON, zipped or not")


def run(options: Namespace) -> int:
    options.file.open("rb").close()  # a wrong path is told before the database is made
    with database():
        from noiseapp.registers.streets import loading

        loaded = loading.load_file(options.file, progress=_show if sys.stderr.isatty() else float)
        counts = "{streets} streets, {addresses} addresses and {buildings} buildings".format_map(loaded.summary)
        print(f"Loaded {counts} from {loaded.kind_name}.")
        for remark in loaded.remarks:
            print(remark.text, file=sys.stderr)
    if loaded.summary["amenities"]:
        print("Its schools and hospitals are offered at /staff/streets/places/.", file=sys.stderr)
    return 0


def _show(share: float) -> None:
    print(f"{share:4.0%} read", end="\r", file=sys.stderr)
