"""Downloads and pages that are too much work for the web process. A worker answers their address, as their user."""

from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from services.comparisons.models import Reply, Study
from services.errors import NotFoundError, WrongStateError, found
from services.jobs.actions import request_stop, submit
from services.jobs.models import State
from services.scenarios.models import Scenario
from services.scenarios.selectors import get_scenario, visible_scenarios
from services.solves.models import Solve
from services.solves.selectors import get_solve
from services.teams.rules import SEE_TEAM, require
from solver.text.message import phrase

KEPT_FOR = timedelta(hours=1)


def reply_parameters(*, user: User, scenario: Scenario, address: str, language: str) -> dict[str, Any]:
    return {"address": address, "language": language, "sight": _sight(user, scenario)}


@transaction.atomic
def request_download(*, user: User, scenario: Scenario, solve: Solve | None, address: str, language: str) -> Study:
    parameters = reply_parameters(user=user, scenario=scenario, address=address, language=language)
    study = Study(kind=Study.Kind.DOWNLOAD, scenario=scenario, after=solve, parameters=parameters, created_by=user)
    submit(study)
    return study


def get_study(*, user: User, pk: int) -> Study:
    """Only whoever asked for it knows of it."""
    own = Study.objects.filter(created_by=user, scenario__in=visible_scenarios(user=user))
    return found(own.defer("outcomes"), pk=pk)


def reply_of(*, user: User, study: Study) -> Reply:
    """Not once the user's role or company is another, or its timetable is no longer theirs to see."""
    scenario = get_scenario(user=user, pk=study.scenario_id)
    if study.after_id:
        get_solve(user=user, pk=study.after_id)
    if study.parameters.get("sight") != _sight(user, scenario):
        raise NotFoundError(phrase("There is no such file."))
    if study.state == State.FINISHED:
        return found(Reply.objects.all(), study=study)
    if study.is_active:
        raise WrongStateError(phrase("The file is not ready yet."))
    raise WrongStateError(study.error or phrase("The download was cancelled."))


@transaction.atomic
def discard_study(study: Study) -> None:
    """A running one is stopped. Its worker still needs the row, which `clean_away` takes later."""
    request_stop(study)
    Study.objects.filter(pk=study.pk).exclude(state=State.RUNNING).only("pk").delete()


def clean_away() -> None:
    Study.objects.filter(kind=Study.Kind.DOWNLOAD, ended_at__lt=timezone.now() - KEPT_FOR).only("pk").delete()


def _sight(user: User, scenario: Scenario) -> list[str]:
    membership = require(user, SEE_TEAM, scenario.team)
    return [membership.role, membership.operator]
