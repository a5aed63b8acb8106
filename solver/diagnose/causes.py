"""Finds the sections, nodes, closures, links and symmetries that cause a clash."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.diagnose.fitting import try_exactly
from solver.diagnose.shrink import needed_among
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor
from solver.engine.projection.encounters import without_loop
from solver.engine.projection.exact import in_seconds
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import Table
from solver.engine.propagate import Contradiction, propagate
from solver.model.links import Link
from solver.model.network import Node
from solver.model.rules import ELEMENTS, Element
from solver.model.runs import Run
from solver.model.scenario import Scenario


@dataclass(frozen=True)
class Reduced:
    """A clash under the rules of some elements only."""

    events: Events
    problem: Problem
    causes: tuple[Element, ...]


def reduce_to_causes(clash: Scenario, monitor: Monitor) -> Reduced:
    """Leave out every element without which the runs still do not fit."""

    def clashes(causes: Sequence[Element]) -> bool:
        monitor.leave_if_over()
        problem = _under(clash, causes).problem.with_settled_choices()
        return try_exactly(problem, monitor.share(0.25))[1]

    places = needed_among(_binding_places(clash), lambda kept: clashes([*kept, *clash.links]))
    # Without its turnaround or coupling a train would need a second track, which is no easier.
    limited = {place.id for place in places if isinstance(place, Node) and (place.tracks or place.platforms)}
    turning = [link for link in clash.links if link.kind.shares_track and link.source.node in limited]
    fixed, links = [*places, *turning], [link for link in clash.links if link not in turning]
    if links and not clashes(fixed):
        fixed += needed_among(links, lambda kept: clashes([*fixed, *kept]))
    return _under(clash, fixed)


def _binding_places(clash: Scenario) -> list[Element]:
    """The elements of the network that some row comes from, by rule and then along the runs' ways."""
    events, problem = _projected(clash)
    origins = (events.origin(number) for table in problem.tables for number in np.unique(table.origin))
    binding = {element for _, element in origins if not isinstance(element, Link | Run)}
    stops = [stop for run in clash.runs.values() for stop in run.stops]
    nodes = {stop.node: clash.nodes[stop.node] for stop in stops}
    binding |= {node for node in nodes.values() if not node.passing}  # These join rows into chains, and have none.
    sections = {stop.section: clash.sections[stop.section] for stop in stops if stop.section}
    visited = replace(clash, nodes=nodes, sections=sections)
    return list(dict.fromkeys(one for listed in ELEMENTS.values() for one in listed(visited) if one in binding))


def _under(clash: Scenario, causes: Sequence[Element]) -> Reduced:
    kept = set(causes)
    # What a scenario can do without is taken out of it, so that slots, chains and the checker follow too.
    visited = {stop.node for run in clash.runs.values() for stop in run.stops}
    others = (node for id_ in visited if (node := clash.nodes[id_]) not in kept)
    eased = {node.id: replace(node, passing=True, tracks=None, platforms=(), exclusions=()) for node in others}
    events, problem = _projected(
        replace(
            clash,
            nodes={**clash.nodes, **eased},
            closures=tuple(closure for closure in clash.closures if closure in kept),
            links=tuple(link for link in clash.links if link in kept),
            symmetries=tuple(symmetry for symmetry in clash.symmetries if symmetry in kept),
        )
    )

    def of_causes(table: Table) -> Table:
        numbers = [number for number in np.unique(table.origin) if events.origin(number).element in kept]
        return table.keep(np.isin(table.origin, numbers))

    return Reduced(events, problem.with_tables(of_causes).on_coarsest_grid(), tuple(causes))


def _projected(scenario: Scenario) -> tuple[Events, Problem]:
    events = number_events(scenario)
    slots = propagate(events)
    assert not isinstance(slots, Contradiction), "leaving links out cannot empty a slot"
    return events, in_seconds(events, slots, without_loop)
