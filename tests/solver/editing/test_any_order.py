"""Whatever a planner does, in whatever order: it lands and can be undone, or it is refused in words."""

from random import Random

import pytest

from services.scenarios.edits import apply_edits, undoing
from solver.editing.perform import known_operations, parameters_of, perform
from solver.editing.summary import summarise
from solver.editing.trains import train_times
from solver.formats.scenario import parse_scenario
from solver.model.clock import short_clock
from solver.model.errors import BadInputError
from tests.solver.editing.trying import valley

SUBJECTS = ("runs", "trains", "stops", "links", "copies")


def some_arguments(random, scenario, function):
    run = random.choice(list(scenario.runs.values()))
    times = [*map(short_clock, train_times(scenario, run)), "0:00", "5:06", "7:10", "21:00", "47:59"]
    choices = {
        ("run",): [run.id],
        ("from_run", "to_run"): list(scenario.runs),
        ("kind",): ["connections", "dependencies", "turnarounds"],
        ("origin", "destination", "via", "to", "node", "from_node", "to_node"): list(scenario.nodes),
        ("first", "last", "at", "from_train", "to_train"): times,
        ("position", "start", "end", "from_visit", "to_visit"): [0, 1, 1, 2, 3],
        ("every", "leeway", "later", "min", "max", "slower"): ["0", "7:30", "30", "60", "120"],
        ("days",): [["mon"], ["sat", "sun"]],
        ("stop", "at_start", "whole_line", "all_stops", "with_return"): [True, False],
    }
    if scenario.calendar.is_dated:
        choices["dates", "except"] = ["2027-05-08", "Summer", "2027-01-01..2027-07-10"]
    options = {name: values for names, values in choices.items() for name in names}
    return {
        name: random.choice(options[name])
        for name, parameter in parameters_of(function).items()
        if name in options and (parameter.default is parameter.empty or random.random() < 0.4)
    }


@pytest.mark.parametrize("seed", range(10))
def test_operations_in_any_order(seed):
    random, document, landed = Random(seed), valley(), 0
    if seed >= 8:
        periods = [{"id": "Summer", "dates": [["2027-07-05", "2027-08-13"]]}]
        document["calendar"] = {"from": "2027-01-01", "to": "2027-12-31", "periods": periods}
        document["runs"][1]["dates"] = ["2028-01-01"] if seed == 9 else ["Summer"]
    operations = [pair for pair in known_operations().items() if pair[1].__module__.rpartition(".")[2] in SUBJECTS]
    scenario = parse_scenario(document)
    for name, function in random.choices(operations, k=120):
        try:
            outcome = perform(document, scenario, name, some_arguments(random, scenario, function))
            edited = parse_scenario(outcome.document)
        except BadInputError:
            continue
        summarise(scenario, edited)
        stored, edits = apply_edits(document, outcome.edits)
        assert parse_scenario(stored) == edited
        assert parse_scenario(apply_edits(stored, undoing(edits))[0]) == scenario
        document, scenario, landed = stored, edited, landed + 1
    assert landed > 30
