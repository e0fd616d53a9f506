"""The processes that a server is made of: the web server and a worker."""

import os
import signal
import sys
import threading
import time
import warnings


def run_web(host: str, port: int) -> None:
    from granian import Granian
    from granian.constants import Interfaces
    from granian.log import LogLevels

    Granian(
        "noiseapp.wsgi:application",
        address=host,
        port=port,
        interface=Interfaces.WSGI,
        workers=min(os.cpu_count() or 1, 4),
        blocking_threads=4,
        websockets=False,
        respawn_failed_workers=True,
        workers_kill_timeout=5,
        log_level=LogLevels.error,
    ).serve()


def run_worker() -> None:
    """One job at a time, with the schedule in a thread. Several workers may all sweep: jobs are claimed once."""
    from celery.beat import EmbeddedService
    from celery.exceptions import SecurityWarning

    from noiseapp.core import jobs
    from noiseapp.core.celery import app
    from noiseapp.webhooks import couriers

    # Celery warns root of pickled messages, and only JSON is accepted here.
    warnings.simplefilter("ignore", SecurityWarning)
    jobs.retry_now()
    jobs.sweep()
    couriers.start()
    EmbeddedService(app, thread=True, scheduler_cls="celery.beat:Scheduler", max_interval=1).start()
    app.Worker(pool="solo", quiet=True, loglevel="WARNING", without_mingle=True, without_gossip=True).start()


def _stop_when_orphaned(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)


def _main(parent: str, role: str, *address: str) -> None:
    threading.Thread(target=_stop_when_orphaned, args=[int(parent)], daemon=True).start()
    if role == "web":
        run_web(address[0], int(address[1]))
    else:
        import django

        django.setup()
        run_worker()


if __name__ == "__main__":
    _main(*sys.argv[1:])
