from solver.analysis.fleet import fleets
from solver.analysis.plan import Plan
from solver.check import check
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.rollout import roll_out
from tests.solver.analysis.paper import run
from tests.solver.editing.trying import after, outcome_of, refusal

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def railway(*runs, at_b=None):
    return {
        "format": "psi-scenario/1",
        "name": "Shuttle",
        "nodes": [{"id": "A"}, {"id": "M"}, {"id": "B", **(at_b or {})}],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 2} for a, b in ("AM", "MB")],
        "runs": [{"line": "S1", **document} for document, _ in runs],
    }


def vehicles(document, day="mon"):
    scenario = parse_scenario(document)
    return {fleet.name: fleet.vehicles for fleet in fleets(Plan(scenario, provisional_timetable(scenario).times), day)}


def turns(document):
    return {(link["from"]["run"], link["to"]["run"]) for link in document.get("turnarounds", ())}


HOURLY = {"every": 60, "repeat": 4}
OUT, BACK = run("out", "A 06:00, M 06:10, B 06:20", **HOURLY), run("back", "B 06:30, M 06:40, A 06:50", **HOURLY)


def test_a_regular_roster_takes_one_turnaround_at_each_end():
    document = after(railway(OUT, BACK), "adopt_rosters", least_turn="8")
    assert turns(document) == {("out", "back"), ("back", "out")}
    assert {link["min"] for link in document["turnarounds"]} == {8}
    assert refusal(document, "adopt_rosters") == ("fleet", "Every turn of these rosters is stated already.")


def test_an_empty_run_is_adopted_for_the_days_that_need_it():
    second = run("second", "A 07:00, M 07:10, B 07:20", days=WEEKDAYS)
    before = railway(run("first", "A 06:00, M 06:10, B 06:20"), second, at_b={"platforms": [{"id": "1"}]})
    document = after(before, "adopt_rosters", day="tue", empty_runs=True)
    empty = document["runs"][-1]
    assert (empty["passengers"], empty["days"], empty["stops"][0]["departure"]) == (False, WEEKDAYS, ["06:25", "06:35"])
    assert turns(document) == {("first", empty["id"]), (empty["id"], "second")}
    assert (vehicles(before), vehicles(document), vehicles(document, "sat")) == ({"S1": 2}, {"S1": 1}, {"S1": 1})
    scenario = parse_scenario(document)
    assert check(scenario, roll_out(scenario, provisional_timetable(scenario).times)).violations == ()
    assert vehicles(after(document, "set_fleet", lines=["S1"], fleet="Flirt")) == {"Flirt": 1}


def test_a_turn_that_would_cost_a_vehicle_on_another_day_stays_open():
    # On Saturday the vehicle of `in` is needed for `short`, and that of `also` is there for `long`.
    before = railway(
        run("in", "A 06:00, M 06:10, B 06:20"),
        run("long", "B 07:00, M 07:10, A 07:20"),
        run("short", "B 06:30, M 06:40", days=["sat"]),
        run("also", "M 06:45, B 06:55", days=["sat"]),
        run("last", "A 07:30, M 07:40"),
    )
    outcome = outcome_of(before, "adopt_rosters", day="mon")
    assert turns(outcome.document) == {("long", "last")}
    assert outcome.notes[-1].startswith("1 turn stays open")
    assert vehicles(outcome.document, "sat") == {"S1": 1}


def test_a_turn_without_a_track_to_wait_on_is_left():
    other = run("other", "M 06:15, B 06:25", line="S2")
    outcome = outcome_of(railway(OUT, BACK, other, at_b={"tracks": 1}), "adopt_rosters", fleet="S1")
    assert turns(outcome.document) == {("back", "out")}
    assert "no track" in outcome.notes[-1]


def test_a_run_that_was_dropped_gets_no_vehicle():
    before = railway(OUT, BACK, run("extra", "B 06:26, M 06:36"), at_b={"platforms": [{"id": "1"}, {"id": "2"}]})
    document = after(before, "adopt_rosters", empty_runs=True, without=["extra"])
    assert (turns(document), len(document["runs"])) == ({("out", "back"), ("back", "out")}, 3)


def test_lines_are_put_into_one_fleet_and_taken_out_again():
    before = railway(OUT, (BACK[0] | {"line": "S2"}, None))
    shared = after(before, "set_fleet", lines=["S1", "S2"], fleet="Flirt")
    assert (vehicles(before), vehicles(shared)) == ({"S1": 4, "S2": 4}, {"Flirt": 1})
    assert after(shared, "set_fleet", lines=["S1", "S2"])["runs"] == before["runs"]
    assert refusal(before, "set_fleet", lines=["S9"])[0] == "lines"
