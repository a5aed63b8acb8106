import pytest

from solver.formats.scenario import parse_scenario
from solver.model.clock import parse_clock
from solver.model.result import Options
from solver.solve import solve
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley

DRAWN = [parse_clock(time) for time in ("06:04", "06:12", "06:14", "06:23")]


def test_a_run_takes_its_slots_along_and_is_wanted_where_it_was_dropped():
    first = element(after(valley(), "move_trains", run="up", by="-2:30", times=DRAWN), "runs", "up")["stops"][0]
    assert first == {"node": "A", "departure": ["06:00:30", "06:06:30"], "wanted": {"departure": "06:01:30"}}


def test_one_train_takes_its_number_its_days_and_its_connection_along():
    document = valley()
    document["runs"][0] |= {"number": {"first": 101}, "omit": [{"repetitions": [4], "days": ["sat", "sun"]}]}
    document = after(document, "move_trains", run="up", repetition=4, by=1, times=DRAWN)
    own = element(document, "runs", "up 07:34")
    assert (own["number"], own["days"][-1], own["line"]) == ({"first": 107}, "fri", "S1")
    assert own["stops"][0]["departure"] == ["07:34", "07:40"]
    link = element(document, "connections", "meet 07:34")
    assert (link["from"], link["to"]) == ({"run": "up 07:34", "repetition": 1}, {"run": "bus", "repetition": 2})
    assert parse_scenario(document).train_count == parse_scenario(valley()).train_count


def test_the_solver_keeps_a_pinned_run_even_where_it_could_be_quicker():
    pinned = after(valley(), "pin_trains", run="up", times=DRAWN)
    assert list(solve(parse_scenario(pinned), Options(time_limit_s=60)).times["up"]) == DRAWN
    freed = element(after(pinned, "unpin_trains", run="up"), "runs", "up")
    assert [stop.get("departure") or stop.get("arrival") for stop in freed["stops"]] == [["06:03", "06:09"], None, None]
    assert "pinned" not in freed


@pytest.mark.parametrize(
    ("arguments", "field"),
    [({"by": -400}, "by"), ({"by": 2400}, "by"), ({"repetition": 7}, "repetition"), ({"times": [1, 2]}, "times")],
)
def test_an_impossible_move_is_refused_at_its_field(arguments, field):
    assert refusal(valley(), "move_trains", **{"run": "up", "by": 1} | arguments)[0] == field


def test_a_required_connection_says_how_often_it_holds():
    document = valley() | {"connections": []}
    document["runs"][0]["omit"] = [{"repetitions": [4]}]
    ends = {"arriving": "up", "arrival": 1, "arriving_repetition": 2, "leaving": "bus", "departure": 0}
    outcome = outcome_of(document, "require_meeting", kind="connection", gap_s=450, **ends)
    assert outcome.document["connections"] == [
        {"id": "up → bus", "node": "B", "from": {"run": "up", "repetition": 2}, "to": {"run": "bus"}, "max": 11}
    ]
    assert outcome.notes[0].endswith("holds 2 of 3.")


def test_a_connection_names_the_visit_of_a_run_that_comes_twice():
    document = valley()
    document["runs"][0]["stops"] += [{"node": "B", "trip": 9}]
    ends = {"arriving": "up", "arrival": 5, "leaving": "bus", "departure": 0}
    added = after(document, "require_meeting", kind="connection", gap_s=600, **ends)["connections"][-1]
    assert added["from"] == {"run": "up", "visit": 2}


def test_the_other_direction_of_a_symmetric_line_moves_as_far_the_other_way():
    line = {"line": "S9", "origin": "A", "destination": "D", "first": "12:00", "last": "14:00", "every": 60}
    document = after(valley(), "add_line", **line, leeway=1)
    before = parse_scenario(document)
    [symmetry] = before.symmetries
    moved = parse_scenario(after(document, "move_trains", run=symmetry.one, by=7))
    slots = [
        [one.runs[run].stops[0].departure.low for one in (before, moved)] for run in (symmetry.one, symmetry.other)
    ]
    assert [now_s - was_s for was_s, now_s in slots] == [420, -420]
