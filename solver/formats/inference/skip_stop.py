"""Finds one line where the stops of skip-stop services suggest two.

If some trains call at A, B and D and others at A, C and D, no train shows the track from B to C. Only the places of
the stations do: each lies on the way between two of the other service's.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import permutations
from typing import NamedTuple

from solver.formats.inference.published import Station

_BEND = 1.05
"""How much longer than the straight line the way through a station on it may be."""
_STRAIGHT = 1.0002
"""The same where the two services never meet again, and so might be a line and its branch."""


class Merger(NamedTuple):
    """Two routes from one station, and the line that calls at the stations of both."""

    routes: tuple[list[str], list[str]]
    line: list[str]


class SkipStops:
    """`may_pass` tells whether the trains between two stations may run through a third, for all that is known."""

    def __init__(
        self,
        stations: Mapping[str, Station],
        neighbours: Mapping[str, list[str]],
        may_pass: Callable[[str, str, str], bool],
    ) -> None:
        self.stations, self.neighbours, self.may_pass = stations, neighbours, may_pass

    def mergers_at(self, fork: str) -> Iterable[Merger]:
        for near, far in permutations(self.neighbours[fork], 2):
            bend = self._bend(fork, near, far)
            if bend <= _BEND and self.may_pass(fork, far, near):
                if merger := self._follow(fork, near, far):
                    yield merger
                elif bend <= _STRAIGHT:
                    yield Merger(([fork, near], [fork, far]), [fork, near, far])

    def _follow(self, fork: str, near: str, far: str) -> Merger | None:
        """Extends whichever route is behind, until they meet. None if they part."""
        behind, ahead, line = [fork, near], [fork, far], [fork, near]
        while ahead[-1] not in self.neighbours[behind[-1]]:
            here, goal = behind[-1], ahead[-1]
            options = [
                (min(self._bend(here, node, goal), self._bend(here, goal, node)), node)
                for node in self.neighbours[here]
                if node not in line
            ]
            bend, node = min(options, default=(float("inf"), ""))
            if bend > _BEND:
                return None
            behind.append(node)
            if self._bend(here, node, goal) > bend:
                behind, ahead = ahead, behind
            if not self.may_pass(ahead[-2], ahead[-1], behind[-1]):
                return None
            line.append(behind[-1])
        return Merger(([*behind, ahead[-1]], ahead), [*line, ahead[-1]])

    def _bend(self, start: str, middle: str, end: str) -> float:
        a, b, c = (self.stations[node] for node in (start, middle, end))
        first, second, direct = a.km_to(b), b.km_to(c), a.km_to(c)
        return (
            (first + second) / direct if first and second and direct and max(first, second) < direct else float("inf")
        )
