"""Works on the railway of `two_operators`."""

from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.solves.actions import solve_working_copy
from services.solves.options import SolveOptions
from services.works.actions import request_plan
from tests.two_operators import SECRET
from tests.worker import work

POSSESSION = {"id": f"Bridge for {SECRET}", "stations": ["B", "C"], "from": "07:00", "to": "08:00", "days": ["sat"]}
"""It turns the second train of each operator short at B."""


def solve_now(planner, scenario):
    return work(solve_working_copy(user=planner, scenario=scenario, options=SolveOptions(time_limit=600)))


def add_possession(planner, scenario, **changes):
    possession = POSSESSION | changes
    return edit_scenario(
        user=planner, scenario=scenario, edits=[Edit("possessions", possession["id"], None, possession)]
    )


def plan_works(planner, scenario, time_limit=600, **changes):
    """The scenario has a timetable already."""
    plan = work(
        request_plan(user=planner, scenario=add_possession(planner, scenario, **changes), time_limit=time_limit)
    )
    assert plan.outcome, plan.error
    return plan
