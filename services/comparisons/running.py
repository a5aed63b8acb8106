"""Computes a study in the worker."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from services.comparisons.models import Study
from services.comparisons.sides import solve_side
from services.errors import RefusedError
from services.jobs.attempt import Attempt
from solver.analysis.common_days import day_for_all
from solver.analysis.delays import Disturbance, delay_many
from solver.analysis.journeys import Travel, travel_times
from solver.analysis.plan import Plan
from solver.model.errors import BadInputError
from solver.model.scenario import Range
from solver.reports.heat_map import cells

OnProgress = Callable[[float], None]


class _StoppedError(Exception):
    pass


def run_study(attempt: Attempt[Study]) -> None:
    study, plans = attempt.job, _plans(attempt.job)
    outcomes: list[dict[str, Any]] = []

    def on_progress(share: float) -> None:
        if attempt.should_stop() or not attempt.save(progress=(len(outcomes) + share) / len(plans)):
            raise _StoppedError

    analyse = _delays if study.kind == Study.Kind.DELAYS else _travel_times
    with suppress(_StoppedError):
        for plan in plans:
            outcomes.append(analyse(plan, study.parameters, on_progress))
        attempt.save(outcomes=outcomes)


def _plans(study: Study) -> list[Plan]:
    """As the user who asked may see them."""
    with suppress(RefusedError):
        if user := study.created_by:
            return [solve_side(user=user, pk=pk).plan for pk in (study.before_id, study.after_id) if pk]
    raise BadInputError.at("study", "whoever asked for it may no longer see the timetable")


def _delays(plan: Plan, parameters: dict[str, Any], on_progress: OnProgress) -> dict[str, Any]:
    whole, lines = delay_many(plan, Disturbance(**parameters), on_progress)
    return {"whole": asdict(whole), "lines": {line: asdict(outcome) for line, outcome in lines.items()}}


def _travel_times(plan: Plan, parameters: dict[str, Any], on_progress: OnProgress) -> dict[str, Any]:
    day = day_for_all([plan.scenario.calendar], parameters["day"]) or parameters["day"]
    travel = Travel(day=day, window=Range(*parameters["window"]), penalty_s=parameters["penalty_s"])
    matrix = travel_times(plan, travel, parameters["stations"], on_progress)
    return {name: cells(getattr(matrix, name)) for name in ("fastest_s", "transfers", "mean_s")}
