import pytest

from solver.model.errors import BadInputError
from solver.plots.corridor import corridor_of_run, corridor_through, default_corridors
from tests.solver.plots.railways import railway


def way(corridor):
    return "".join(station.node for station in corridor.stations)


@pytest.mark.parametrize(
    ("run", "expected"), [("ABCB", "ABC"), ("ABA", "AB"), ("ABCA", "ABCA"), ("BABCD", "ABCD"), ("ABCDBA", "ABCD")]
)
def test_a_runs_corridor_is_its_longest_stretch_without_a_repeat(run, expected):
    assert way(corridor_of_run(railway(run), run)) == expected


@pytest.mark.parametrize(("km", "positions"), [({"km": 1.5}, [0, 4, 5.5]), ({}, [0, 10, 20])])
def test_stations_are_spaced_by_km_only_if_every_section_has_them(km, positions):
    corridor = corridor_of_run(railway("ABC", sections={"AB": {"km": 4}, "BC": km}), "ABC")
    assert [station.position for station in corridor.stations] == positions


def test_stations_choose_the_quickest_way_and_may_close_a_ring():
    scenario = railway("ABCDEA")
    ways = [way(corridor_through(scenario, nodes)) for nodes in ("AD", "ABD", "ACA")]
    assert ways == ["AED", "ABCD", "ABCDEA"]


@pytest.mark.parametrize(("nodes", "cause"), [("AD", "no line leads"), ("ACB", "doubling back"), ("AA", "different")])
def test_an_impossible_corridor_is_refused(nodes, cause):
    with pytest.raises(BadInputError, match=cause):
        corridor_through(railway("ABC", "DE"), nodes)


def test_default_corridors_cover_each_section_busiest_first():
    scenario = railway("ABC", "CBA", "AB", "BD", runs={"BD": {"every": 30, "repeat": 6}})
    assert [way(corridor) for corridor in default_corridors(scenario)] == ["BD", "ABC"]
