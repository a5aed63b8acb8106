"""Which train that turns short forms which train back."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.model.scenario import Scenario
from solver.works.pieces import Variant
from solver.works.ties import Hold

SHORTEST_TURN_S, LONGEST_TURN_S = 4 * 60, 65 * 60


class Turn(NamedTuple):
    node: str
    source: Hold
    target: Hold


def plan_turns(scenario: Scenario, changed: Sequence[Variant]) -> Iterator[Turn]:
    """Each arrival takes the next departure of its line that goes back the way it came, on the same days."""
    arrivals, departures = [], []
    for variant in changed:
        run = scenario.runs[variant.train[0]]
        for number, piece in enumerate(variant.pieces if run.line else ()):
            alike = run.line, run.operator, variant.days
            if piece.origins[-1] != len(run.stops) - 1:
                place = piece.stops[-1].node, piece.stops[-2].node
                arrivals.append(((*place, *alike), Hold(variant, number, len(piece.times) - 1)))
            if piece.origins[0] != 0:
                departures.append(((piece.stops[0].node, piece.stops[1].node, *alike), Hold(variant, number, 0)))
    departures.sort(key=lambda one: one[1].time_s)
    for kind, source in sorted(arrivals, key=lambda one: one[1].time_s):
        for position, (other, target) in enumerate(departures):
            if other == kind and SHORTEST_TURN_S <= target.time_s - source.time_s <= LONGEST_TURN_S:
                del departures[position]
                yield Turn(kind[0], source, target)
                break
