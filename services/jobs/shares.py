"""Decides which job runs next. Teams take turns, and none may hold every worker or fill the queue."""

from collections import Counter
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.db import connection
from django.db.models import ForeignKey, Model

from services.jobs.models import Job, State, job_kinds
from services.jobs.selectors import living_workers
from services.teams.models import Membership, Team

LONGEST_QUEUE = 100
"""Long jobs of one team that wait; and as many short ones."""


class Ticket(NamedTuple):
    """A job, without its heavy columns."""

    kind: type[Job]
    pk: int
    team: int | None
    created_at: datetime
    ended_at: datetime | None


def tickets(*, short: bool | None = None, **lookup: object) -> list[Ticket]:
    return [
        Ticket(kind, *row)
        for kind in job_kinds(short=short)
        for row in kind._default_manager.filter(**lookup).values_list("pk", path_to_team(kind), *Ticket._fields[3:])
    ]


def in_turn(*, short: bool | None = None) -> list[Ticket]:
    """The waiting jobs: first the team with the fewest running, then the one served longest ago, then the oldest."""
    if not any_waits(short=short):
        return []
    waiting = sorted(tickets(short=short, state=State.QUEUED), key=lambda ticket: (ticket.created_at, ticket.pk))
    if len({ticket.team for ticket in waiting}) < 2:
        return waiting
    running = Counter(ticket.team for ticket in tickets(short=short, state=State.RUNNING))
    since = waiting[0].created_at
    served: dict[int | None, datetime] = {}
    for ticket in tickets(short=short, ended_at__gte=since, attempt__gt=0):
        served[ticket.team] = max(served.get(ticket.team, since), ticket.ended_at or since)
    return sorted(waiting, key=lambda ticket: (running[ticket.team], served.get(ticket.team, since)))


def any_waits(*, short: bool | None = None) -> bool:
    """An idle worker asks twenty times a second, and building the queries anew would take a tenth of a core."""
    with connection.cursor() as cursor:
        cursor.execute(*_query_for_waiting(short))
        return cursor.fetchone() is not None


@cache
def _query_for_waiting(short: bool | None) -> tuple[str, tuple[Any, ...]]:
    kinds = job_kinds(short=short)
    first, *others = (kind._default_manager.filter(state=State.QUEUED).order_by().values("pk") for kind in kinds)
    return first.union(*others, all=True)[:1].query.sql_with_params()


def has_its_share(team: int | None) -> bool:
    """Only long jobs count, and only they are held back."""
    running = count_jobs(team, State.RUNNING, short=False)
    if settings.TEAM_WORKERS:
        return bool(running >= settings.TEAM_WORKERS)
    # A solve may take a day, so one worker is left for people outside the team, if there are any.
    outsiders = Membership.objects.exclude(user__in=Membership.objects.filter(team=team or 0).values("user"))
    return running > 0 and 0 < len(living_workers(beside=None)) - 1 <= running and outsiders.exists()


def count_jobs(team: int | None, state: State, *, short: bool) -> int:
    kinds = job_kinds(short=short)
    return sum(kind._default_manager.filter(state=state, **{path_to_team(kind): team}).count() for kind in kinds)


def team_of(job: Job) -> int | None:
    team: int | None = type(job)._default_manager.values_list(path_to_team(type(job)), flat=True).get(pk=job.pk)
    return team


@cache
def path_to_team(kind: type[Job]) -> str:
    """The shortest chain of foreign keys from a kind of job to its team, by keys that cannot be empty if possible."""
    for may_be_empty in (False, True):
        paths: list[tuple[type[Model], tuple[str, ...]]] = [(kind, ())]
        for model, path in paths:
            if model is Team:
                return "__".join(path)
            for key in model._meta.fields:
                if isinstance(key, ForeignKey) and (may_be_empty or not key.null) and key.name not in path:
                    paths.append((key.related_model, (*path, key.name)))
    raise TypeError(f"{kind.__name__} is a job, so a chain of foreign keys must lead from it to a team.")
