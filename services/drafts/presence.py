"""Who has a scenario open, and on which run."""

from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from services.drafts.models import Room, Visit
from services.fields import storable
from services.scenarios.selectors import get_scenario
from services.teams.rules import SEE_PLANS, require
from solver.model import limits

RENEW_EVERY_S = 20
_LASTS = timedelta(seconds=3 * RENEW_EVERY_S)
"""A web process that is killed leaves its visits behind."""


def visitors(*, user: User, pk: int) -> dict[str, Any]:
    room = _room(user, pk)
    visits = room.visits.filter(seen_at__gt=timezone.now() - _LASTS)
    pairs = visits.values_list("user__username", "run").order_by("user__username", "run").distinct()
    return {"revision": room.revision, "present": [{"user": name, "run": run or None} for name, run in pairs]}


@transaction.atomic
def stay(*, user: User, pk: int, visit: int | None, run: str) -> int:
    """Begin or renew a visit, and return its id."""
    room, run = _room(user, pk), storable(run[: limits.TEXT_LENGTH])
    expired, _ = room.visits.filter(seen_at__lte=timezone.now() - _LASTS).delete()
    row = room.visits.filter(pk=visit or 0, user=user).first() or Visit(room=room, user=user)
    is_news = expired or row.pk is None or row.run != run
    row.run = run
    row.save()
    if is_news:
        _announce(pk)
    return row.pk


def renew(*, pk: int, visit: int) -> bool:
    """The quick way, for every open page. False if this or another visit has expired, which takes `stay`."""
    visits, now = Visit.objects.filter(room__scenario=pk), timezone.now()
    return not visits.filter(seen_at__lte=now - _LASTS).exists() and visits.filter(pk=visit).update(seen_at=now) > 0


@transaction.atomic
def leave(*, pk: int, visit: int) -> None:
    if Visit.objects.filter(pk=visit).delete()[0]:
        _announce(pk)


def _room(user: User, pk: int) -> Room:
    require(user, SEE_PLANS, get_scenario(user=user, pk=pk).team)
    return Room.objects.get_or_create(scenario_id=pk)[0]


def _announce(pk: int) -> None:
    Room.objects.filter(pk=pk).update(revision=F("revision") + 1)
    Room.objects.get(pk=pk).announce()
