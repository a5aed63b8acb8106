"""A station's tracks, as a resource with a capacity."""

from collections import defaultdict
from collections.abc import Iterator

from solver.engine.events import Events, origin_numbers
from solver.engine.projection.resources import Resource, ResourceUse
from solver.model.days import NO_DAYS, Days
from solver.model.rules import Rule
from solver.model.scenario import LinkKind, arrival_event, departure_event


def station_tracks(events: Events) -> Iterator[Resource]:
    """One resource for each node that has a number of tracks, and is visited."""
    index = {node: index for index, node in enumerate(events.scenario.nodes)}
    for node_id, stays in _stays_by_node(events).items():
        node = events.scenario.nodes[node_id]
        yield Resource(
            calendar=events.scenario.calendar,
            origin=origin_numbers(Rule.STATION_TRACKS, index[node_id]),
            place=f"node '{node_id}'",
            capacity=node.tracks or 0,
            clearance_s=node.clearance_s,
            stays=stays,
        )


def _stays_by_node(events: Events) -> dict[str, list[tuple[ResourceUse, Days]]]:
    """On the days when both trains of a turnaround run, they have one stay together."""
    scenario = events.scenario
    limited = {node.id for node in scenario.nodes.values() if node.tracks}
    stays: dict[str, list[tuple[ResourceUse, Days]]] = defaultdict(list)
    turning: dict[tuple[int, int], Days] = defaultdict(lambda: NO_DAYS)
    for link in scenario.links_of(LinkKind.TURNAROUND):
        if (node := link.source.node) in limited:
            source, target = scenario.runs[link.source.run], scenario.runs[link.target.run]
            begin, end = events.at(link.source), events.at(link.target)
            for i, j, _ in scenario.occurrences(link):
                if days := source.days(i) & target.days(j):
                    turning[begin, i] |= days
                    turning[end, j] |= days
                    stays[node].append((ResourceUse(begin, source.shift_s(i), end, target.shift_s(j)), days))
    for run, first in zip(events.runs, events.first.tolist(), strict=False):
        for k, stop in enumerate(run.stops):
            if stop.node in limited:
                begin, end = first + max(arrival_event(k), 0), first + min(departure_event(k), run.event_count - 1)
                alone = (
                    (run.shift_s(n), run.days(n).without(turning.get((begin, n), NO_DAYS))) for n in run.repetitions
                )
                stays[stop.node] += [(ResourceUse(begin, shift, end, shift), days) for shift, days in alone if days]
    return stays
