"""Computes a study in the worker."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from time import monotonic
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.module_loading import import_string

from services.comparisons.models import Reply, Study
from services.comparisons.passengers import Pricing
from services.comparisons.sides import Side, solve_side
from services.errors import RefusedError
from services.jobs.attempt import Attempt
from solver.analysis.common_days import day_for_all
from solver.analysis.delays import Disturbance, delay_many
from solver.analysis.journeys import Travel, travel_times
from solver.analysis.plan import Plan
from solver.model.errors import BadInputError
from solver.model.runs import Range
from solver.reports.heat_map import cells
from solver.text.message import phrase

OnProgress = Callable[[float], None]
REPORT_EVERY_S = 0.3


class _StoppedError(Exception):
    pass


def run_study(attempt: Attempt[Study]) -> None:
    with suppress(_StoppedError):
        (_reply if attempt.job.kind in (Study.Kind.PAGE, Study.Kind.DOWNLOAD) else _analyse)(attempt)


def _reply(attempt: Attempt[Study]) -> None:
    study, reported_at = attempt.job, 0.0

    def on_progress(share: float) -> None:
        nonlocal reported_at
        if attempt.should_stop():
            raise _StoppedError
        if monotonic() >= reported_at + REPORT_EVERY_S:
            attempt.save(progress=share)
            reported_at = monotonic()

    if study.created_by is None:
        raise BadInputError.at("study", phrase("whoever asked for it has left"))
    # Services know nothing of views, so a setting names the function that calls them.
    answer = import_string(settings.ANSWER_IN_WORKER)
    status, headers, content = answer(study.created_by, study.parameters, on_progress)
    on_progress(1)
    with transaction.atomic():
        if attempt.save(progress=1):
            Reply.objects.update_or_create(
                study=study, defaults={"status": status, "headers": headers, "content": content}
            )


def _analyse(attempt: Attempt[Study]) -> None:
    study, (user, sides) = attempt.job, _sides(attempt.job)
    outcomes: list[dict[str, Any]] = []

    def on_progress(share: float) -> None:
        if attempt.should_stop() or not attempt.save(progress=(len(outcomes) + share) / len(sides)):
            raise _StoppedError

    if study.kind == Study.Kind.PASSENGERS:
        analysed = _passengers(user, sides, study.parameters, on_progress)
    else:
        analyse = _delays if study.kind == Study.Kind.DELAYS else _travel_times
        analysed = (analyse(side.plan, study.parameters, on_progress) for side in sides)
    for outcome in analysed:
        outcomes.append(outcome)
    attempt.save(outcomes=outcomes)


def _sides(study: Study) -> tuple[User, list[Side]]:
    """As the user who asked may see them."""
    with suppress(RefusedError):
        if user := study.created_by:
            return user, [solve_side(user=user, pk=pk) for pk in (study.before_id, study.after_id) if pk]
    raise BadInputError.at("study", phrase("whoever asked for it may no longer see the timetable"))


def _passengers(
    user: User, sides: list[Side], parameters: dict[str, Any], on_progress: OnProgress
) -> Iterator[dict[str, Any]]:
    day = day_for_all([side.scenario.calendar for side in sides], parameters["day"]) or parameters["day"]
    pricing = Pricing(user, sides, day, parameters["demand"])
    for side in sides:
        on_progress(0.1)
        yield pricing.day_of(side).as_lists()


def _delays(plan: Plan, parameters: dict[str, Any], on_progress: OnProgress) -> dict[str, Any]:
    whole, lines = delay_many(plan, Disturbance(**parameters), on_progress)
    return {"whole": asdict(whole), "lines": {line: asdict(outcome) for line, outcome in lines.items()}}


def _travel_times(plan: Plan, parameters: dict[str, Any], on_progress: OnProgress) -> dict[str, Any]:
    day = day_for_all([plan.scenario.calendar], parameters["day"]) or parameters["day"]
    travel = Travel(day=day, window=Range(*parameters["window"]), penalty_s=parameters["penalty_s"])
    matrix = travel_times(plan, travel, parameters["stations"], on_progress)
    return {name: cells(getattr(matrix, name)) for name in ("fastest_s", "transfers", "mean_s")}
