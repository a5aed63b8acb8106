from dataclasses import replace

import pytest
from plotly.graph_objects import Figure

from solver.model.runs import Range, Run
from solver.plots.corridor import corridor_of_run
from solver.plots.diagram import diagram_of
from solver.plots.figure import diagram_figure
from solver.plots.pens import pen_of
from solver.plots.schematic import schematic_of
from tests.solver.plots.railways import railway, trains


def draw(scenario, run, day="mon", window=None, **start_min):
    return diagram_of(scenario, trains(scenario, **start_min), corridor_of_run(scenario, run), day, window)


def strokes(diagram):
    return [[(point.position, point.time_s / 60) for point in path.points] for path in diagram.paths]


def test_fridays_late_train_reaches_into_saturday():
    scenario = railway("AB", runs={"AB": {"days": ["fri"]}})
    days = [strokes(draw(scenario, "AB", day, AB=1435)) for day in ("fri", "sat", "sun")]
    assert days == [[[(0, 1435), (10, 1445)]], [[(0, -5), (10, 5)]], []]


def test_a_train_is_drawn_only_while_it_is_on_the_corridor():
    diagram = draw(railway("ABCD", "ABXCD"), "ABCD", ABXCD=60)
    assert strokes(diagram) == [[(0, 60), (10, 70)], [(20, 90), (30, 100)]]


def test_a_train_round_a_ring_leaves_one_edge_and_enters_the_other():
    assert strokes(draw(railway("ABCA", "CAB"), "ABCA", CAB=60)) == [[(20, 60), (30, 70)], [(0, 70), (10, 80)]]


def test_a_window_keeps_the_trains_that_reach_into_it():
    scenario = railway("AB", runs={"AB": {"every": 60, "repeat": 4}})
    assert [path.repetition for path in draw(scenario, "AB", window=Range(3900, 7500), AB=0).paths] == [2, 3]


def test_the_figure_has_a_trace_for_each_line_shaded_single_track_and_hatched_closures():
    scenario = railway(
        "ABC",
        sections={"BC": {"tracks": 1}},
        runs={"ABC": {"every": 60, "repeat": 2, "line": "<b>S1"}},
        closures=[{"section": "AB", "from": "22:00", "to": "28:00", "days": ["sun"]}],
    )
    diagram = draw(scenario, "ABC", ABC=360)
    closed, line = (figure := Figure(diagram_figure(diagram))).data
    assert closed.y == (-120, -120, 240, 240, None)
    assert (line.name, line.y) == ("&lt;b&gt;S1", (360, 370, 370, 380, None, 420, 430, 430, 440, None))
    assert [(shape.x0, shape.x1) for shape in figure.layout.shapes] == [(10, 20)]
    assert Figure(diagram_figure(diagram, swapped=True)).data[1].x == line.y


def test_parallel_single_tracks_are_not_shaded():
    [leg] = corridor_of_run(railway("AB", sections={"AB": {"tracks": 1}}), "AB").legs
    assert (leg.single_track, replace(leg, sections=leg.sections * 2).single_track) == (True, False)


@pytest.mark.parametrize(
    ("keys", "color"),
    [
        ({"category": "IC"}, "#d92d3a"),
        ({"line": "EC 12"}, "#d92d3a"),
        ({"category": "IC", "color": "0AF"}, "#00aaff"),
        ({"category": "IC", "color": "red;background:url(x)"}, "#d92d3a"),
    ],
)
def test_colour_goes_by_category_unless_the_run_has_a_valid_one(keys, color):
    assert pen_of(Run(id="run", stops=(), **keys)).color == color


def test_a_network_without_coordinates_gets_a_spot_for_each_node():
    assert len(set(schematic_of(railway("ABCDA", "BX", "YZ")).spots.values())) == 7
