"""Times staff pages on PostgreSQL, in a city of a million complaints and in one of a hundredth of that.

Run it with the project's Python: .venv/bin/python benchmarks/pages.py [--keep FOLDER]
With DATABASE_URL it uses that server, where it makes the databases pages_small and pages_large, and leaves them.
"""

import argparse
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import psycopg
from processes import machine

SITES = {"small": 1000, "large": 100_000}
MOST_GROWTH, MOST_EMPTY_PAGES = 2, 10
EMPTY = "empty page"


@contextmanager
def own_server(folder: Path) -> Iterator[str]:
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if not found[-1]:
        sys.exit("Install PostgreSQL, or set DATABASE_URL.")
    programs, data, owner = Path(found[-1]).parent, folder / "postgres", None if os.geteuid() else "nobody"
    folder.mkdir(parents=True, exist_ok=True)
    if owner:  # PostgreSQL refuses to run as root
        shutil.chown(folder, owner)

    def run(program: str, *arguments: str) -> None:
        command = [str(programs / program), "-D", str(data), *arguments]
        subprocess.run(command, check=True, user=owner, cwd=folder, stdout=subprocess.DEVNULL)

    if not data.exists():
        run("initdb", "-U", "noiseapp", "--auth", "trust", "-E", "UTF8", "--locale", "C.UTF-8", "--no-sync")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = f"-p {port} -h 127.0.0.1 -k '' -c fsync=off -c shared_buffers=1GB -c max_wal_size=4GB"
    run("pg_ctl", "-l", "log", "-w", "-o", options, "start")
    try:
        yield f"postgres://noiseapp@127.0.0.1:{port}/postgres"
    finally:
        run("pg_ctl", "-m", "fast", "stop")


class Town:
    """One of the two databases. Each keeps its own connection, so that their requests can take turns."""

    def __init__(self, size: str, *, cpu: bool) -> None:
        from django.core.management import call_command
        from django.db import connections
        from django.test import Client
        from metropolis import fill

        from noiseapp.base.accounts.models import User

        self.connection = connections["default"].copy()
        self.connection.settings_dict["NAME"] = f"pages_{size}"
        self.connection.settings_dict["OPTIONS"]["options"] = "-c jit=off"  # as start-up arranges
        self.enter()
        call_command("migrate", verbosity=0)
        if not User.objects.exists():
            fill(SITES[size])
            self.connection.cursor().execute("VACUUM ANALYZE")
        backend = self.connection.cursor().execute("SELECT pg_backend_pid()").fetchone()[0]
        self.backend = Path(f"/proc/{backend}/schedstat") if cpu else None
        if cpu:  # other processes' time would not be counted
            self.connection.cursor().execute("SET max_parallel_workers_per_gather = 0")
        self.client = Client()
        self.client.force_login(User.objects.get(username="inspector0"))

    def enter(self) -> None:
        from django.db import connections

        connections["default"] = self.connection

    def clock(self) -> float:
        if self.backend:
            return time.process_time() + int(self.backend.read_text().split()[0]) / 1e9
        return time.perf_counter()

    def time(self, address: str) -> float:
        self.enter()
        began = self.clock()
        if (status := self.client.get(address).status_code) not in (200, 302):
            sys.exit(f"{address} answered {status}")
        return (self.clock() - began) * 1000

    def keep_figures(self) -> float:
        from noiseapp.oversight.statistics.jobs import keep_figures

        self.enter()
        began = self.clock()
        keep_figures()
        return self.clock() - began

    def pages(self, count: int) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
        """Those with a target, and others. Cases and searches are `count` different ones, taken evenly."""
        from django.db.models import Count
        from django.urls import reverse

        from complaints.models import Complaint
        from noiseapp.cases.models import Case
        from noiseapp.documents.reports.models import Document
        from noiseapp.oversight.statistics.period import Period

        self.enter()
        found = Case.objects.exclude(status="closed").annotate(size=Count("filings")).order_by("size", "pk")
        ids = list(found.values_list("pk", flat=True))
        cases = list(Case.objects.filter(pk__in=ids[len(ids) // count // 2 :: len(ids) // count][:count]))
        sites, search, queue = [each.site for each in cases], "/staff/search/?q=", "/staff/cases/"
        protocols = Complaint.objects.filter(filing__case__in=cases).values_list("protocol", flat=True)[:count]
        # The large city's last numbers have six digits, which without their series are read as protocols.
        numbers = Document.objects.order_by("pk").values_list("number", flat=True)[:count]
        aimed = {
            EMPTY: ["/staff/search/"],
            "queue": [queue],
            "queue, closed cases": [f"{queue}?status=closed"],
            "queue, by text": [f"{queue}?q={each.address}" for each in sites],
            "a case": [f"{queue}{each.pk}/" for each in cases],
            "search, street": [search + " ".join(each.address.split(",")[0].split()[-2:]) for each in sites],
            "search, common word": [search + each for each in ("rua", "bar", "silva", "vila", "sao jo")],
            "search, protocol": [search + each for each in protocols],
            "search, document": [search + each[4:] for each in numbers],
            "tonight's map": ["/staff/tonight/"],
            "dashboard and hot spots": ["/staff/dashboard/"],
            "dashboard, a year": [f"/staff/dashboard/?since={Period.last(365).since}"],
        }
        others = {
            "the busiest open case": [f"{queue}{ids[-1]}/"],
            "queue, overdue": [f"{queue}?overdue=on"],
            "list of proposals": [f"{queue}proposals/"],
            "dashboard, 45 days": [f"/staff/dashboard/?since={Period.last(45).since}"],
            "public statistics": [reverse("portal:statistics")],
        }
        return aimed, others


def compare(towns: list[Town], pages: list[dict[str, list[str]]], rounds: int) -> dict[str, list[float]]:
    """For each page: its time in either town, and that of its first request in the large one.

    A time is the median, over the page's addresses, of the least that each took.
    """
    times: dict[tuple[str, int], dict[str, list[float]]] = {}
    for _ in range(rounds):
        for name in pages[0]:
            for at, town in enumerate(towns):
                addresses = pages[at][name]
                for address in addresses * (3 if len(addresses) == 1 and rounds > 2 else 1):
                    times.setdefault((name, at), {}).setdefault(address, []).append(town.time(address))
    return {
        name: [statistics.median(map(pick, times[name, at].values())) for at, pick in ((0, min), (1, min), (1, _first))]
        for name in pages[0]
    }


def _first(times: Any) -> float:
    return float(times[0])


def measure(options: argparse.Namespace) -> int:
    from noiseapp.cases.models import Kept

    towns = [Town(size, cpu=options.cpu) for size in SITES]
    aimed, others = zip(*(each.pages(9) for each in towns), strict=True)
    print(machine())
    if options.more:
        for town in towns:
            town.enter()
            Kept.objects.all().delete()
        bare = [{name: each[name] for name in ("queue", "tonight's map", "dashboard and hot spots")} for each in aimed]
        for name, (small, large, _) in compare(towns, bare, 2).items():
            print(f"with no kept figures, {name}: {small:.0f} ms and {large:.0f} ms")
    print("the job that keeps the figures: {:.1f} s and {:.1f} s".format(*(each.keep_figures() for each in towns)))
    found, missed = compare(towns, list(aimed), options.rounds), []
    found |= compare(towns, list(others), 2) if options.more else {}
    print(f"{'ms':26}   small   large   first  large/small  large/empty")
    for name, (small, large, first) in found.items():
        growth, weight = large / small, large / found[EMPTY][1]
        print(f"{name:26} {small:7.1f} {large:7.1f} {first:7.1f} {growth:12.2f} {weight:12.1f}")
        if name in aimed[0] and (growth > MOST_GROWTH or weight > MOST_EMPTY_PAGES):
            missed.append(name)
    print(f"over {MOST_GROWTH} times the small city or {MOST_EMPTY_PAGES} empty pages: {'; '.join(missed) or 'none'}")
    return int(bool(missed))


def main() -> int:
    import django

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the server's data there for the next run")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--cpu", action="store_true", help="on a busy Linux machine: CPU time, with the server's")
    parser.add_argument("--more", action="store_true", help="also time slower pages, and those with no kept figures")
    options, given = parser.parse_args(), os.environ.get("DATABASE_URL")
    with (
        tempfile.TemporaryDirectory() as scratch,
        nullcontext(given) if given else own_server((options.keep or Path(scratch)).resolve()) as url,
    ):
        with psycopg.connect(url, autocommit=True) as server:
            for name in (f"pages_{size}" for size in SITES):
                if not server.execute("SELECT 1 FROM pg_database WHERE datname = %s", [name]).fetchone():
                    server.execute(f"CREATE DATABASE {name}")
        os.environ.update(DATABASE_URL=url, NOISEAPP_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="noiseapp.settings")
        django.setup()
        return measure(options)


if __name__ == "__main__":
    sys.exit(main())
