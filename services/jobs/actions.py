"""How a job moves between its states. Each move is a conditional update, so of two rivals only one succeeds."""

from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from services.jobs.broker import wake_worker
from services.jobs.models import Job, State, Worker, jobs_where

WORKER_LOST = "The worker was lost twice during this job. It may have run out of memory."


def update_job(job: Job, expected: dict[str, Any], **fields: Any) -> bool:
    """Write the fields if the row is still as expected, and tell its viewers."""
    rows = type(job)._default_manager.filter(pk=job.pk, **expected)
    if not rows.update(revision=F("revision") + 1, **fields):
        return False
    job.refresh_from_db(fields=["revision", *fields])
    job.announce()
    return True


def submit(job: Job) -> None:
    job.save()
    transaction.on_commit(wake_worker)


def claim_next(worker: Worker) -> Job | None:
    for job in jobs_where(state=State.QUEUED):
        expected = {"state": State.QUEUED, "attempt": job.attempt}
        started_at = job.started_at or timezone.now()
        with transaction.atomic():
            if update_job(
                job, expected, state=State.RUNNING, attempt=job.attempt + 1, worker=worker, started_at=started_at
            ):
                return job
    return None


@transaction.atomic
def request_stop(job: Job) -> None:
    """A waiting job stops at once, a running one when its worker sees the flag. An ended one stays as it is."""
    update_job(job, {"state__in": [State.QUEUED, State.RUNNING]}, stop_requested=True)
    update_job(job, {"state": State.QUEUED}, state=State.STOPPED, ended_at=timezone.now())


def end(job: Job, state: State, error: str = "") -> None:
    update_job(job, this_attempt(job), state=state, error=error, ended_at=timezone.now())


@transaction.atomic
def hand_back(job: Job, *, worker_lost: bool) -> None:
    """Let another worker go on with a running job. One that has cost two workers their lives fails instead."""
    if worker_lost and job.workers_lost and not job.stop_requested:
        end(job, State.FAILED, WORKER_LOST)
    elif update_job(
        job,
        this_attempt(job) | {"stop_requested": False},
        state=State.QUEUED,
        workers_lost=job.workers_lost + worker_lost,
    ):
        transaction.on_commit(wake_worker)
    else:
        end(job, State.STOPPED)


def this_attempt(job: Job) -> dict[str, Any]:
    """The condition that fences off a worker which was given up on."""
    return {"state": State.RUNNING, "attempt": job.attempt}
