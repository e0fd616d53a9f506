import json
import logging
import socket
import subprocess
import sys
import time
from datetime import timedelta
from pathlib import Path

import pytest
import time_machine
from django.db import transaction
from django.utils import timezone

from noiseapp.core import jobs, outbox
from noiseapp.core.logs import HidePrivateLinks
from noiseapp.core.models import Counter, Event, Job
from tests.support.city import run_jobs

failures = []


@outbox.subscriber("test.happened", "test.count")
def count(year):
    Counter.objects.create(series="test", year=year)
    if failures:
        raise failures.pop()


def test_an_event_is_lost_with_its_transaction(db):
    with transaction.atomic():
        outbox.publish("test.happened", year=1)
        transaction.set_rollback(True)
    assert (Event.objects.count(), Job.objects.count()) == (0, 0)


def test_a_failed_subscriber_leaves_nothing_and_runs_once_after_its_wait(db):
    failures.append(RuntimeError())
    outbox.publish("test.happened", year=1)
    run_jobs()
    assert not Counter.objects.exists()
    with time_machine.travel(timezone.now() + timedelta(seconds=3)):
        run_jobs()
        jobs.retry_now()
        jobs.run(Job.objects.get().pk)
    assert (Counter.objects.count(), Job.objects.get().attempts) == (1, 2)


def test_the_job_of_a_worker_that_died_is_due_again_after_its_lease(db):
    failures.append(SystemExit())
    outbox.publish("test.happened", year=1)
    with pytest.raises(SystemExit):
        run_jobs()
    assert not jobs.due().exists()
    with time_machine.travel(timezone.now() + jobs.LEASE):
        run_jobs()
    assert Counter.objects.count() == 1


def test_a_redis_that_is_down_costs_a_warning_not_the_request(monkeypatch):
    with socket.socket() as closed:  # a port of ours on which nothing listens
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("REDIS_URL", f"redis://127.0.0.1:{closed.getsockname()[1]}/0")
        wake = "from noiseapp.core import jobs; jobs.wake(7)"
        done = subprocess.run([sys.executable, "-m", "noiseapp", "shell", "-c", wake], capture_output=True, timeout=60)
    assert (done.returncode, b"Job 7 waits for the next sweep" in done.stderr) == (0, True)


def test_a_private_link_is_kept_out_of_the_log():
    record = logging.makeLogRecord({"msg": "Error: %s", "args": ("/track/abc123/",)})
    HidePrivateLinks().filter(record)
    assert record.getMessage() == "Error: /track/…/"


def test_a_message_is_whole_before_the_worker_can_see_it(settings, monkeypatch):
    folder, seen = settings.DATA_DIR / "queue", []
    if settings.REDIS_URL:
        pytest.skip("Redis is the broker")
    jobs.wake(1)
    before = set(folder.glob("*.msg"))
    write = Path.write_text
    monkeypatch.setattr(Path, "write_text", lambda *given: (write(*given), seen.append(set(folder.glob("*.msg")))))
    jobs.wake(2)
    [message] = set(folder.glob("*.msg")) - before
    assert (seen, json.loads(message.read_text())["headers"]["argsrepr"]) == ([before], "[2]")


@jobs.handler("test.long", atomic=False, long=True)
def outlast_a_lease():
    """Another worker starts meanwhile, which shortens the lease, and then a heartbeat restores it."""
    jobs.retry_now()
    assert not jobs.due().exists()
    Job.objects.update(due_at=timezone.now())
    for _ in range(500):
        if Job.objects.get().due_at > timezone.now() + jobs.LEASE / 2:
            return
        time.sleep(0.02)
    pytest.fail("the lease was not renewed")


def test_long_work_keeps_its_lease_while_its_worker_lives(transactional_db, monkeypatch):
    monkeypatch.setattr(jobs, "HEARTBEAT", timedelta(seconds=0.25))
    jobs.run(Job.objects.create(handler="test.long", arguments={}).pk)
    assert (Job.objects.get().attempts, Job.objects.get().done_at is not None) == (1, True)
