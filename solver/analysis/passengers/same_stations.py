"""Finds a station again in another scenario, where it may have another id."""

from collections import defaultdict
from collections.abc import Callable, Hashable

from solver.model.scenario import Scenario


def other_ids(one: Scenario, other: Scenario) -> dict[str, str]:
    """For stations of `one` whose id `other` lacks: its only station of that name, place, or set of sections."""
    found: dict[str, str] = {}
    for mark in (_name, _on_map, _sections, _on_schematic):
        lost = _by_mark(one, one.nodes.keys() - other.nodes.keys() - found.keys(), mark)
        new = _by_mark(other, other.nodes.keys() - one.nodes.keys() - set(found.values()), mark)
        found |= {lost[key][0]: new[key][0] for key in lost.keys() & new.keys() if len(lost[key] + new[key]) == 2}
    return found


def _by_mark(
    scenario: Scenario, nodes: set[str], mark: Callable[[Scenario, str], Hashable]
) -> dict[Hashable, list[str]]:
    marked = defaultdict(list)
    for node in nodes:
        if own := mark(scenario, node):
            marked[own].append(node)
    return marked


def _name(scenario: Scenario, node: str) -> Hashable:
    return scenario.nodes[node].name.casefold()


def _on_map(scenario: Scenario, node: str) -> Hashable:
    station = scenario.nodes[node]
    return station.lat is not None and (station.lat, station.lon)


def _on_schematic(scenario: Scenario, node: str) -> Hashable:
    station = scenario.nodes[node]
    return station.x is not None and (station.x, station.y)


def _sections(scenario: Scenario, node: str) -> Hashable:
    return frozenset(one.id for one in scenario.sections.values() if node in (one.a, one.b))
