"""The processes that a server is made of: the web server and a worker."""

import os
import signal
import sys
import threading
import time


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
        from noiseapp.cli.workers import run_worker

        run_worker()


if __name__ == "__main__":
    _main(*sys.argv[1:])
