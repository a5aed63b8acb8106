"""The main job in one call, for Python users."""

from solver.result import OnProgress, Options, ShouldStop
from solver.rollout import timetable_of
from solver.scenario import Scenario
from solver.solve import solve
from solver.timetable import Timetable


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
