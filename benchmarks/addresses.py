"""How often a typed address is found in the sample towns, and what a suggestion costs in a city of 6 million.

Run it with the project's Python: .venv/bin/python benchmarks/addresses.py [--addresses COUNT] [--seed SEED]
It needs the street samples in ../shared/samples, and uses a temporary SQLite installation. Times are CPU times.
"""

import argparse
import itertools
import random
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import addresses_register
from processes import ROOT, machine, run, temporary_database

LEAST_FOUND, MOST_MIB, MOST_EMPTY_PAGES, MOST_GROWTH = 0.97, 1024, 3, 2
TYPED, TIMED, ROUNDS = 3000, 40, 3
COMMON = ["s", "jo", "rua s", "jose", "maria", "sao jo", "silva", "jose silva", "rua a 10", "rua um 20", "jose maria 5"]


def name_the_city(name: str) -> None:
    from noiseapp.base.core.models import City

    city = City.current()
    city.name, city.state = name.split(" - ")
    city.save()


def remove_streets() -> None:
    from noiseapp.registers.streets.models import StreetFile

    StreetFile.objects.all().delete()


def measure_accuracy(typing: Any, city: str, seed: int) -> list[str]:
    """Print how well a sample town's addresses are found, and return the targets that are missed."""
    from noiseapp.registers.streets import loading
    from noiseapp.registers.streets.gazetteer.selectors import lookup
    from noiseapp.registers.streets.records import AddressPoint, Precision

    kind, items = typing.sample(city)
    reals = typing.real_addresses(items)
    loading.install(kind, items)
    tally, _misses = typing.accuracy(lookup, reals, city, seed, TYPED)
    wrong = typing.given_as_exact(lookup, typing.invented(reals, typing.street_names(items), seed, TYPED))
    first, exact = tally["first"] / TYPED, tally["exact"] / TYPED
    print(f"{city}: of {TYPED} typed addresses, {first:.1%} come first and near, and {exact:.1%} also as `number`")
    print(f"  of {TYPED} streets that it lacks, {len(wrong)} are given as `number`", *wrong, sep="\n    ")

    left_out = {each[:2]: each for each in random.Random(seed).sample(reals, len(reals) // 10)}
    loading.install(kind, [each for each in items if not (isinstance(each, AddressPoint) and each[:2] in left_out)])
    errors = [
        min(map(found.position.distance_to, real.positions))
        for real in left_out.values()
        for found in lookup(f"{real.street}, {real.number}, {real.neighbourhood}", 1)
        if found.precision == Precision.INTERPOLATED
    ]
    near, tenths = sum(each <= typing.NEAR_METRES for each in errors), statistics.quantiles(errors, n=10)
    print(
        f"  of {len(left_out)} numbers left out, {len(errors) / len(left_out):.1%} are interpolated: median error "
        f"{tenths[4]:.0f} m, nine in ten within {tenths[8]:.0f} m, {near / len(errors):.1%} within 60 m"
    )
    return [f"found in {city}"] * (first < LEAST_FOUND) + [f"exact in {city}"] * bool(wrong)


def texts_for(typing: Any, file: Path, city: str, seed: int) -> dict[str, list[str]]:
    from noiseapp.registers.streets import files
    from noiseapp.registers.streets.records import Town

    reals = typing.real_addresses(itertools.islice(files.read(file, Town(*city.split(" - "))), 100_000))
    draw = random.Random(seed)
    chosen = draw.sample(reals, TIMED)
    return {
        "whole addresses": [typing.typed(each, city, draw) for each in chosen],
        "half typed": [each.street[: draw.randint(6, max(6, len(each.street)))] for each in chosen],
        "common words": COMMON,
        "unknown streets": list(typing.invented(reals, [], seed, TIMED)),
        "CEPs": [f"{each.cep} {each.number}" for each in chosen],
        "positions": ["{:.5f}, {:.5f}".format(*each.positions[0].moved(30, 30)) for each in chosen],
    }


def routes() -> dict[str, Callable[[str], Any]]:
    from django.test import Client

    from noiseapp.base.accounts.models import User
    from noiseapp.base.accounts.roles import Scope
    from noiseapp.base.accounts.services import issue_key
    from noiseapp.portal.addresses import views

    views.NETWORK_SUGGESTIONS = views.NETWORK_SUGGESTIONS._replace(most=10**6)
    staff, resident = Client(), Client()
    staff.force_login(User.objects.create(username="inspector", name="Fiscal Fictício", roles=["inspector"]))
    program = Client(headers={"Authorization": f"Bearer {issue_key('benchmark', [Scope.ALL], rate_limit=None)[1]}"})
    return {
        "empty": lambda _text: staff.get("/staff/search/"),
        "page": lambda text: resident.post("/addresses/", {"q": text}),
        "API": lambda text: program.get("/api/v1/addresses/lookup/", {"q": text}),
    }


def time_texts(asking: dict[str, Callable[[str], Any]], texts: list[str]) -> dict[str, list[float]]:
    """Return, for each route, the least milliseconds that each text took. The routes take turns."""
    least = {route: [float("inf")] * len(texts) for route in asking}
    for _round, (at, text), (route, ask) in itertools.product(range(ROUNDS), enumerate(texts), asking.items()):
        began = time.process_time()
        if (status := ask(text).status_code) != 200:
            sys.exit(f"{route} answered {status} to {text}")
        least[route][at] = min(least[route][at], (time.process_time() - began) * 1000)
    return least


def measure_cost(typing: Any, folder: Path, count: int, seed: int) -> list[str]:
    """Print what loading and a suggestion cost, and return the targets that are missed."""
    from noiseapp.registers.streets import packs

    addresses_register.write(register := folder / "register.zip", count)
    town, asking, times, missed = "Porto Ferreira - SP", routes(), [], []
    for city, file in ((town, typing.TOWNS[town]), ("São Paulo - SP", register)):
        name_the_city(city)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        _seconds, mebibytes = run("-m", "noiseapp", "import_streets", file)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])
        db = packs.current()[0].db
        streets, names = db.execute("SELECT count(*), count(DISTINCT name) FROM streets").fetchone()
        [size] = db.execute("SELECT page_count * page_size / 1e6 FROM pragma_page_count, pragma_page_size").fetchone()
        print(f"{city}: {streets} streets, {names} names, {seconds:.0f} s, {mebibytes:.0f} MiB, pack of {size:.0f} MB")
        missed += ["memory"] * (mebibytes >= MOST_MIB)
        times.append({name: time_texts(asking, texts) for name, texts in texts_for(typing, file, city, seed).items()})
    print(f"{'mean ms':24}   small   large  slowest  large/small  large/empty")
    for name, route in itertools.product(times[0], ("page", "API")):
        small, large = (statistics.mean(each[name][route]) for each in times)
        small_empty, large_empty = (statistics.mean(each[name]["empty"]) for each in times)
        # The towns are timed minutes apart, so each is measured against the empty pages between its requests.
        weight, slowest = large / large_empty, max(times[1][name][route])
        growth = weight / (small / small_empty)
        print(f"{f'{name}, {route}':24} {small:7.2f} {large:7.2f} {slowest:8.2f} {growth:12.2f} {weight:12.2f}")
        missed += [f"{name}, {route}"] * (growth > MOST_GROWTH or weight > MOST_EMPTY_PAGES)
    return missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--addresses", type=int, default=6_000_000, metavar="COUNT", help="0 measures only accuracy")
    parser.add_argument("--seed", type=int, default=2027, help="of the spellings")
    options, missed = parser.parse_args(), []
    sys.path.insert(0, str(ROOT))
    with temporary_database(), tempfile.TemporaryDirectory() as folder:
        typing = import_module("tests.support.typed_addresses")
        if not all(each.exists() for each in typing.TOWNS.values()):
            sys.exit("The street samples are not in ../shared/samples/streets.")
        print(machine())
        if options.addresses:  # first, since a child's peak memory starts from its parent's
            missed += measure_cost(typing, Path(folder), options.addresses, options.seed)
        for city in typing.TOWNS:
            remove_streets()
            name_the_city(city)
            missed += measure_accuracy(typing, city, options.seed)
    print(f"missed targets: {'; '.join(missed) or 'none'}")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
