from itertools import combinations
from math import dist

from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import read_scenario
from solver.model.rollout import first_times
from solver.plots.graphic import graphic_of
from solver.plots.graphic.grid import cells_for
from tests.material import ROOT
from tests.solver.plots.railways import railway, trains

SEVEN_S = 7 * 3600


def graphic(runs, starts, every_station=False):
    scenario = railway(*runs, runs=runs)
    times = first_times(scenario, trains(scenario, **starts))
    return graphic_of(scenario, times, "mon", SEVEN_S, every_station=every_station)


def test_a_line_and_its_return_share_a_double_stroke_with_minutes_that_add_up_to_sixty():
    half_hourly = {"line": "S1", "every": 30, "repeat": 10}
    picture = graphic({"ABC": half_hourly, "CBA": half_hourly}, {"ABC": 366, "CBA": 364})
    (line,) = picture.lines
    assert (line.strokes, len(line.halts), line.arrows, [box.node for box in picture.boxes]) == (2, 1, [], ["A", "C"])
    assert [(text.kind, text.text) for text in line.texts] == [
        *(("departure", "06"), ("arrival", "54")),
        *(("departure", "34"), ("arrival", "26")),
        ("name", "S1  20′"),
    ]


def test_a_two_hourly_one_way_run_shows_in_its_off_hour_too_and_passes_without_a_dot():
    (line,) = graphic({"AXB": {"every": 120, "repeat": 4}}, {"AXB": 370}, every_station=True).lines
    assert (line.rhythm, len(line.arrows), len(line.stops)) == ("two-hourly", 2, 2)
    assert [text.text for text in line.texts if "passes" in text.kind] == ["20", "20"]


def test_a_ring_and_two_ways_between_the_same_ends_get_boxes_that_tell_them_apart():
    assert len(graphic({"ABCDA": {}}, {"ABCDA": 420}).boxes) == 3
    assert len(graphic({"ABD": {}, "ACD": {}}, {"ABD": 420, "ACD": 430}).boxes) == 3
    assert graphic({"AB": {}}, {"AB": 600}).lines == []


def test_no_two_boxes_overlap_on_a_real_network():
    scenario = read_scenario(ROOT / "psiweb/pages/teams/examples/central.json")
    boxes = graphic_of(scenario, provisional_timetable(scenario).times, "mon", SEVEN_S, every_station=True).boxes
    assert len(boxes) > 25
    for a, b in combinations(boxes, 2):
        assert a.x + a.width < b.x or b.x + b.width < a.x or a.y + a.height < b.y or b.y + b.height < a.y


def test_no_two_names_touch_even_in_a_slanting_bundle():
    scenario = read_scenario(ROOT / "psiweb" / "pages" / "teams" / "examples" / "central.json")
    picture = graphic_of(scenario, provisional_timetable(scenario).times, "mon", SEVEN_S, every_station=False)
    names = [text for line in picture.lines for text in line.texts if text.kind == "name"]
    assert any(name.angle % 90 for name in names)
    assert all(dist((a.x, a.y), (b.x, b.y)) >= 10 for a, b in combinations(names, 2))


def test_a_tree_of_lines_is_laid_out_straight_however_it_lies_on_the_map():
    # A city of four close stations on a slant, and branches far out.
    spots = {"A": (0, 0), "B": (1, 1), "C": (2, 2), "D": (3, 3), "North": (0, -90), "East": (90, 80), "West": (-70, 60)}
    pairs = [*[("A", "B"), ("B", "C"), ("C", "D")] * 5, ("A", "North"), ("D", "East"), *[("B", "West")] * 3]
    cells = cells_for(spots, pairs)
    assert len(set(cells.values())) == len(spots)
    assert all(cells[a][0] == cells[b][0] or cells[a][1] == cells[b][1] for a, b in pairs)
