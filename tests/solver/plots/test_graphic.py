from dataclasses import replace
from itertools import combinations
from math import dist

import pytest

from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import read_scenario
from solver.model.rollout import first_times
from solver.plots.graphic import graphic_of
from solver.plots.graphic.grid import cells_for
from solver.plots.graphic.strands import runs_in_hour
from tests.material import ROOT
from tests.solver.plots.railways import railway, trains

SEVEN_S = 7 * 3600
HOURLY, HALF_HOURLY = ({"line": "S1", "every": every, "repeat": 10} for every in (60, 30))


def timed(runs, starts):
    scenario = railway(*runs, runs=runs)
    return scenario, first_times(scenario, trains(scenario, **starts))


def graphic(runs, starts, every_station=False, **options):
    return graphic_of(*timed(runs, starts), "mon", SEVEN_S, every_station=every_station, **options)


def with_twin(scenario, times, run, later_min):
    """The run once more, so many minutes later."""
    twin = replace(scenario.runs[run], id=f"{run} again")
    later = [time_s + 60 * later_min for time_s in times[run]]
    return replace(scenario, runs={**scenario.runs, twin.id: twin}), {**times, twin.id: later}


def with_boxes(scenario, **boxes):
    nodes = {node: replace(scenario.nodes[node], **keys) for node, keys in boxes.items()}
    return replace(scenario, nodes={**scenario.nodes, **nodes})


def strands(picture):
    return sorted((one.a + one.b, (one.every_s or 0) // 60, bool(one.back)) for one in picture.courses)


def test_a_line_and_its_return_share_a_double_stroke_with_minutes_that_add_up_to_sixty():
    picture = graphic({"ABC": HALF_HOURLY, "CBA": HALF_HOURLY}, {"ABC": 366, "CBA": 364})
    (line,) = picture.lines
    assert ({stroke.trains for stroke in line.strokes}, line.arrows) == ({2}, [])
    assert sorted((dot.node, dot.kind) for dot in line.dots) == [("A", "end"), ("B", "halt"), ("C", "end")]
    assert [(one.node, one.kind, one.text) for one in line.minutes] == [
        *(("A", "departure", "06"), ("C", "arrival", "26")),
        *(("C", "departure", "34"), ("A", "arrival", "54")),
    ]
    assert [name.text for name in line.names] == ["S1 · 20′"]


@pytest.mark.parametrize(
    ("later_min", "expected", "others"),
    [(30, [("AB", 30, False)], ()), (32, [("AB", 30, False)], ("38",)), (10, [("AB", 60, False)] * 2, ())],
)
def test_two_hourly_runs_are_one_stroke_if_they_are_about_half_an_hour_apart(later_min, expected, others):
    both = with_twin(*timed({"AB": HOURLY}, {"AB": 366}), "AB", later_min)
    picture = graphic_of(*both, "mon", SEVEN_S, every_station=False)
    assert (strands(picture), picture.lines[0].minutes[0].others) == (expected, others)


def test_a_line_is_double_as_far_as_its_two_runs_go_together():
    runs = dict.fromkeys(("ABC", "CBA", "AB", "BA"), HOURLY)
    picture = graphic(runs, {"ABC": 366, "CBA": 394, "AB": 396, "BA": 374})
    assert strands(picture) == [("AB", 30, True), ("BC", 60, True)]


def test_a_two_hourly_one_way_run_shows_in_its_off_hour_too_and_passes():
    (line,) = graphic({"AXB": {"every": 120, "repeat": 4}}, {"AXB": 370}, every_station=True).lines
    assert ({stroke.rhythm for stroke in line.strokes}, len(line.arrows)) == ({"two-hourly"}, 2)
    assert [one.text for one in line.minutes if one.passes] == ["20", "20"]
    assert [dot.kind for dot in line.dots if dot.node == "X"] == ["pass"]


def test_a_planner_chooses_boxes_but_a_terminus_keeps_its_own():
    scenario, times = timed({"ABCD": HOURLY, "ABCE": {}}, {"ABCD": 420, "ABCE": 430})
    chosen = with_boxes(scenario, A={"box": False}, B={"box": True}, C={"box": False})
    boxed = [
        {box.node for box in graphic_of(one, times, "mon", SEVEN_S, every_station=False).boxes}
        for one in (scenario, chosen)
    ]
    assert boxed == [set("ACDE"), set("ABDE")]


def test_saved_boxes_stay_and_the_others_go_between_and_beyond_them():
    scenario, times = timed({"ABCD": HOURLY}, {"ABCD": 420})
    scenario = with_boxes(scenario, A={"box_x": -400, "box_y": 70}, C={"box_x": 400, "box_y": 70})
    boxes = graphic_of(scenario, times, "mon", SEVEN_S, every_station=True).boxes
    assert sorted((box.node, box.x, box.y, box.is_saved) for box in boxes) == [
        *(("A", -400, 70, True), ("B", 0, 70, False), ("C", 400, 70, True), ("D", 680, 70, False))
    ]


def test_boxes_that_were_saved_on_top_of_each_other_are_drawn_apart():
    scenario, times = timed({"ABC": HOURLY}, {"ABC": 420})
    scenario = with_boxes(
        scenario, **{node: {"box_x": x, "box_y": 0} for node, x in zip("ABC", (0, 0, 9), strict=True)}
    )
    assert_apart(graphic_of(scenario, times, "mon", SEVEN_S, every_station=True).boxes)


def test_a_network_without_lines_has_boxes_to_draw_between():
    picture = graphic_of(railway("ABC", "BD").only([]), {}, "mon", SEVEN_S, every_station=True)
    assert ({box.node for box in picture.boxes}, len(picture.tracks)) == (set("ABCD"), 3)


def test_changes_against_an_earlier_timetable():
    old = {"AB": HOURLY, "BC": HOURLY | {"line": "S2"}, "BD": HOURLY | {"line": "Gone"}, "DE": {}}
    new = {"AB": HOURLY, "BC": HALF_HOURLY | {"line": "S2"}, "CB": HOURLY | {"line": "New"}, "DE": {}, "BD": {}}
    earlier = runs_in_hour(*timed(old, {"AB": 366, "BC": 380, "BD": 390, "DE": 425}), "mon", SEVEN_S)
    picture = graphic(new, {"AB": 368, "BC": 380, "CB": 400, "DE": 425, "BD": 900}, earlier=earlier)
    found = {one.run.id: (one.strokes[0].change, one.minutes[0].was) for one in picture.lines}
    assert found == {"AB": (None, "06"), "BC": ("altered", ""), "CB": ("added", ""), "DE": (None, "")}
    assert [one.run.line for one in picture.removed] == ["Gone"]


def test_a_ring_and_two_ways_between_the_same_ends_get_boxes_that_tell_them_apart():
    assert len(graphic({"ABCDA": {}}, {"ABCDA": 420}).boxes) == 3
    assert len(graphic({"ABD": {}, "ACD": {}}, {"ABD": 420, "ACD": 430}).boxes) == 3
    assert graphic({"AB": {}}, {"AB": 600}).lines == []


def assert_apart(boxes):
    for a, b in combinations(boxes, 2):
        assert a.x + a.width < b.x or b.x + b.width < a.x or a.y + a.height < b.y or b.y + b.height < a.y


def test_on_a_real_network_no_two_boxes_overlap_and_the_hub_is_the_largest():
    scenario = read_scenario(ROOT / "psiweb/pages/teams/examples/central.json")
    boxes = graphic_of(scenario, provisional_timetable(scenario).times, "mon", SEVEN_S, every_station=True).boxes
    assert len(boxes) > 25
    assert_apart(boxes)
    assert max(boxes, key=lambda box: box.width * box.height).is_hub


def test_no_two_names_touch_even_in_a_slanting_bundle():
    scenario = read_scenario(ROOT / "psiweb" / "pages" / "teams" / "examples" / "central.json")
    picture = graphic_of(scenario, provisional_timetable(scenario).times, "mon", SEVEN_S, every_station=False)
    names = [name.place for line in picture.lines for name in line.names]
    assert any(angle % 90 for *_, angle in names)
    assert all(dist(a[:2], b[:2]) >= 10 for a, b in combinations(names, 2))


def test_a_tree_of_lines_is_laid_out_straight_however_it_lies_on_the_map():
    # A city of four close stations on a slant, and branches far out.
    spots = {"A": (0, 0), "B": (1, 1), "C": (2, 2), "D": (3, 3), "North": (0, -90), "East": (90, 80), "West": (-70, 60)}
    pairs = [*[("A", "B"), ("B", "C"), ("C", "D")] * 5, ("A", "North"), ("D", "East"), *[("B", "West")] * 3]
    cells = cells_for(spots, pairs)
    assert len(set(cells.values())) == len(spots)
    assert all(cells[a][0] == cells[b][0] or cells[a][1] == cells[b][1] for a, b in pairs)
