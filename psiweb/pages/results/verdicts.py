"""The status of a solve, in a planner's words."""

from typing import NamedTuple

from services.jobs.models import State
from services.solves.models import Solve
from services.solves.outdated import is_outdated
from solver.model.result import SolveStep
from solver.model.timetable import Status
from solver.text.message import phrase


class SolveSummary(NamedTuple):
    label: str
    """For a badge."""
    tone: str
    headline: str
    sentence: str


STEP_NAMES = {
    SolveStep.PROPAGATE: phrase("Slots"),
    SolveStep.PROJECT: phrase("Project", context="step of a solve"),
    SolveStep.SOLVE: phrase("Search", context="step of a solve"),
    SolveStep.ROLL_OUT: phrase("Roll out"),
    SolveStep.CHECK: phrase("Check", context="step of a solve"),
}

_DOING = {
    SolveStep.PROPAGATE: phrase("Working out when each train can be where."),
    SolveStep.PROJECT: phrase("Finding the trains that can meet."),
    SolveStep.SOLVE: phrase("Looking for a first timetable."),
    SolveStep.EXPLAIN: phrase("Not everything fits. Looking for the smallest clash."),
    SolveStep.ROLL_OUT: phrase("Rolling the runs out over the day."),
    SolveStep.CHECK: phrase("Checking every train against every rule."),
}


def verdict_on(solve: Solve | None) -> SolveSummary:
    if solve is None:
        return SolveSummary(
            phrase("Not solved"),
            "",
            phrase("No timetable yet"),
            phrase("Solve to turn this offer into a conflict-free day."),
        )
    if solve.is_active:
        return _under_way(solve)
    if solve.source:
        return SolveSummary(
            phrase("As given"),
            "",
            phrase("Times as given"),
            phrase("These times come from a file, and may break rules."),
        )
    if solve.state == State.FAILED:
        return SolveSummary(phrase("Failed"), "bad", phrase("The solve failed"), phrase("Your scenario is unchanged."))
    return _ended(solve)


def scenario_status(latest: Solve | None) -> SolveSummary:
    """Of the scenario as it is now. What a solve found holds only until the next edit."""
    verdict = verdict_on(latest)
    if latest is None or latest.is_active or not is_outdated(latest):
        return verdict
    sentence = phrase(
        "The scenario has changed since its last result, which was “{label}”. Solve it again.", label=verdict.label
    )
    return SolveSummary(phrase("Out of date"), "warn", phrase("Changed since the last solve"), sentence)


def _under_way(solve: Solve) -> SolveSummary:
    if solve.state == State.QUEUED:
        return SolveSummary(
            phrase("Queued"),
            "busy",
            phrase("Waiting for a worker"),
            phrase("The solve starts as soon as a worker is free."),
        )
    if solve.stop_requested:
        return SolveSummary(
            phrase("Stopping"), "busy", phrase("Stopping"), phrase("The best timetable so far is kept.")
        )
    if solve.step == SolveStep.SOLVE and solve.result.has_timetable:
        return SolveSummary(
            phrase("Solving"),
            "busy",
            phrase("Improving the timetable"),
            phrase("Stop at any time to keep the best so far."),
        )
    return SolveSummary(
        phrase("Solving"),
        "busy",
        phrase("Solving"),
        _DOING[SolveStep(solve.step)] if solve.step in _DOING else phrase("Starting."),
    )


def _ended(solve: Solve) -> SolveSummary:
    stopped = solve.state == State.STOPPED
    if solve.options.get("for_passengers") and solve.result.has_timetable:
        sentence: str = phrase("It keeps every rule, and takes the passengers as few hours as the search could find.")
        return SolveSummary(phrase("Conflict-free"), "good", phrase("A timetable for the passengers"), sentence)
    if solve.result.status == Status.OPTIMAL:
        return SolveSummary(
            phrase("Optimal"),
            "good",
            phrase("The best timetable"),
            phrase("It keeps every rule, and it is proven that none is better."),
        )
    if solve.result.status == Status.INFEASIBLE:
        return SolveSummary(
            phrase("Does not fit"),
            "bad",
            phrase("No timetable exists"),
            phrase("It is proven that these runs cannot all fit."),
        )
    if solve.result.has_timetable:
        sentence = (
            phrase("It keeps every rule. The search was stopped, so a better one may exist.")
            if stopped
            else phrase("It keeps every rule. The search ended without a proof, so a better one may exist.")
        )
        return SolveSummary(phrase("Conflict-free"), "good", phrase("A conflict-free timetable"), sentence)
    if stopped:
        return SolveSummary(
            phrase("Stopped"), "", phrase("Stopped"), phrase("The solve was stopped before it had a timetable.")
        )
    sentence = phrase("One may still exist. Allow more time in the options beside Solve, or widen some slots.")
    return SolveSummary(phrase("Nothing found"), "warn", phrase("No timetable found"), sentence)
