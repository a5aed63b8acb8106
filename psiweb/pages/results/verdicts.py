"""The status of a solve, in a planner's words."""

from typing import NamedTuple

from services.jobs.models import State
from services.solves.models import Solve
from services.solves.outdated import is_outdated
from solver.model.result import SolveStep
from solver.model.timetable import Status


class SolveSummary(NamedTuple):
    label: str
    """For a badge."""
    tone: str
    headline: str
    sentence: str


STEP_NAMES = {
    SolveStep.PROPAGATE: "Slots",
    SolveStep.PROJECT: "Project",
    SolveStep.SOLVE: "Search",
    SolveStep.ROLL_OUT: "Roll out",
    SolveStep.CHECK: "Check",
}

_DOING = {
    SolveStep.PROPAGATE: "Working out when each train can be where.",
    SolveStep.PROJECT: "Finding the trains that can meet.",
    SolveStep.SOLVE: "Looking for a first timetable.",
    SolveStep.EXPLAIN: "Not everything fits. Looking for the smallest clash.",
    SolveStep.ROLL_OUT: "Rolling the runs out over the day.",
    SolveStep.CHECK: "Checking every train against every rule.",
}


def verdict_on(solve: Solve | None) -> SolveSummary:
    if solve is None:
        return SolveSummary("Not solved", "", "No timetable yet", "Solve to turn this offer into a conflict-free day.")
    if solve.is_active:
        return _under_way(solve)
    if solve.source:
        return SolveSummary("As given", "", "Times as given", "These times come from a file, and may break rules.")
    if solve.state == State.FAILED:
        return SolveSummary("Failed", "bad", "The solve failed", "Your scenario is unchanged.")
    return _ended(solve)


def scenario_status(latest: Solve | None) -> SolveSummary:
    """Of the scenario as it is now. What a solve found holds only until the next edit."""
    verdict = verdict_on(latest)
    if latest is None or latest.is_active or not is_outdated(latest):
        return verdict
    sentence = f"The scenario has changed since its last result, which was “{verdict.label}”. Solve it again."
    return SolveSummary("Out of date", "warn", "Changed since the last solve", sentence)


def _under_way(solve: Solve) -> SolveSummary:
    if solve.state == State.QUEUED:
        return SolveSummary("Queued", "busy", "Waiting for a worker", "The solve starts as soon as a worker is free.")
    if solve.stop_requested:
        return SolveSummary("Stopping", "busy", "Stopping", "The best timetable so far is kept.")
    if solve.step == SolveStep.SOLVE and solve.result.has_timetable:
        return SolveSummary("Solving", "busy", "Improving the timetable", "Stop at any time to keep the best so far.")
    return SolveSummary(
        "Solving", "busy", "Solving", _DOING[SolveStep(solve.step)] if solve.step in _DOING else "Starting."
    )


def _ended(solve: Solve) -> SolveSummary:
    stopped = solve.state == State.STOPPED
    if solve.result.status == Status.OPTIMAL:
        return SolveSummary(
            "Optimal", "good", "The best timetable", "It keeps every rule, and it is proven that none is better."
        )
    if solve.result.status == Status.INFEASIBLE:
        return SolveSummary(
            "Does not fit", "bad", "No timetable exists", "It is proven that these runs cannot all fit."
        )
    if solve.result.has_timetable:
        ending = "The search was stopped" if stopped else "The search ended without a proof"
        sentence = f"It keeps every rule. {ending}, so a better one may exist."
        return SolveSummary("Conflict-free", "good", "A conflict-free timetable", sentence)
    if stopped:
        return SolveSummary("Stopped", "", "Stopped", "The solve was stopped before it had a timetable.")
    sentence = "One may still exist. Allow more time in the options beside Solve, or widen some slots."
    return SolveSummary("Nothing found", "warn", "No timetable found", sentence)
