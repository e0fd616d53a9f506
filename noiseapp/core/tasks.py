"""Celery's way in. The work is in `jobs`."""

from django.db import close_old_connections

from noiseapp.core import jobs
from noiseapp.core.celery import RUN_JOB, SWEEP, app


def run_job(job_id: int) -> None:
    close_old_connections()
    jobs.run(job_id)


def sweep() -> None:
    close_old_connections()
    jobs.sweep()
    jobs.enqueue_daily()
    jobs.enqueue_periodic()


app.task(run_job, name=RUN_JOB)
app.task(sweep, name=SWEEP)
