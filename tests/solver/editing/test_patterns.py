"""Symmetric lines, hubs and even intervals, on the coast: A–B–C–D with E off B."""

import pytest

from solver.analysis.differences import scenario_differences
from solver.analysis.intervals import lopsided_intervals
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.result import Options
from solver.solve import solve
from tests.solver.editing.coast import between, trains
from tests.solver.editing.coast import coast as free_coast
from tests.solver.editing.trying import after, outcome_of, refusal


def coast(**more):
    return free_coast(symmetric=True, **more)


def solved(document):
    return solve(parse_scenario(document), Options(first=True)).times


def shown(document):
    return provisional_timetable(parse_scenario(document)).times


def sums(document, times, period_s=1800):
    """Of each arrival and the opposite departure."""
    pairs = ((times[one["one"]], times[one["other"]][::-1]) for one in document["symmetries"])
    return {(a + b) % period_s for pair in pairs for a, b in zip(*pair, strict=True)}


def two_lines(first="6:05", **more):
    pattern = {"first": first, "last": "22:00", "every": 30} | more
    return after(coast(leeway=None), "add_line", origin="A", destination="C", line="S2", **pattern)


def test_a_new_line_mirrors_about_the_scenarios_minute_and_follows_it():
    document = after(coast(), "set_symmetry", minute="58.5", tolerance=1)
    document = after(document, "add_line", origin="A", destination="E", line="S2", every=30)
    assert [(one["minute"], one["tolerance"]) for one in document["symmetries"]] == [(58.5, 1)] * 2
    assert sums(document, shown(document)) == {27 * 60}
    assert "symmetries" not in coast(one_way=True)


@pytest.mark.parametrize(
    ("operation", "arguments"),
    [
        ("extend_line", {"line": "S1", "to": "E", "at_start": True}),
        ("change_line", {"line": "S1", "name": "S9"}),
        ("set_line_stop", {"line": "S1", "station": "B", "stop": False}),
        ("set_line_minute", {"line": "S1", "station": "B", "minute": 20}),
        ("set_line_trip", {"line": "S1", "origin": "C", "destination": "D", "trip": "19-20"}),
        ("insert_station", {"section": "BC", "name": "Halt", "lines": ["S1"]}),
        ("remove_halt", {"station": "C"}),
        ("cut_to_perimeter", {"border": ["A", "C"]}),
        ("set_band", {"line": "S1", "first": "6:00", "last": "23:00", "every": 60}),
        (
            "set_band",
            {"line": "S1", "first": "5:00", "last": "23:59", "every": 30, "destination": "C", "no_further": True},
        ),
    ],
)
def test_a_line_stays_symmetric_through_an_edit(operation, arguments):
    document = after(coast(), operation, **arguments)
    assert len(document["symmetries"]) == 1
    assert sums(document, solved(document)) == {0}


def test_a_typed_minute_shows_its_mirror_at_once():
    before = coast()
    document = after(before, "set_line_minute", line="S1", station="A", minute=7)
    times = provisional_timetable(parse_scenario(document), parse_scenario(before), solved(before)).times
    assert (times["S1 to D"][0] % 1800, times["S1 to A"][-1] % 1800) == (7 * 60, 23 * 60)


def test_symmetry_goes_with_a_run_or_its_way_and_comes_along_with_a_copy():
    assert not after(coast(), "remove_line", line="S1")["symmetries"]
    outcome = outcome_of(coast(), "extend_route", run="S1 to A", to="E")
    assert not outcome.document["symmetries"]
    assert any("no longer symmetric" in note for note in outcome.notes)
    copied = after(coast(), "copy_run", run="S1 to D", whole_line=True, later=10)
    assert [one.get("minute") for one in copied["symmetries"]] == [None, 10]


def test_switching_it_on_moves_the_freer_direction():
    free = after(coast(), "set_line_symmetry", line="S1", symmetric=False)
    [told] = scenario_differences(parse_scenario(coast()), parse_scenario(free))
    assert told.title == "Symmetry of S1 to D and S1 to A removed"
    moved = after(free, "set_line_minute", line="S1", station="A", minute=9)
    document = after(moved, "set_line_symmetry", line="S1", symmetric=True)
    times = solved(document)
    assert (times["S1 to D"][0], sums(document, times)) == (6 * 3600 + 540, {0})


def test_a_connection_gets_its_mirror_image_once():
    document = after(coast(), "add_line", origin="B", destination="E", line="S3", every=30, first="6:13", last="22:13")
    document = after(document, "set_link", kind="connections", node="B", from_run="S1 to D", to_run="S3 to E", max=6)
    document = after(document, "mirror_connection", id="connection-1")
    image = document["connections"][1]
    assert (image["from"]["run"], image["to"]["run"], image["max"]) == ("S3 to B", "S1 to A", 6)
    assert solved(document)
    assert refusal(document, "mirror_connection", id="connection-1")[0] == "id"


def test_lines_meet_at_a_hub():
    document = after(coast(), "add_line", origin="B", destination="E", line="S3", every=60, first="6:20", last="22:20")
    times = solved(after(document, "make_hub", station="B", lines=["S1", "S3"], within=3))
    arrivals = times["S1 to D"][1], times["S1 to A"][3], times["S3 to B"][1]
    departures = times["S1 to D"][2], times["S1 to A"][4], times["S3 to E"][0]
    assert all(27 * 60 <= time_s % 1800 <= 29 * 60 for time_s in arrivals)
    assert all(60 <= time_s % 1800 <= 180 for time_s in departures)
    hub = after(document, "make_hub", station="B", lines=["S1"], within=1)
    times = solved(after(hub, "set_line_trip", line="S1", origin="A", destination="B", trip=14))
    assert (times["S1 to D"][1] % 1800, times["S1 to A"][3] % 1800) == (29 * 60, 29 * 60)
    assert refusal(document, "make_hub", station="B", lines=["S1"], minutes=":10 and :40")[0] == "minutes"
    assert refusal(document, "make_hub", station="E", lines=["S1"])[0] == "lines"


def test_a_lopsided_interval_is_found_and_mended():
    document = two_lines()
    [found] = lopsided_intervals(parse_scenario(document), shown(document))
    assert (found.origin, found.destination, found.minutes_s) == ("A", "C", (0, 300, 1800, 2100))
    document = after(document, "spread_evenly", lines=found.lines, origin=found.origin, destination=found.destination)
    assert between(trains(document), "08:00", "08:59") == "08:00 D, 08:15 C, 08:30 D, 08:45 C"
    assert not lopsided_intervals(parse_scenario(document), solved(document))
    assert not after(document, "stop_spreading", line="S2")["dependencies"]


@pytest.mark.parametrize("order", [1, -1])
def test_an_even_interval_outlasts_a_hub_a_band_and_a_typed_minute(order):
    document = two_lines()
    steps = [("spread_evenly", {"lines": ["S1", "S2"]}), ("make_hub", {"station": "B", "lines": ["S1", "S2"]})][::order]
    steps += [("set_band", {"line": "S2", "first": "20:00", "last": "23:00", "every": 60})]
    steps += [("set_line_minute", {"line": "S1", "station": "B", "minute": 2})]
    for operation, arguments in steps:
        document = after(document, operation, **arguments)
    times = solved(document)
    assert between(trains(document, "B", "C", times=times), "08:00", "08:59") == "08:02 D, 08:17 C, 08:32 D, 08:47 C"
    assert (times["S1 to A"][4] - times["S2 to A"][2]) % 1800 == 900


def test_intervals_that_make_no_even_pattern_are_refused():
    assert refusal(two_lines(every=60), "spread_evenly", lines=["S1", "S2"])[0] == "lines"
