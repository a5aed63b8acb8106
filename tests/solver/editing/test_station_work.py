"""Pinning trains to platforms, adopting turnarounds, and splitting a line."""

import pytest

from solver.analysis.platform_use import trains_at, try_platform
from solver.analysis.turnarounds import as_if_turning, proposed_turns
from solver.check import check
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.rollout import roll_out
from solver.plots.corridor import corridor_of_run
from solver.plots.diagram import diagram_of
from solver.plots.occupation import occupation_of, platform_chart
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley


def hub(**station):
    """Three lines end at H at :10, :12 and :14 and leave again at :30, :32 and :34, three times."""
    runs = []
    for line, minute in (("A", 0), ("B", 2), ("C", 4)):
        for name, way, start in ((f"{line} in", (line, "H"), minute), (f"{line} out", ("H", line), minute + 30)):
            stops = [{"node": way[0], "departure": [f"07:{start:02}"] * 2}, {"node": way[1], "trip": 10}]
            runs.append({"id": name, "line": line, "every": 60, "repeat": 3, "stops": stops})
    return {
        "format": "psi-scenario/1",
        "name": "Hub",
        "nodes": [{"id": "H", **station}, *({"id": node} for node in "ABC")],
        "sections": [{"id": node, "a": node, "b": "H", "headway": 2} for node in "ABC"],
        "runs": runs,
    }


def platforms(count):
    return [{"id": str(number)} for number in range(1, count + 1)]


def drawn(document):
    scenario = parse_scenario(document)
    return scenario, provisional_timetable(scenario).times


def tracks_needed(document):
    scenario, times = drawn(document)
    turning = as_if_turning(scenario, proposed_turns(scenario, times, "H"))
    return occupation_of(turning, roll_out(scenario, times), "H", "wed").peak.track


def test_three_lines_that_end_at_a_hub_need_three_tracks():
    scenario, times = drawn(hub())
    turns = [
        (t.link.source.run, t.link.target.run, t.link.gap.low, t.trains) for t in proposed_turns(scenario, times, "H")
    ]
    assert turns == [(f"{line} in", f"{line} out", 20 * 60, 3) for line in "ABC"]
    assert tracks_needed(hub()) == 3


def test_a_train_that_goes_to_a_siding_frees_its_track():
    document = after(hub(), "change_stop", run="C in", position=1, siding=True)
    assert len(proposed_turns(*drawn(document), "H")) == 2


def test_a_half_hourly_line_turns_into_two_hourly_ones_but_not_into_a_rivals():
    document = hub()
    element(document, "runs", "A in").update(every=30, repeat=6)
    element(document, "runs", "B out")["stops"][0]["departure"] = ["08:02"] * 2
    element(document, "runs", "C out")["operator"] = "Rival"
    document["runs"] = [run for run in document["runs"] if run["id"] not in ("B in", "C in")]
    turns = proposed_turns(*drawn(document), "H")
    assert [(t.link.source.repetition, t.link.target.run, t.link.gap.low // 60) for t in turns] == [
        (1, "A out", 20),
        (2, "B out", 22),
    ]


@pytest.mark.parametrize(
    ("station", "count"), [({}, 3), ({"tracks": 3}, 3), ({"platforms": platforms(3)}, 3), ({"tracks": 2}, 1)]
)
def test_adopted_turnarounds_leave_the_timetable_valid(station, count):
    """With two tracks, one line may stand while the others' trains come and go on the second."""
    outcome = outcome_of(hub(**station), "adopt_turnarounds", station="H")
    scenario = parse_scenario(outcome.document)
    assert len(scenario.links) == count
    assert check(scenario, roll_out(scenario, outcome.times or drawn(hub(**station))[1])).violations == ()


def test_all_stations_are_adopted_at_once_and_then_none_is_left():
    document = after(hub(), "adopt_turnarounds")
    assert {link["node"] for link in document["turnarounds"]} == set("HABC")
    assert refusal(document, "adopt_turnarounds") == ("station", "no turnaround is proposed")


def turning_hub():
    document = hub(platforms=[*platforms(3), {"id": "short", "length": 50}])
    for run, platform in zip(document["runs"][::2], "123", strict=True):
        run["length"], run["stops"][1]["wanted"] = 100, {"platform": platform}
    return after(document, "adopt_turnarounds", station="H")


def test_a_move_shows_its_clashes_before_it_is_made():
    here = trains_at(*drawn(turning_hub()), "H")
    assert [bar.track for bar in platform_chart(here, "H", "wed").bars] == [1, 2, 3] * 3
    [clash] = try_platform(here, "H", [(("A in", 2), 1)], "2").clashes
    assert (clash.time_s, {run for run, _ in clash.trains}) == (8 * 3600 + 12 * 60, {"A in", "A out", "B in", "B out"})
    assert try_platform(here, "H", [(("A out", 2), 0)], "short").unfit


def test_the_chart_marks_routes_that_cross_closely():
    one, other = ({"event": "arrival", "from": section} for section in "AB")
    document = hub(platforms=platforms(2), exclusions=[{"one": one, "other": other, "margin": 1}])
    crossings = platform_chart(trains_at(*drawn(document), "H"), "H", "wed").crossings
    assert [(one.gap_s, one.margin_s) for one in crossings] == [(120, 60)] * 3


def test_a_pin_takes_the_train_that_turns_along():
    document = after(turning_hub(), "pin_platform", run="A out", position=0, platform="3")
    assert drawn(document)[1].platforms["A in", 2] == (None, "3")
    document = after(document, "pin_platform", run="A in", position=1, platform="2")
    assert element(document, "runs", "A out")["stops"][0]["platforms"] == ["2"]
    assert refusal(document, "pin_platform", run="A out", position=0, platform="short")[0] == "platform"
    assert "platforms" not in after(document, "unpin_platform", run="A in", position=1)["runs"][0]["stops"][1]


def test_one_train_is_pinned_and_stays_on_the_beat_that_was_solved():
    document = valley()
    document["nodes"][1]["platforms"] = platforms(2)
    before = parse_scenario(document)
    solved = {"up": [60 * minute for minute in (368, 376, 378, 387)], "bus": [410 * 60, 422 * 60]}
    scenario = parse_scenario(after(document, "pin_platform", run="up", position=1, platform="2", repetition=3))
    [own] = [run for run in scenario.runs.values() if run.id not in before.runs]
    assert (own.stops[1].platforms, scenario.runs["up"].stops[1].platforms) == (("2",), None)
    assert provisional_timetable(scenario, before, solved).times[own.id] == [time_s + 3600 for time_s in solved["up"]]


def test_a_line_splits_and_its_return_joins():
    document = after(valley(), "add_return", run="up")
    scenario, times = drawn(after(document, "split_line", line="S1", station="B", to="D"))
    split, join = (link for link in scenario.links if link.kind == "coupling")
    assert [scenario.runs[end.run].way for end in (split.source, split.target)] == [("A", "B", "C"), ("B", "D")]
    assert [scenario.runs[end.run].way for end in (join.source, join.target)] == [("D", "B"), ("C", "B", "A")]
    for link in (split, join):
        assert len(list(scenario.occurrences(link))) == 6
        assert times[link.target.run][link.target.event] - times[link.source.run][link.source.event] == 180
    assert scenario.runs["up"].stops[1].dwell.low == 180
    diagram = diagram_of(scenario, roll_out(scenario, times), corridor_of_run(scenario, "up"), "wed")
    assert len(diagram.couplings) == 12
    assert refusal(document, "split_line", line="S1", station="C", to="D")[0] == "station"
