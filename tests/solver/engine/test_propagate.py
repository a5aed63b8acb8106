import pytest

from solver.engine.events import number_events
from solver.engine.propagate import Contradiction, propagate
from solver.formats.scenario import parse_scenario
from tests.material import case_document
from tests.solver.tiny import timetables, tiny_document


def test_slots_are_just_what_the_runs_can_reach_where_none_is_in_anothers_way():
    for seed in range(60):
        document = tiny_document(seed, runs=2) | {"closures": []}
        document["nodes"] = [{"id": node["id"], "min_transfer": node["min_transfer"]} for node in document["nodes"]]
        for run, day in zip(document["runs"], ("mon", "thu"), strict=True):
            run |= {"days": [day], "every": 60, "omit": []}
        scenario = parse_scenario(document)
        events, found = number_events(scenario), timetables(scenario)
        slots = propagate(events)
        assert isinstance(slots, Contradiction) == (not found)
        if found:
            by_event = list(zip(*(events.flatten(times).tolist() for times, _ in found), strict=True))
            assert slots.earliest.tolist() == list(map(min, by_event))
            assert slots.latest.tolist() == list(map(max, by_event))


def test_an_empty_slot_is_traced_to_the_slot_that_it_comes_from():
    found = propagate(number_events(parse_scenario(case_document("empty-slot"))))
    assert found == Contradiction(events=(0, 1), arcs=(), is_circle=False, missing_s=300)


@pytest.mark.parametrize(("second_min", "missing_s"), [(10, 1200), (-10 + 1 / 60, 1)])
def test_links_in_a_circle_are_found_as_such_however_little_is_missing(second_min, missing_s):
    document = case_document("links-in-a-circle")
    document["dependencies"][1]["min"] = second_min
    found = propagate(number_events(parse_scenario(document)))
    assert (found.is_circle, found.missing_s) == (True, missing_s)
    assert {arc.link.id for arc in found.arcs} == {"dependency-1", "dependency-2"}
