"""A corrected network takes the timetable on show along, and locks keep clear of promises."""

import pytest

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.drafts.timetable import times_on_show
from services.offers import actions
from services.scenarios.actions import create_scenario, current_version
from services.solves.actions import keep_given_times
from services.solves.outdated import is_outdated
from services.solves.selectors import last_timetable, plan_of
from solver.model.errors import BadInputError
from tests.negotiation import wish
from tests.solver.editing.lake import clocks, lake, published

SINGLE = {"first": "A", "last": "D", "loops": ["B"]}


@pytest.fixture
def imported(planner, team):
    scenario = create_scenario(user=planner, team=team, document=lake())
    version = current_version(user=planner, scenario=scenario)
    keep_given_times(user=planner, version=version, times=published(lake()), source="feed.zip")
    return scenario


def do(user, scenario, operation, **arguments):
    return perform_on(WorkingCopy(user, scenario.pk), operation, arguments).revision


def express_on_show(user, scenario):
    """As it is stored, which must be what the diagram draws."""
    shown = last_timetable(user=user, scenario=scenario)
    assert (shown.source, is_outdated(shown)) == ("feed.zip", False)
    assert times_on_show(WorkingCopy(user, scenario.pk)) == plan_of(shown).times
    return clocks(plan_of(shown).times["express"])


def test_the_imported_timetable_follows_corrections_and_their_undoing(planner, imported):
    first = do(planner, imported, "set_tracks", **SINGLE)
    corrected = express_on_show(planner, imported)
    assert corrected.startswith("08:00 08:12 08:12")
    second = do(planner, imported, "send_trains", first="A", last="D", new_section=True)
    assert express_on_show(planner, imported) == "08:00 08:30"

    do(planner, imported, "undo", revision=second)
    assert express_on_show(planner, imported) == corrected
    undone = do(planner, imported, "undo", revision=first)
    assert express_on_show(planner, imported) == "08:00 08:10 08:10 08:20 08:20 08:30"
    do(planner, imported, "undo", revision=undone)
    assert express_on_show(planner, imported) == corrected


def test_a_preview_through_the_api_stores_nothing(planner, imported, client):
    client.force_login(planner)
    body = {"operation": "set_tracks", "arguments": SINGLE, "dry_run": True}
    answer = client.post(f"/api/v1/scenarios/{imported.pk}/operations/", body, content_type="application/json").json()
    assert answer["notes"][-1] == "The timetable on show keeps every rule."
    assert imported.versions.count() == 1


def test_only_planners_are_told_where_trains_meet(planner, operator, imported, client):
    address = f"/scenarios/{imported.pk}/network/stretch/?first=A&last=D"
    client.force_login(planner)
    assert 'value="B" checked' in client.get(address).text
    client.force_login(operator)
    assert client.get(address).status_code in (403, 404)


def test_a_solve_whose_times_hold_stays_on_show(planner, scenario, solved):
    do(planner, scenario, "set_tracks", first="A", last="C")
    assert last_timetable(user=planner, scenario=scenario) == solved


def test_a_lock_takes_the_solved_minutes_and_leaves_a_promised_path_alone(talks):
    request = talks.taken(talks.operator, wish(line="R"))
    asked = talks.runs["R1"]["stops"]
    talks.timetable({"R1": "08:04"})
    do(talks.planner, talks.scenario, "lock_trains", lines=["R"])
    assert talks.runs["R1"]["stops"][0]["departure"] == ["08:04", "08:04"]

    request = talks.offer(request, {"R1": "08:04"})
    request = actions.accept(user=talks.operator, request=request, offer=request.offer_id)
    with pytest.raises(BadInputError, match="none of these trains is locked"):
        do(talks.planner, talks.scenario, "unlock_trains")
    actions.reopen(user=talks.planner, request=request, reason="Works")
    do(talks.planner, talks.scenario, "unlock_trains")
    assert talks.runs["R1"]["stops"] == asked
