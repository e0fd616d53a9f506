"""Background work as database rows, so that losing the broker or a worker loses nothing."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from noiseapp.core import logs, queues, waking
from noiseapp.core.localtime import city_time
from noiseapp.core.models import DailyRun, Job, PeriodicRun

#: How long a claimed job is left alone before its worker is presumed dead.
LEASE = timedelta(seconds=60)
#: How often long work renews its lease.
HEARTBEAT = timedelta(seconds=5)
LONGEST_WAIT_SECONDS = 300
#: How long a finished job's row stays.
KEPT_FOR = timedelta(days=7)

log = logging.getLogger(__name__)
Work = Callable[..., None]


class Handler(NamedTuple):
    work: Work
    atomic: bool
    long: bool


class NotYetError(Exception):
    """A job must wait for something that a person has to mend. It is logged without a traceback."""


_handlers: dict[str, Handler] = {}
_daily: set[str] = set()
_periodic: dict[str, timedelta] = {}


def handler(name: str, *, atomic: bool = True, long: bool = False) -> Callable[[Work], Work]:
    """Register work under a name that stored rows rely on.

    Atomic work commits together with its job's end, so it happens exactly once. Slow work holds no
    transaction, and must be idempotent. `long` work, which may outlast a lease, renews it while it runs.
    """

    def register(work: Work) -> Work:
        _handlers[name] = Handler(work, atomic, long)
        return work

    return register


def daily(name: str, *, atomic: bool = True, long: bool = False) -> Callable[[Work], Work]:
    """Register work, without arguments, that runs once in each of the city's days while a worker is up."""
    _daily.add(name)
    return handler(name, atomic=atomic, long=long)


def enqueue_daily() -> None:
    with city_time():
        today = timezone.localdate()
    for name in sorted(_daily - set(DailyRun.objects.filter(day=today).values_list("handler", flat=True))):
        with transaction.atomic():
            DailyRun.objects.get_or_create(handler=name)
            if DailyRun.objects.filter(handler=name).exclude(day=today).update(day=today):
                enqueue(name)


def periodic(name: str, every: timedelta, *, atomic: bool = True, long: bool = False) -> Callable[[Work], Work]:
    """Register work, without arguments, that runs this often while a worker is up. Missed turns are not made up."""
    _periodic[name] = every
    return handler(name, atomic=atomic, long=long)


def enqueue_periodic() -> None:
    """Each keeps one row: a turn is skipped while the last is unfinished, and else takes its place."""
    now = timezone.now()
    for name in sorted(_periodic.keys() - PeriodicRun.objects.filter(due_at__gt=now).values_list("handler", flat=True)):
        with transaction.atomic():
            PeriodicRun.objects.get_or_create(handler=name, defaults={"due_at": now})
            if PeriodicRun.objects.filter(handler=name, due_at__lte=now).update(due_at=now + _periodic[name]):
                Job.objects.filter(handler=name).exclude(done_at=None).delete()
                if not Job.objects.filter(handler=name).exists():
                    enqueue(name)


def enqueue(name: str, **arguments: object) -> None:
    job = Job.objects.create(handler=name, arguments=arguments)
    transaction.on_commit(partial(wake, job))


def wake(job: Job) -> None:
    waking.call(job.pk, queues.of(job.handler))


def unfinished(queue: str | None = None) -> QuerySet[Job]:
    found = Job.objects.filter(done_at=None)
    return found.filter(queues.holding(queue)) if queue else found


def due(queue: str | None = None) -> QuerySet[Job]:
    return unfinished(queue).filter(due_at__lte=timezone.now()).order_by("due_at")


def retry_now(queue: str | None = None) -> None:
    """Make every unfinished job due. A worker that starts may be the cure for what they waited on.

    Another worker may be busy with a long one, so it is given the time to say so.
    """
    now = timezone.now()
    later = unfinished(queue).filter(due_at__gt=now)
    long = [name for name, each in _handlers.items() if each.long]
    later.exclude(handler__in=long).update(due_at=now)
    later.filter(handler__in=long).update(due_at=now + 4 * HEARTBEAT)


def run(job_id: int) -> None:
    if not due().filter(pk=job_id).update(due_at=timezone.now() + LEASE, attempts=F("attempts") + 1, claimed=True):
        return
    job = Job.objects.get(pk=job_id)
    with logs.about(job=job.pk, handler=job.handler):
        _attempt(job)


def _attempt(job: Job) -> None:
    try:
        with city_time():
            _perform(job)
        log.info("Done.")
    except Exception as error:
        # Any other error's words might quote a person.
        foreseen = isinstance(error, NotYetError)
        failure = str(error)[:200] if foreseen else logs.kind(error)
        log.error("%s failed, and will be tried again: %s", str(job), failure, exc_info=not foreseen)
        wait = timedelta(seconds=min(2 ** min(job.attempts, 10), LONGEST_WAIT_SECONDS))
        Job.objects.filter(pk=job.pk).update(due_at=timezone.now() + wait, claimed=False, failure=failure)


@daily("jobs.prune", atomic=False, long=True)
def prune() -> None:
    """In batches, so that SQLite's other writers get their turn."""
    old = Job.objects.filter(done_at__lt=timezone.now() - KEPT_FOR)
    while batch := list(old.values_list("pk", flat=True)[:5000]):
        Job.objects.filter(pk__in=batch).delete()


def _perform(job: Job) -> None:
    work, atomic, long = _handlers[job.handler]
    row = unfinished().filter(pk=job.pk)
    if atomic:
        with transaction.atomic():
            if row.update(done_at=timezone.now()):
                work(**job.arguments)
    else:
        with _renewing(row) if long else nullcontext():
            work(**job.arguments)
        row.update(done_at=timezone.now())


@contextmanager
def _renewing(job: QuerySet[Job]) -> Iterator[None]:
    """The thread dies with its process, and then the lease runs out."""
    ended = threading.Event()

    def renew() -> None:
        while not ended.wait(HEARTBEAT.total_seconds()):
            try:
                job.update(due_at=timezone.now() + LEASE)
            except Error as error:
                log.warning("A lease was not renewed (%s).", error)
            finally:
                connection.close()

    thread = threading.Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
