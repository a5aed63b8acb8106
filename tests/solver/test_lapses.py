"""A link is said to lapse only where no train keeps it. In the valley, the second `up` meets the first `bus`."""

import pytest

from solver.engine.provisional import provisional_timetable
from solver.formats.imports import import_file
from solver.formats.scenario import parse_scenario
from solver.model.holding import replaced_trains
from solver.text.lapses import lapse_notes, tells_of_lapse
from tests.material import shared
from tests.solver.editing.trying import after, element, valley


def notes_of(document, *, with_times=True):
    scenario = parse_scenario(document)
    notes = list(lapse_notes(scenario, provisional_timetable(scenario).times if with_times else None))
    assert all(map(tells_of_lapse, notes))
    return notes


def with_extra(*way, leaves):
    """The 07:36 is left out of `up`, and a train of its line leaves at about that time."""
    document = valley()
    element(document, "runs", "up")["omit"] = [{"repetitions": [4]}]
    stops = [{"node": way[0], "departure": [leaves, leaves]}, {"node": way[1], "trip": 7}]
    document["runs"].append({"id": "short", "line": "S1", "stops": stops})
    return document


@pytest.mark.parametrize("with_times", [True, False])
def test_a_train_that_is_dragged_keeps_its_connection_and_so_does_the_one_that_it_meets(with_times):
    one = after(valley(), "move_trains", run="up", repetition=4, by=1)
    both = after(one, "move_trains", run="bus", repetition=2, by=1)
    assert notes_of(one, with_times=with_times) == notes_of(both, with_times=with_times) == []


def test_a_cancelled_train_is_still_told_of_beside_a_dragged_one():
    document = after(valley(), "move_trains", run="up", repetition=4, by=1)
    element(document, "runs", "up")["omit"].append({"repetitions": [6]})
    assert notes_of(document) == [
        "The connection from up to bus at B lapses at 08:43, where a train does not run: it holds 2 of 3 times."
    ]


def test_another_run_of_the_line_keeps_a_connection_only_in_time_and_from_the_same_side():
    assert notes_of(with_extra("A", "B", leaves="07:36")) == []
    [too_late] = notes_of(with_extra("A", "B", leaves="07:43"))
    assert "at 07:43, where the train belongs to another run" in too_late
    [other_way] = notes_of(with_extra("C", "B", leaves="07:36"))
    assert "at 07:43, where a train does not run" in other_way


def test_a_fresh_import_tells_only_of_trains_that_its_feed_lacks():
    """The 16:35 from Luzern ends in Zürich, so it takes nobody on from there or from Weinfelden."""
    notes = notes_of(import_file(shared("data/gtfs/ch-zug-2021.zip").read_bytes()).document)
    assert [note.partition("Konstanz 05:35 at ")[2].partition(" lapses")[0] for note in notes] == [
        "Weinfelden",
        "Zürich HB",
    ]


def test_a_dragged_train_is_told_from_a_cancelled_one():
    document = after(valley(), "move_trains", run="up", repetition=4, by=8)
    element(document, "runs", "up")["omit"].append({"repetitions": [5]})
    scenario = parse_scenario(document)
    assert replaced_trains(scenario, scenario.runs["up"], provisional_timetable(scenario).times) == {4}
