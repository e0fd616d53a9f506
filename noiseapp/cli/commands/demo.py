"""`noiseapp demo`: fills an empty installation with a fictional city, and serves it."""

import gc
import sys
from argparse import ArgumentParser, Namespace

from django.conf import settings

from noiseapp.cli.arguments import port_number
from noiseapp.cli.processes import ALLOCATIONS_BETWEEN_COLLECTIONS
from noiseapp.cli.startup import database, refusal
from noiseapp.cli.supervisor import Supervisor, require_free
from noiseapp.documents.reports.keys import signing_key

HOST = "127.0.0.1"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=port_number, default=8000, help="default: %(default)s")


def run(options: Namespace) -> int:
    require_free(HOST, options.port)
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)
    with database():
        from noiseapp.cli.demo import installation

        address = settings.BASE_URL or f"http://{HOST}:{options.port}"
        if installation.holds_real_data():
            raise refusal(
                f"{settings.DATA_DIR} or its database holds real data. Set NOISEAPP_DATA_DIR to an empty folder."
            )
        if not signing_key().generated:
            raise refusal("Fictional reports must not be signed with a real key. Unset NOISEAPP_SIGNING_KEY.")
        print("Preparing a fictional city and signing its reports…", file=sys.stderr)
        installation.fill(address)
        with Supervisor() as supervisor:
            supervisor.start("worker")
            if supervisor.watch(until=installation.settled) and supervisor.start_web(HOST, options.port):
                print(installation.welcome(address), flush=True)
                supervisor.watch()
    return 0
