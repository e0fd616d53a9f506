"""Starts child processes, restarts those that end, and stops them with their parent."""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.context import ForkProcess
from typing import Self

#: At Python's usual 700, the garbage collector takes a seventh of the time of laying out a report.
ALLOCATIONS_BETWEEN_COLLECTIONS = 20_000

FIRST_WAIT_SECONDS = 2
LONGEST_WAIT_SECONDS = 60


class Fork(ForkProcess):
    """A child that shares its parent's memory, and dies as soon as its parent does. It is used like a `Popen`."""

    def __init__(self, work: Callable[[], object], lifeline: tuple[int, int]) -> None:
        super().__init__()
        self._work, self._lifeline = work, lifeline
        self.start()

    def run(self) -> None:
        def die_with_parent() -> None:
            os.read(listening, 1)  # returns once no process holds the pipe's other end
            os._exit(1)

        listening, held_by_parent = self._lifeline
        os.close(held_by_parent)
        threading.Thread(target=die_with_parent, daemon=True).start()
        self._work()

    def poll(self) -> int | None:
        return self.exitcode

    def wait(self, timeout: float | None) -> None:
        self.join(timeout)


Child = subprocess.Popen[bytes] | Fork


class Backoff:
    """Says when to start a child again, so that one that cannot run fills neither a core nor the log.

    Waits count from the last start. Each doubles the one before, until the child has run steadily.
    """

    def __init__(self) -> None:
        self._started, self._wait = time.monotonic(), FIRST_WAIT_SECONDS

    def take_turn(self) -> bool:
        """Return whether a dead child may be started again now, and if so count it as started."""
        now = time.monotonic()
        if now - self._started < self._wait:
            return False
        was_steady = now - self._started > 2 * LONGEST_WAIT_SECONDS
        self._wait = FIRST_WAIT_SECONDS if was_steady else min(2 * self._wait, LONGEST_WAIT_SECONDS)
        self._started = now
        return True


class Keeper:
    """Keeps children running until `stopping` is set. Leaving its `with` block stops them.

    `report` is given the name of each child that ended. A child that has not stopped `patience` seconds after SIGTERM
    is killed, and None waits for as long as it takes.
    """

    def __init__(self, stopping: threading.Event, report: Callable[[str], object], patience: float | None) -> None:
        self._stopping, self._report, self._patience = stopping, report, patience
        self._children: dict[str, Child] = {}
        self._launchers: dict[str, tuple[Callable[[], Child], Backoff]] = {}

    def __enter__(self) -> Self:
        stop_on_signals(self._stopping)
        return self

    def __exit__(self, *raised: object) -> None:
        for child in self._children.values():
            child.terminate()
        for child in self._children.values():
            with suppress(subprocess.TimeoutExpired):
                child.wait(self._patience)
            child.kill()  # does nothing to a child that has ended

    def keep(self, name: str, launch: Callable[[], Child]) -> None:
        """Start a child with `launch`, which `watch` calls again whenever the child ends."""
        self._launchers[name] = launch, Backoff()
        self._children[name] = launch()

    def watch(self, until: Callable[[], bool] = lambda: False) -> bool:
        """Restart whatever dies, until the condition holds (True) or a signal says to stop (False)."""
        while not until():
            time.sleep(0.1)
            if self._stopping.is_set():
                return False
            for name, (launch, backoff) in self._launchers.items():
                if self._children[name].poll() is not None and backoff.take_turn():
                    self._report(name)
                    self._children[name] = launch()
        return True


def stop_on_signals(stopping: threading.Event) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())


def stop_when_orphaned(parent: int, patience: float | None = None) -> None:
    """Have this process send itself SIGTERM once its parent is gone, and exit if it outlasts `patience` seconds."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os.kill(os.getpid(), signal.SIGTERM)
        if patience is not None:
            time.sleep(patience)
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
