"""The queries of every list of the API, for one row and for many, on a temporary SQLite database.

Run it with the project's Python: .venv/bin/python benchmarks/lists.py [CASES]
"""

import sys
from importlib import import_module
from pathlib import Path

from processes import temporary_database

CASES = 5


def measure(cases: int) -> int:
    import time_machine
    from django.test.utils import setup_test_environment

    setup_test_environment()
    sys.path.insert(0, str(Path(__file__).parents[1]))
    lists, city = import_module("tests.support.lists"), import_module("tests.support.city")
    with time_machine.travel(city.at("2026-03-03T10:00")):  # the morning after the fictional visits
        found = lists.counts(lists.fill(city.City(), cases))
    print(f"{'list':32} queries for 1 row   rows   queries for all")
    for name, (one, many) in sorted(found.items()):
        print(f"{name:32} {one.queries:17} {many.rows:6} {many.queries:17}")
    faults = lists.faults(found)
    print(f"lists whose queries grow, or that are too short to tell: {', '.join(faults) or 'none'}")
    return int(bool(faults))


def main() -> int:
    with temporary_database():
        return measure(int(sys.argv[1]) if sys.argv[1:] else CASES)


if __name__ == "__main__":
    sys.exit(main())
