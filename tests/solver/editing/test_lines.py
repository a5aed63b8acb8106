import pytest

from solver.analysis.line_transfers import by_line
from solver.analysis.standing import unplanned_stands
from solver.analysis.station import interchange, movements_at
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.running_time import running_times, stop_loss_s
from tests.solver.editing.coast import between, coast, network, trains
from tests.solver.editing.test_bands import all_day
from tests.solver.editing.trying import after, after_solving, element, outcome_of, refusal, valley


def least_trips(document, run):
    return [stop.trip.low for stop in parse_scenario(document).runs[run].stops[1:]]


def test_a_stop_costs_braking_and_starting_in_every_run():
    document = all_day()
    scenario = parse_scenario(document)
    assert stop_loss_s(scenario, scenario.runs["S1 to D"], 1) == pytest.approx(120 / 3.6 / 0.8)
    passing = after(document, "set_line_stop", line="S1", station="B", stop=False)
    assert least_trips(passing, "S1 to D") == [549, 549, 570]
    assert not any(
        stop.boarding for run in parse_scenario(passing).runs.values() for stop in run.stops if stop.node == "B"
    )
    # The evening trains start at C, and stay on the clock-face of those that come from D.
    assert between(trains(passing, "C", "B"), "19:30", "21:00") == "19:40 A, 20:40 A"
    assert after(passing, "set_line_stop", line="S1", station="B", stop=True)["runs"] == document["runs"]


def test_a_longer_trip_moves_the_short_turns_along():
    document = after(all_day(), "set_line_trip", line="S1", origin="C", destination="D", trip="12:30-14")
    assert between(trains(document, "C", "B"), "19:30", "21:00") == "19:43 A, 20:43 A"
    assert (least_trips(document, "S1 to D")[2], least_trips(document, "S1 to A")[0]) == (750, 750)


def test_later_slots_follow_a_longer_dwell():
    document = coast()
    element(document, "runs", "S1 to D")["stops"][3]["arrival"] = ["06:30", "06:35"]
    document = after(document, "set_line_stop", line="S1", station="C", dwell="4-5")
    assert element(document, "runs", "S1 to D")["stops"][3]["arrival"] == ["06:33", "06:38"]


def test_a_stop_with_a_connection_and_locked_runs_stay():
    assert "Connection" in refusal(valley(), "set_line_stop", line="S1", station="B", stop=False)[1].title()
    pinned = after(coast(), "pin_trains", run="S1 to A")
    outcome = outcome_of(pinned, "set_line_stop", line="S1", station="B", stop=False)
    assert [edit.id for edit in outcome.edits] == ["S1 to D"]
    assert "stays as it is: S1 to A" in outcome.notes[0]


def test_a_minute_moves_all_runs_of_its_direction_and_is_held():
    document = after(all_day(), "set_line_minute", line="S1", station="B", minute=":15", mirror=True)
    assert between(trains(document, "B", "C"), "07:00", "08:00") == "07:15 D, 07:30 D, 07:45 D, 08:00 D"
    assert between(trains(document, "B", "C"), "20:00", "21:30") == "20:15 C, 21:15 C"
    assert between(trains(document, "C", "B"), "20:00", "21:00") == "20:35:30 A"
    assert element(document, "runs", "S1 to D")["stops"][1]["departure"] == ["06:15", "06:15"]
    both = after(document, "set_line_minute", line="S1", station="C", minute="27")
    assert [stop.get("departure") for stop in both["runs"][0]["stops"][1:3]] == [["06:15"] * 2, ["06:27"] * 2]
    assert "departure" not in after(document, "set_line_minute", line="S1", station="B")["runs"][0]["stops"][1]


def test_trips_are_calculated_from_vehicle_and_track():
    vehicle = {"vehicle": "Railcar", "speed": 72, "acceleration": 1, "braking": 0.5}
    document = after(coast(), "set_vehicle", line="S1", **vehicle, supplement=10, calculate=True)
    # At 20 m/s, 10 km take 500 s. Starting loses 10 s and braking 20 s; 583 s are rounded up to a tenth of a minute.
    assert least_trips(document, "S1 to D") == [588] * 3
    slower = after(document, "change", kind="sections", id="BC", speed=36)
    assert least_trips(slower, "S1 to A") == [588, 588 + round(1.1 * (1015 - 530)), 588]
    assert refusal(document, "set_vehicle", line="S1", vehicle="Railcar", braking=0)[0] == "braking"


def test_a_train_that_cannot_reach_its_top_speed():
    document = network()
    document["sections"][0]["km"] = 0.32
    scenario = parse_scenario(after(document, "add_line", origin="A", destination="B", line="L"))
    assert running_times(scenario, scenario.runs["L to B"]) == [pytest.approx(2 * (2 * 160 / 0.8) ** 0.5)]


def test_a_new_run_takes_after_its_line_and_an_express_saves_the_stops():
    document = after(coast(category="S"), "set_line_trip", line="S1", origin="A", destination="B", trip="20")
    document = after(document, "add_line", origin="A", destination="C", line="S2", category="S")
    document = after(document, "set_line_trip", line="S2", origin="A", destination="B", trip="5")
    assert least_trips(after(document, "add_line", origin="A", destination="E", line="S1"), "S1 to E")[0] == 1200
    express = after(coast(), "add_line", origin="B", destination="D", category="IC")
    assert least_trips(express, "IC1 to D") == [552, 552]


def test_a_line_is_extended_renamed_and_removed():
    document = after(network(), "add_line", origin="B", destination="C", line="L")
    document = after(after(document, "extend_line", line="L", to="A", at_start=True), "change_line", line="L", name="M")
    assert {run.id: "".join(run.way) for run in parse_scenario(document).runs.values()} == {
        "M to C": "ABC",
        "M to B": "CBA",
    }
    assert after(document, "remove_line", line="M")["runs"] == []


def test_a_shortened_run_keeps_its_solved_minutes():
    solved = {"up": [22140, 22620, 22800, 23340], "bus": [24600, 25320]}
    document = after_solving(valley(), solved, "shorten_route", run="up", start=1)
    assert element(document, "runs", "up")["stops"][0]["departure"] == ["06:17", "06:23"]
    assert provisional_timetable(parse_scenario(document), parse_scenario(valley()), solved).times["up"] == [
        22800,
        23340,
    ]


def test_a_turnaround_joins_the_trains_that_suit_each_other_as_solved():
    document = coast(leeway=15)
    solved = provisional_timetable(parse_scenario(document)).times
    solved = {**solved, "S1 to D": [time_s - 600 for time_s in solved["S1 to D"]]}
    ends = {"from_run": "S1 to D", "to_run": "S1 to A"}
    [link] = after_solving(document, solved, "set_link", kind="turnarounds", node="D", **ends)["turnarounds"]
    assert link["to"] == {"run": "S1 to A"}


def test_unpinning_brings_the_earlier_slots_back():
    document = coast(leeway=9)
    assert after(after(document, "pin_trains", run="S1 to D"), "unpin_trains", run="S1 to D") == document


def test_a_train_that_stands_where_it_should_pass_is_found_and_given_the_time():
    document = after(coast(), "set_line_stop", line="S1", station="B", stop=False)
    element(document, "runs", "S1 to D")["stops"][1]["dwell"] = [0, 10]
    # It stands for 2 min, and has 10 s to spare on the trip before.
    times = {"S1 to D": [0, 559, 679, 1228, 1288, 1858]}
    [stand] = unplanned_stands(parse_scenario(document), times)
    assert stand[1:] == (1, 559, 120, 32)
    planned = after(document, "plan_standing", run="S1 to D", position=1)
    assert (least_trips(planned, "S1 to D"), least_trips(planned, "S1 to A")) == ([570] * 3, [570, 549, 549])
    assert not parse_scenario(planned).runs["S1 to D"].stops[1].boarding


def test_transfers_are_counted_and_required_by_line_and_destination():
    document = after(coast(), "set_band", line="S1", first="7:00", last="8:00", every=15)
    document = after(document, "add_line", origin="B", destination="E", line="bus", first="6:15", last="9:00", every=15)
    scenario = parse_scenario(document)
    times, day = provisional_timetable(scenario).times, scenario.choose_day("mon")
    table = by_line(interchange(scenario, times, "B", day, 7 * 3600), movements_at(scenario, times, "B", day))
    [(arrivals, cells)] = [row for row in table.rows if row[0][0].far_end == "A"]
    [to_bus] = [cell for cell in cells if cell and cell.change.departure.far_end == "E"]
    # The bus meets the six trains of 06:00 to 08:30, and the two that the peak adds.
    assert (len(arrivals), to_bus.served, to_bus.arrivals) == (2, 8, 35)
    ends = {"arriving": "S1 to D", "arrival": 1, "leaving": "bus to E", "departure": 0}
    required = after(document, "require_meeting", kind="connection", gap_s=330, whole_lines=True, **ends)
    assert [link["to"].get("repetition") for link in required["connections"]] == [None, 6]
    assert not after(required, "drop_meeting", kind="connection", id=required["connections"][1]["id"])["connections"]


def test_a_band_does_not_keep_a_minute_that_the_line_has_freed():
    document = after(coast(), "set_line_minute", line="S1", station="B", minute=15)
    document = after(document, "set_band", line="S1", first="7:00", last="8:00", every=15)
    freed = parse_scenario(after(document, "set_line_minute", line="S1", station="B"))
    assert not any(run.stops[1].departure for run in freed.runs.values())
