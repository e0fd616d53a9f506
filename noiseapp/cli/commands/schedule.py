"""`noiseapp schedule`: queues the daily and periodic jobs, for workers that were given `--queue`."""

import sys
from argparse import ArgumentParser, Namespace

from noiseapp.cli.startup import database, require_alive


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--check", action="store_true", help="only say whether a schedule is alive on this host")


def run(options: Namespace) -> int:
    if options.check:
        return require_alive(["schedule"])
    with database():
        from noiseapp.cli.workers import run_schedule

    print("Schedule started.", file=sys.stderr)
    run_schedule()
    return 0
