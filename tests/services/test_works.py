import io
import zipfile

import pytest
from openpyxl import load_workbook

from services.errors import NotFoundError, WrongStateError
from services.offers import actions as negotiation
from services.scenarios.actions import current_version, edit_scenario
from services.scenarios.edits import Edit
from services.scenarios.history import restore_version
from services.solves.actions import publish_solve, request_solve
from services.solves.options import SolveOptions
from services.solves.outdated import is_outdated
from services.solves.selectors import last_timetable, timetable_view
from services.works.actions import answer_offer, request_plan, send_offers
from services.works.selectors import Standing, changes_for, get_plan, plan_for_member, works_of
from tests.negotiation import wish
from tests.two_operators import SECRET
from tests.worker import work
from tests.works import POSSESSION, add_possession, plan_works, solve_now

PATIENT = SolveOptions(time_limit=600)


@pytest.fixture
def plan(planner, scenario, solved):
    return plan_works(planner, scenario)


def standing(planner, scenario):
    return works_of(user=planner, scenario=scenario).standing


def edit(planner, scenario, *edits):
    return edit_scenario(user=planner, scenario=scenario, edits=[Edit(*one) for one in edits])


def test_the_base_stays_what_the_planner_edits_and_solves(planner, scenario, solved, plan):
    assert last_timetable(user=planner, scenario=scenario) == solved
    solved.version.scenario.refresh_from_db()
    assert not is_outdated(solved)
    assert current_version(user=planner, scenario=scenario).number == solved.version.number + 1
    with pytest.raises(WrongStateError, match="works timetable"):
        request_solve(user=planner, version=plan.outcome.version, options=PATIENT)
    with pytest.raises(WrongStateError, match="works timetable"):
        restore_version(user=planner, version=plan.outcome.version)


def test_the_files_of_a_works_timetable_are_out_of_date_only_after_a_change(planner, scenario, plan, client):
    client.force_login(planner)
    export = f"/scenarios/{scenario.pk}/export/?solve={plan.outcome_id}"
    assert "out of date" not in client.get(export).text
    add_possession(planner, scenario, id="Sunday", days=["sun"])
    assert "out of date" in client.get(export).text


def test_works_are_flagged_after_a_change_to_the_base_and_can_be_planned_again(planner, scenario, plan):
    assert standing(planner, scenario) is Standing.PLANNED
    run = scenario.document["runs"][0]
    edit(planner, scenario, ("runs", "S1", run, run | {"repeat": 3}))
    assert standing(planner, scenario) is Standing.UNSOLVED
    with pytest.raises(WrongStateError, match="Solve the scenario first"):
        request_plan(user=planner, scenario=scenario)
    base = solve_now(planner, scenario)
    assert standing(planner, scenario) is Standing.BASE_CHANGED
    assert work(request_plan(user=planner, scenario=scenario, time_limit=600)).outcome.start_from == base
    assert standing(planner, scenario) is Standing.PLANNED


def test_removing_a_possession_restores_its_trains_and_an_undo_finds_its_plan_again(planner, scenario, plan):
    both = plan_works(planner, scenario, id="Sunday", days=["sun"])
    assert {tuple(change.days) for change in both.changes} == {("sat", "sun")}
    edit(planner, scenario, ("possessions", "Sunday", POSSESSION | {"id": "Sunday", "days": ["sun"]}, None))
    assert works_of(user=planner, scenario=scenario).plan == plan
    assert {tuple(change.days) for change in plan.changes} == {("sat",)}


def test_a_newer_wish_stops_the_plan_that_is_waiting(planner, scenario, solved):
    first = request_plan(user=planner, scenario=add_possession(planner, scenario))
    assert request_plan(user=planner, scenario=scenario) == first
    request_plan(user=planner, scenario=add_possession(planner, scenario, id="Another"))
    first.refresh_from_db()
    assert first.state == "stopped"


def test_a_clash_with_a_closure_becomes_works(planner, scenario, solved, client):
    closure = {"id": "night", "section": "BC", "from": "07:00", "to": "08:00", "days": ["sat"]}
    edit(planner, scenario, ("closures", "night", None, closure))
    solve_now(planner, scenario)
    client.force_login(planner)
    assert 'name="closure" value="night"' in client.get(f"/scenarios/{scenario.pk}/conflicts/", follow=True).text
    page = client.post(f"/scenarios/{scenario.pk}/works/from-closures/", {"closure": "night"}, follow=True)
    assert "Planning the works timetable" in page.text
    base = work(scenario.versions.first().solves.get())
    assert base.result.solution == solved.result.solution
    plan = work(request_plan(user=planner, scenario=scenario, time_limit=600))
    assert [(change.repetition, change.treatment) for change in plan.changes] == [(2, "turn_short")] * 2
    assert "Does not run from B to C." in client.get(f"/scenarios/{scenario.pk}/works/").text


def test_an_operator_gets_an_offer_for_its_own_trains_alone(planner, operator, observer, scenario, plan, client):
    with pytest.raises(NotFoundError):
        get_plan(user=operator, pk=plan.pk)
    send_offers(user=planner, plan=plan)
    assert (plan_for_member(user=operator, scenario=scenario), plan_for_member(user=observer, scenario=scenario)) == (
        plan,
        None,
    )
    assert [(one.run, one.days.written()) for one in changes_for(user=operator, plan=plan)] == [("S1", ["sat"])]
    client.force_login(operator)
    page, answer = client.get(f"/scenarios/{scenario.pk}/works/"), client.get(f"/api/v1/works/{plan.pk}/")
    book = load_workbook(io.BytesIO(client.get(f"/api/v1/works/{plan.pk}/notice/xlsx/").content))
    cells = str([list(sheet.values) for sheet in book])
    for text in (page.text, answer.text, cells):
        assert "Does not run from B to C" in text
        assert SECRET not in text
    assert answer.json()["solve"] is None


def test_an_answer_stands_until_the_operators_trains_change_again(planner, operator, scenario, plan):
    send_offers(user=planner, plan=plan)
    old = answer_offer(user=operator, offer=plan.offers.get(), accepts=True)
    elsewhere = plan_works(planner, scenario, id="Night", **{"from": "01:00", "to": "02:00"})
    publish_solve(user=planner, solve=elsewhere.outcome)
    assert elsewhere.offers.get().answer == "accepted"
    with pytest.raises(WrongStateError, match="no longer holds"):
        answer_offer(user=operator, offer=old, accepts=False, reason="Too late")
    more = plan_works(planner, scenario, id="Sunday", days=["sun"])
    send_offers(user=planner, plan=more)
    assert more.offers.get().answer == "open"


def test_the_published_works_timetable_has_the_buses_in_its_feed(planner, observer, plan, client):
    publish_solve(user=planner, solve=plan.outcome)
    client.force_login(observer)
    flags = {
        "agency_url": "https://example.org",
        "timezone": "Europe/Zurich",
        "start_date": "2027-05-01",
        "end_date": "2027-05-31",
    }
    feed = zipfile.ZipFile(io.BytesIO(client.get(f"/api/v1/solves/{plan.outcome_id}/timetable/gtfs/", flags).content))
    assert "Bus S1" in feed.read("routes.txt").decode()
    for day, has_bus in (("sat", True), ("wed", False)):
        table = client.get(f"/api/v1/solves/{plan.outcome_id}/timetable/csv/", {"day": day}).text
        assert ("Bus S1" in table) == has_bus


def test_an_agreed_path_changes_on_the_days_of_the_works_and_leaves_with_its_request(talks, observer):
    request = talks.agreed(talks.operator, wish(), {"R1": "08:00"})
    base = solve_now(talks.planner, talks.scenario)
    way = base.version.document["runs"][0]["stops"]
    plan = plan_works(talks.planner, talks.scenario, stations=[way[0]["node"], way[1]["node"]], to="08:05")
    publish_solve(user=talks.planner, solve=plan.outcome)
    assert list(timetable_view(user=talks.operator, solve=plan.outcome).solution) == ["R1", "R1 08:05 (works)"]
    negotiation.withdraw(user=talks.operator, request=request)
    assert not timetable_view(user=observer, solve=plan.outcome).solution
    assert changes_for(user=observer, plan=get_plan(user=observer, pk=plan.pk)) == []
