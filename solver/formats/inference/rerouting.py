"""Takes a train's way from the file's stations onto those of a given network."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.formats.inference.published import Series, Station, TimedCall
from solver.formats.inference.tidy import spread
from solver.formats.reading import ImportReport
from solver.model.track_map import TrackMap
from solver.text.message import phrase

_LONGEST_DETOUR = 2.5
"""Of the track between two calls, against the straight line. A train that would need more uses another railway."""
_SAME_LINE_DETOUR = 1.3
"""How much the train's way through unknown stations may differ in length from the track, if both are one line."""
_EDGE_DETOUR = 1.15
_SLACK_KM = 1
_MOST_UNKNOWN_STOPS = 2
"""In a row, where no coordinates tell whether they are new halts or lie on another line."""


class _Matched(NamedTuple):
    """A visit to a station of the file, and the network's station for it."""

    visit: TimedCall
    node: str | None


class Rerouter:
    """`outside` is the id of a node that stands for everything beyond the network."""

    def __init__(
        self,
        stations: Mapping[str, Station],
        network: Mapping[str, Station],
        tracks: TrackMap,
        matches: Mapping[str, str],
        outside: str,
        report: ImportReport,
    ) -> None:
        self._stations, self._network, self._tracks = stations, network, tracks
        self._matches, self._outside, self._report = matches, outside, report
        self._known = set(matches.values())
        dead_ends = (node for node, neighbours in tracks.neighbours.items() if len(neighbours) == 1)
        self._unknown_ends = [network[node] for node in dead_ends if node not in self._known]

    def visits(self, series: Series) -> list[TimedCall]:
        """With one visit to `outside` for each time that the train is away. Empty if it uses no section."""
        way = [_Matched(visit, self._matches.get(visit.node)) for visit in series.visits]
        way = [way[0], *(step for a, b in pairwise(way) for step in (*self._edge_between(a, b), b))]
        visits: list[TimedCall] = []
        done = 0
        for first, last in self._stays(way):
            if len(inside := self._routed(way[first : last + 1])) > 1:
                visits += [*self._away(visits[-1:], way[done:first], inside[:1]), *inside]
                done = last + 1
        return visits and visits + self._away(visits[-1:], way[done:], [])

    def _stays(self, way: Sequence[_Matched]) -> Iterator[tuple[int, int]]:
        """The first and last position of each stay on the network."""
        matched = [index for index, step in enumerate(way) if step.node is not None]
        leaves = [(a, b) for a, b in pairwise(matched) if not self._stays_on(way[a : b + 1])]
        return zip(matched[:1] + [b for _, b in leaves], [a for a, _ in leaves] + matched[-1:], strict=True)

    def _stays_on(self, steps: Sequence[_Matched]) -> bool:
        """Whether the train keeps to the network from the first step to the last. Those between have no match."""
        start, *unknown, end = steps
        way = self._tracks.way(str(start.node), str(end.node))
        own_km = _km([self._station(step) for step in steps])
        track_km = _km([self._network[node] for node in way or ()])
        if not unknown:
            is_direct = not (own_km and track_km) or track_km <= _LONGEST_DETOUR * own_km + _SLACK_KM
            if not (way and is_direct):
                hop = "–".join(sorted(self._station(step).name for step in steps))
                self._report.left_out(phrase("Hops for which the network has no track, where trains are cut"), hop)
            return bool(way) and is_direct
        stops = sum(not step.visit.estimated for step in unknown)
        if not way or len(way) < 2 or (stops and self._known.intersection(way[1:-1])):
            return False
        if own_km and track_km:
            return max(own_km, track_km) <= _SAME_LINE_DETOUR * min(own_km, track_km) + _SLACK_KM
        return stops <= _MOST_UNKNOWN_STOPS

    def _routed(self, steps: Sequence[_Matched]) -> list[TimedCall]:
        """From call to call over the network's track. The stations that the file suggests on the way are preferred."""
        for step in steps:
            if step.node is None and step.visit.boarding:
                self._report.left_out(
                    phrase("Calls at stations on the way that the network lacks"), self._station(step).name
                )
        calls = [
            index
            for index, step in enumerate(steps)
            if index in (0, len(steps) - 1)
            or (step.node is not None and (step.visit.boarding or not step.visit.estimated))
        ]
        visits = [steps[0].visit._replace(node=str(steps[0].node))]
        for before, index in pairwise(calls):
            start, end = visits[-1], steps[index].visit._replace(node=str(steps[index].node))
            if start.node == end.node:
                visits[-1] = start._replace(departure_s=end.departure_s, boarding=start.boarding or end.boarding)
                continue
            suggested = {step.node for step in steps[before + 1 : index] if step.node}
            way = self._tracks.way(start.node, end.node, prefer=suggested) or ()
            times = spread(start.departure_s, end.arrival_s, self._tracks.steps(way))
            visits += [*map(_passing, way[1:-1], times), end]
        return visits

    def _away(
        self, before: Sequence[TimedCall], steps: Sequence[_Matched], after: Sequence[TimedCall]
    ) -> list[TimedCall]:
        """It holds the nearest published times, so that the estimated ones at the edge can move between them."""
        given = [step.visit for step in steps if not step.visit.estimated]
        if not given:
            return (
                [_passing(self._outside, (before[0].departure_s + after[0].arrival_s) // 2)] if before and after else []
            )
        arrival_s = given[0].arrival_s if before else given[-1].departure_s
        return [TimedCall(self._outside, arrival_s, given[-1].departure_s if after else arrival_s, boarding=False)]

    def _edge_between(self, start: _Matched, end: _Matched) -> list[_Matched]:
        """Where a train passes an end of the network that the file does not know, such as a junction."""
        if (start.node is None) == (end.node is None):
            return []
        here, there, inner = self._station(start), self._station(end), str(start.node or end.node)
        direct_km = here.km_to(there)
        options = [
            (km, edge.id)
            for edge in self._unknown_ends
            if direct_km and (km := _km([here, edge, there])) and km <= _EDGE_DETOUR * direct_km
        ]
        for km, edge in sorted(options):
            if self._tracks.way(inner, edge, avoid=self._known):
                ahead_km = here.km_to(self._network[edge]) or 0
                [time_s] = spread(start.visit.departure_s, end.visit.arrival_s, [ahead_km, km - ahead_km])
                return [_Matched(_passing(edge, time_s), edge)]
        return []

    def _station(self, step: _Matched) -> Station:
        return self._stations.get(step.visit.node) or self._network[step.visit.node]


def _passing(node: str, time_s: int) -> TimedCall:
    return TimedCall(node, time_s, time_s, boarding=False, estimated=True)


def _km(stations: Sequence[Station]) -> float | None:
    """In straight lines through those that have coordinates, which the first and the last must."""
    if not stations or stations[0].km_to(stations[-1]) is None:
        return None
    return sum(a.km_to(b) or 0 for a, b in pairwise(one for one in stations if one.km_to(one) is not None))
