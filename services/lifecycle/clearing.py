"""Clears old automatic versions and their results, by hand or by a team's rule. Whatever is still needed stays."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, ForeignObjectRel, Q, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from services.comments.models import SubjectKind
from services.comparisons.models import Study
from services.dossiers.models import Dossier
from services.dossiers.outline import Outline
from services.jobs.models import State
from services.remedies.models import Remedy, RemedySearch
from services.scenarios.actions import lock_scenario
from services.scenarios.models import ClearingRule, Piece, Scenario, Version
from services.scenarios.pieces import Contents
from services.solves.history import twins_solves
from services.solves.models import Result, Solve
from services.teams.models import Team
from services.teams.rules import SEE_PLANS, SET_CLEARING_RULE, require
from solver.model.errors import BadInputError, Fault
from solver.text.message import phrase

MOST_DAYS = 3650
QUIET = timedelta(minutes=1)
"""Whoever read a working copy before its last edit has fetched its pieces by then."""
_ACTIVE = (State.QUEUED, State.RUNNING)
_GO_WITH_A_SOLVE = {
    (Result, "solve"),
    (Solve, "start_from"),
    (Study, "before"),
    (Study, "after"),
    (RemedySearch, "solve"),
    (Remedy, "solve"),
}
"""Any other foreign key to a solve keeps it, such as that of an offer or a works plan."""


@dataclass(frozen=True)
class Clearing:
    """The ids of what goes."""

    versions: set[int]
    solves: set[int]


def preview_clearing(*, user: User, scenario: Scenario, days: int) -> Clearing:
    require(user, SEE_PLANS, scenario.team)
    return _clearing(scenario, _checked(days, least=0))


@transaction.atomic
def clear_history(*, user: User, scenario: Scenario, days: int) -> Clearing:
    """What is older than so many days, for good."""
    scenario = lock_scenario(user, scenario)
    scenario.refuse_if_archived()
    return _clear(scenario, _checked(days, least=0))


def clearing_rule(*, user: User, team: Team) -> int | None:
    """After how many days."""
    require(user, SEE_PLANS, team)
    return ClearingRule.objects.filter(team=team).values_list("after_days", flat=True).first()


def set_clearing_rule(*, user: User, team: Team, days: int | None) -> None:
    require(user, SET_CLEARING_RULE, team)
    if days is None:
        ClearingRule.objects.filter(team=team).delete()
    else:
        ClearingRule.objects.update_or_create(team=team, defaults={"after_days": _checked(days, least=1)})


def clear_by_rules() -> None:
    """The chore. It also drops the pieces that edits have left behind. Archived scenarios stay as they are."""
    rules = dict(ClearingRule.objects.values_list("team", "after_days"))
    lately_edited = Q(updated_at__gt=timezone.now() - timedelta(days=2), pk__in=Piece.objects.values("scenario"))
    due = Scenario.objects.filter(Q(team__in=rules) | lately_edited, archived_at=None).defer("document")
    for seen in due:
        days = rules.get(seen.team_id)
        # Looked at first without the lock, since there is seldom anything to do.
        if (days and _clearing(seen, days) != Clearing(set(), set())) or _unused_pieces(seen):
            with transaction.atomic():
                if scenario := due.select_for_update().filter(pk=seen.pk).first():
                    _clear(scenario, days)


def _clear(scenario: Scenario, days: int | None) -> Clearing:
    """Under the scenario's lock."""
    clearing = Clearing(set(), set()) if days is None else _clearing(scenario, days)
    if count := len(clearing.versions) + len(clearing.solves):
        parents = dict(scenario.versions.values_list("pk", "parent"))
        for version, parent in parents.items():
            if version not in clearing.versions and parent in clearing.versions:
                ancestor: int | None = parent
                while ancestor in clearing.versions:
                    ancestor = parents[ancestor]
                Version.objects.filter(pk=version).update(parent=ancestor)
        Solve.objects.filter(pk__in=clearing.solves).only("pk").delete()
        Version.objects.filter(pk__in=clearing.versions).only("pk").delete()
        Scenario.objects.filter(pk=scenario.pk).update(cleared=F("cleared") + count + 1)
    Piece.objects.filter(pk__in=_unused_pieces(scenario)).delete()
    return clearing


def _clearing(scenario: Scenario, days: int) -> Clearing:
    until, versions = timezone.now() - timedelta(days=days), scenario.versions.all()
    commented = scenario.threads.filter(kind=SubjectKind.VERSION).values_list("ref", flat=True)
    elsewhere = Version.objects.filter(parent__scenario=scenario).filter(~Q(scenario=scenario) | Q(is_works=True))
    chosen = (
        versions.filter(is_automatic=True, name="", created_at__lt=until)
        .exclude(number__in=[int(number) for number in commented])
        .exclude(pk__in=elsewhere.values("parent"))
    )
    old = set(chosen.values_list("pk", flat=True))
    latest = set(versions.filter(is_works=False).values_list("pk", flat=True)[:1])
    solves = Solve.objects.filter(version__scenario=scenario)
    ended = solves.filter(version__in=old, created_at__lt=until).exclude(state__in=_ACTIVE)
    unsolved = versions.exclude(pk__in=old - latest).exclude(solves__result__revision__gt=0)
    shown_by_twins = twins_solves(solves, list(unsolved.values_list("pk", flat=True))).values()
    going = set(ended.values_list("pk", flat=True)) - {*_needed_solves(scenario), *shown_by_twins}
    in_use = {version for pk, version in solves.values_list("pk", "version") if pk not in going}
    return Clearing(old - in_use - latest, going)


def _needed_solves(scenario: Scenario) -> Iterator[int]:
    solves = Solve.objects.filter(version__scenario=scenario)
    own = solves.filter(version__is_works=False)
    needed = [
        own[:1].values_list("pk"),
        own.filter(result__revision__gt=0)[:1].values_list("pk"),
        own.exclude(source="").values_list("pk"),  # No solve brings imported or corrected times back.
        solves.exclude(published_at=None, published_by=None).values_list("pk"),
        Solve.objects.filter(Q(state__in=_ACTIVE) | Q(version__is_works=True), start_from__in=solves).values_list(
            "start_from"
        ),
        Remedy.objects.filter(solve__in=solves, applied_revision__isnull=False).values_list("solve"),
        RemedySearch.objects.filter(solve__in=solves, state__in=_ACTIVE).values_list("solve"),
        Study.objects.filter(Q(before__in=solves) | Q(after__in=solves), state__in=_ACTIVE).values_list(
            "before", "after"
        ),
    ]
    for link in Solve._meta.get_fields(include_hidden=True):
        if isinstance(link, ForeignObjectRel) and (link.related_model, link.field.name) not in _GO_WITH_A_SOLVE:
            rows = link.field.model._default_manager.filter(**{f"{link.field.name}__in": solves})
            needed.append(rows.values_list(link.field.name))
    yield from (solve for rows in needed for row in rows for solve in row)
    for outline in Dossier.objects.filter(scenario__team=scenario.team_id).values_list("outline", flat=True):
        yield from (choice.solve for choice in Outline.of(outline).choices.values())


def _unused_pieces(scenario: Scenario) -> list[int]:
    pieces = dict(Piece.objects.filter(scenario=scenario).values_list("digest", "pk"))
    if not pieces or scenario.updated_at > timezone.now() - QUIET:
        return []
    for rows in (Scenario.objects.filter(pk=scenario.pk), scenario.versions.all()):
        for column in rows.values_list(Cast("document", TextField()), flat=True):
            for digest in Contents(*json.loads(column)).digests if column.startswith("[") else ():
                pieces.pop(digest, None)
    return list(pieces.values())


def _checked(days: int, *, least: int) -> int:
    if not least <= days <= MOST_DAYS:
        cause = phrase("must be from {least} to {most} days", least=least, most=MOST_DAYS)
        raise BadInputError([Fault("days", cause, ("days",))])
    return days
