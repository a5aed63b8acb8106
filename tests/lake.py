"""A single track A–L–B without a loop, on which Up runs today and Down is to run too.

Up is at L at 07:10, and Down at 07:14. Up can wait for Down there if L gets a loop or A–L a second track. With a second
track on L–B they pass each other on the way. At the default rates that costs 15, 4 km × 25 = 100, and 6 km × 25 = 150.
"""

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.scenarios.actions import create_scenario, edit_scenario
from services.scenarios.edits import Edit
from services.solves.actions import solve_working_copy
from services.solves.options import SolveOptions
from services.solves.selectors import get_solve
from tests.material import case_document
from tests.worker import work


def lake():
    document = case_document("no-loop") | {"name": "Lake"}
    for section, km in zip(document["sections"], (4, 6), strict=True):
        section["km"] = km
    return document


def solve_now(user, scenario, **options):
    solve = work(solve_working_copy(user=user, scenario=scenario, options=SolveOptions(**options)))
    return get_solve(user=user, pk=solve.pk)


def edit(user, scenario, operation, **arguments):
    return perform_on(WorkingCopy(user, scenario.pk, locked=True), operation, arguments)


def today_and_tomorrow(user, team, **more):
    """The solve of Up alone, and that with Down, which does not fit."""
    up, down = (document := lake() | more)["runs"]
    scenario = create_scenario(user=user, team=team, document=document | {"runs": [up]})
    today = solve_now(user, scenario)
    edit_scenario(user=user, scenario=scenario, edits=[Edit("runs", "Down", None, down)])
    return today, solve_now(user, scenario)
