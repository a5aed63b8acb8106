"""Where two runs can be linked, and which of their trains suit each other."""

from bisect import bisect_left
from collections.abc import Sequence

from solver.model.scenario import LinkKind, Range, Run, Scenario, arrival_event, departure_event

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
