"""Where two runs can be linked, and which of their trains suit each other."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from solver.model.links import End, Link, LinkKind
from solver.model.runs import Range, Run, arrival_event, departure_event
from solver.model.scenario import Scenario

_LEAST_TURNAROUND_S = 300
_LEAST_CEILINGS_S = {LinkKind.CONNECTION: 600, LinkKind.TURNAROUND: 1800, LinkKind.COUPLING: 600}
_MARGIN_S = 300


def linkable_events(run: Run, kind: LinkKind, side: str, node: str) -> list[int]:
    """One for each visit that can be the side `from` or `to` of such a link."""
    arrives = side == "from" and kind is not LinkKind.DEPENDENCY
    positions = range(1, len(run.stops)) if arrives else range(len(run.stops) - 1)
    if kind is LinkKind.TURNAROUND:
        positions = positions[-1:] if arrives else positions[:1]
    return [(arrival_event if arrives else departure_event)(k) for k in positions if run.stops[k].node == node]


def least_gap_s(scenario: Scenario, kind: LinkKind, node: str) -> int:
    if kind is LinkKind.CONNECTION:
        return scenario.nodes[node].min_transfer_s
    return _LEAST_TURNAROUND_S if kind is LinkKind.TURNAROUND else 0


def usual_gap(kind: LinkKind, least_s: int, planned_s: int) -> Range:
    """A range that holds the gap which the two trains have as planned."""
    ceiling_s = -(-(planned_s + _MARGIN_S) // 60) * 60
    if kind is LinkKind.DEPENDENCY:
        return Range(planned_s, planned_s)
    return Range(least_s, max(_LEAST_CEILINGS_S[kind], least_s + _MARGIN_S, ceiling_s))


def best_pair(sources: Sequence[int], targets: Sequence[int], least_s: int) -> tuple[int, int]:
    """Positions in two rising lists of times: the earliest pair with the shortest gap of `least_s` or more."""
    pairs = [(i, bisect_left(targets, time_s + least_s)) for i, time_s in enumerate(sources)]
    possible = [(i, j) for i, j in pairs if j < len(targets)]
    return min(possible, key=lambda pair: targets[pair[1]] - sources[pair[0]], default=(0, len(targets) - 1))


class MirrorImage(NamedTuple):
    source: str
    source_visit: int
    target: str
    target_visit: int


def mirror_image(scenario: Scenario, link: Link) -> MirrorImage | None:
    """Of a connection: that between the opposite runs, the other way round. None if it is there, or cannot be."""
    if link.kind is not LinkKind.CONNECTION:
        return None
    source, target = _opposite_end(scenario, link.target), _opposite_end(scenario, link.source)
    if source is None or target is None:
        return None
    ends = (source.run, source.event), (target.run, target.event)
    for other in scenario.links_of(LinkKind.CONNECTION):
        if ((other.source.run, other.source.event), (other.target.run, other.target.event)) == ends:
            return None
    visits = [
        linkable_events(scenario.runs[end.run], link.kind, side, end.node).index(end.event) + 1
        for side, end in (("from", source), ("to", target))
    ]
    return MirrorImage(source.run, visits[0], target.run, visits[1])


def _opposite_end(scenario: Scenario, end: End) -> End | None:
    """The run that a symmetry names; or else the one of its line that goes back with most nearly as many trains."""
    run = scenario.runs[end.run]
    named = (
        each.other if each.one == run.id else each.one
        for each in scenario.symmetries
        if run.id in (each.one, each.other)
    )
    of_line = (one for one in scenario.runs.values() if run.line and one.line == run.line and one.way == run.way[::-1])
    likeliest = sorted(of_line, key=lambda one: abs(len(one.repetitions) - len(run.repetitions)))
    opposite = next(named, likeliest[0].id if likeliest else None)
    if opposite is None or not scenario.runs[opposite].repetitions:
        return None
    return End(run=opposite, node=end.node, event=run.event_count - 1 - end.event)
