"""Runs a worker, which is one process for each of its queues, and the schedule.

The processes are forks, so the code is loaded once and its memory is shared.
"""

import gc
import logging
import os
import threading
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module

from celery.exceptions import SecurityWarning
from celery.signals import worker_shutting_down
from django.db import connections

from noiseapp.base.jobs import heartbeats, queues, services as jobs, tasks
from noiseapp.base.jobs.celery import app
from noiseapp.cli.processes import ALLOCATIONS_BETWEEN_COLLECTIONS, Fork, Keeper, stop_on_signals
from noiseapp.integrations.webhooks import sender_threads

log = logging.getLogger(__name__)


def run_worker(chosen: Sequence[str] = ()) -> None:
    """Do the jobs of the chosen queues until stopped. With none chosen, do all queues and the schedule."""
    # Celery warns root of pickled messages, and only JSON is accepted here.
    warnings.simplefilter("ignore", SecurityWarning)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # each fork's Celery would announce its shutdown
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)
    if len(set(chosen)) == 1:
        _work(chosen[0], scheduling=False)
    else:
        _keep_forks(list(dict.fromkeys(chosen or queues.ALL)), scheduling=not chosen)


def run_schedule() -> None:
    """Queue the periodic jobs until stopped. Several schedules may run, as each turn is queued only once."""
    stop_on_signals(tasks.stopping)
    _in_thread(partial(heartbeats.beat, heartbeats.SCHEDULE), heartbeats.EVERY_SECONDS)
    tasks.repeat(tasks.schedule, tasks.SCHEDULE_SECONDS)
    tasks.attempt(heartbeats.leave)


def _work(queue: str, *, scheduling: bool) -> None:
    """Do one queue's jobs in this process, with threads for its heartbeat, its sweep and any schedule."""
    stop_on_signals(tasks.stopping)
    worker_shutting_down.connect(lambda **_: tasks.stopping.set(), weak=False)
    worker = app.Worker(
        queues=[queues.in_broker(queue)],
        pool="solo",
        quiet=True,
        loglevel="WARNING",
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
    )
    tasks.attempt(partial(jobs.retry_now, queue))
    roles = [queue, heartbeats.SCHEDULE] if scheduling else [queue]
    _in_thread(partial(heartbeats.beat, *roles), heartbeats.EVERY_SECONDS)
    _in_thread(partial(tasks.sweep, queue), tasks.SWEEP_SECONDS)
    if scheduling:
        _in_thread(tasks.schedule, tasks.SCHEDULE_SECONDS)
    if queue == queues.GENERAL:
        sender_threads.start()
    try:
        if not tasks.stopping.is_set():
            worker.start()
    finally:
        tasks.stopping.set()
        with tasks.busy:  # the job in hand is finished first
            tasks.attempt(heartbeats.leave)


def _in_thread(work: Callable[[], object], seconds: float) -> None:
    """Repeat `work` every so many seconds in a background thread."""
    threading.Thread(target=tasks.repeat, args=[work, seconds], daemon=True).start()


def _keep_forks(chosen: list[str], *, scheduling: bool) -> None:
    """Fork a process for each queue, and restart any that ends."""
    for shared in ("celery.apps.worker", "celery.worker.consumer", "celery.worker.components"):
        import_module(shared)
    connections.close_all()
    gc.freeze()  # or the collector would write to every shared page
    lifeline = os.pipe()
    report = partial(log.warning, "The worker of the %s queue ended; starting it again.")
    with Keeper(tasks.stopping, report, patience=None) as keeper:  # each finishes the job in hand
        for queue in chosen:
            work = partial(_work, queue, scheduling=scheduling and queue == queues.GENERAL)
            keeper.keep(queue, partial(Fork, work, lifeline))
        keeper.watch()
