"""The main jobs in one call each, for Python users."""

from solver.infrastructure.search import find_infrastructure
from solver.model.result import OnProgress, Options, ShouldStop
from solver.model.rollout import timetable_of
from solver.model.scenario import Scenario
from solver.model.timetable import Timetable
from solver.solve import solve

__all__ = ["find_infrastructure", "find_timetable"]


def find_timetable(
    scenario: Scenario,
    options: Options | None = None,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Timetable:
    """The best timetable found within the time limit, checked and rolled out; or the clashes that rule one out.

    Both callbacks may be called from other threads, and should return quickly.
    """
    return timetable_of(scenario, solve(scenario, options or Options(), on_progress, should_stop))
