from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.drafts.timetable import times_on_show
from services.offers import actions
from services.offers.drafting import create_request
from services.scenarios.actions import create_scenario, current_version
from services.scenarios.housekeeping import open_scenario
from services.solves.actions import keep_given_times, publish_solve
from services.solves.selectors import timetable_view
from tests.guards.operations import junction

STOPS = [{"node": "A", "departure": ["12:00", "12:10"]}, {"node": "H", "trip": [5, 7]}]
GRAVEL = {"id": "gravel", "line": "Gravel", "category": "G", "every": 60, "repeat": 3, "stops": STOPS}


def test_they_are_not_published_before_it_is_agreed_and_end_with_it(planner, operator, observer, team):
    scenario = create_scenario(user=planner, team=team, document=junction() | {"possessions": []})
    own = {run["id"] for run in scenario.document["runs"]}
    open_scenario(user=planner, scenario=scenario)
    request = create_request(user=operator, scenario=scenario, title="Gravel", parts={"runs": [GRAVEL]})
    actions.submit(user=operator, request=request)
    actions.take(user=planner, request=request)
    perform_on(WorkingCopy(planner, scenario.pk), "adopt_rosters", {"fleet": "Gravel", "empty_runs": True})
    draft = WorkingCopy(planner, scenario.pk)
    assert len(draft.scenario.runs) == len(own) + 3

    version = current_version(user=planner, scenario=draft.row)
    solve = keep_given_times(user=planner, version=version, times=times_on_show(draft), source="file")
    publish_solve(user=planner, solve=solve)
    assert timetable_view(user=observer, solve=solve).scenario.runs.keys() == own

    request.refresh_from_db()
    actions.withdraw(user=operator, request=request)
    assert WorkingCopy(planner, scenario.pk).scenario.runs.keys() == own
