"""How a job moves between its states. Each move is a conditional update, so of two rivals only one succeeds."""

from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from services.errors import WrongStateError
from services.jobs import messages
from services.jobs.broker import wake_worker
from services.jobs.models import Job, State, Worker
from services.jobs.shares import LONGEST_QUEUE, Ticket, count_jobs, has_its_share, in_turn, team_of
from services.teams.models import Team
from solver.text.message import phrase


def update_job(job: Job, expected: dict[str, Any], **fields: Any) -> bool:
    """Write the fields if the row is still as expected, and tell its viewers."""
    rows = type(job)._default_manager.filter(pk=job.pk, **expected)
    if not rows.update(revision=F("revision") + 1, **fields):
        return False
    job.refresh_from_db(fields=["revision", *fields])
    job.announce()
    return True


@transaction.atomic
def submit(job: Job) -> None:
    job.save()
    if count_jobs(team_of(job), State.QUEUED, short=job.is_short) > LONGEST_QUEUE:
        raise WrongStateError(
            phrase("Your team has {limit} jobs waiting, which is the limit. Stop some, or wait.", limit=LONGEST_QUEUE)
        )
    transaction.on_commit(wake_worker)


def claim_next(worker: Worker) -> Job | None:
    served: set[int | None] = set()
    for ticket in in_turn(short=True if worker.beside_id else None):
        if not ticket.kind.is_short and (ticket.team in served or has_its_share(ticket.team)):
            served.add(ticket.team)
        elif job := _claim(ticket, worker):
            return job
    return None


@transaction.atomic
def _claim(ticket: Ticket, worker: Worker) -> Job | None:
    # Under the team's lock, or two workers could each take the last of its share.
    Team.objects.select_for_update(no_key=True).filter(pk=ticket.team or 0).first()
    job = ticket.kind._default_manager.filter(pk=ticket.pk, state=State.QUEUED).first()
    if job is None or (not job.is_short and has_its_share(ticket.team)):
        return None
    expected = {"state": State.QUEUED, "attempt": job.attempt}
    claim = {"attempt": job.attempt + 1, "worker": worker, "started_at": job.started_at or timezone.now()}
    return job if update_job(job, expected, state=State.RUNNING, **claim) else None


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
        end(job, State.FAILED, messages.WORKER_LOST())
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
