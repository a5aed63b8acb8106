"""Every train's visits to the stations that have rules of their own, and the tracks that it holds there."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.engine.columns import Flags, Ints, from_rows, ints, offsets, select, spread, stacked
from solver.engine.events import Events, origin_numbers
from solver.engine.projection.resources import Resource, ResourceUses
from solver.model.days import Days
from solver.model.network import Node
from solver.model.rules import Rule
from solver.model.runs import arrival_event, departure_event, stop_of_event


class StationStops(NamedTuple):
    """The runs' stops at those stations. `begin` and `end` are a stop's first and last event."""

    run: Ints
    position: Ints
    node: Ints
    begin: Ints
    end: Ints


class TrainsAtStops(NamedTuple):
    """The *visits*: one row for each train at each of the stops. `days` is a position in the survey's `day_sets`."""

    stop: Ints
    repetition: Ints
    shift: Ints
    days: Ints


class Holds(NamedTuple):
    """Stretches of time for which a track is held: by a train, or between the two trains of a turnaround or coupling.

    The rows of one stay stand together. They touch each other, so the stay is exactly their union.
    """

    stay: Ints
    visit: Ints
    begin: Ints
    begin_shift: Ints
    end: Ints
    end_shift: Ints
    """The clearance is included."""
    days: Ints
    is_covered: Ints
    """Whether it is a mere instant that another row of its stay includes."""


Tie = tuple[int, int]
"""Two visits on one track: from the arrival of the first to the departure of the second."""


@dataclass(frozen=True, kw_only=True)
class StationSurvey:
    events: Events
    nodes: list[Node]
    stops: StationStops
    visits: TrainsAtStops
    holds: Holds
    berth: Ints
    """For each visit, the least of those that share a track with it on any day."""
    day_sets: list[Days]

    @cached_property
    def node_of_hold(self) -> Ints:
        return self.stops.node[self.visits.stop[self.holds.visit]]

    def resource(self, node: int, capacity: int, rows: Flags) -> Resource:
        """Some of a station's tracks, which these rows of `holds` compete for."""
        holds, station = select(self.holds, rows & (self.holds.is_covered == 0)), self.nodes[node]
        return Resource(
            origin=origin_numbers(Rule.STATION_TRACKS, node),
            place=f"node '{station.id}'",
            capacity=capacity,
            clearance_s=station.clearance_s,
            uses=ResourceUses(*(getattr(holds, name) for name in ResourceUses._fields)),
            day_sets=self.day_sets,
            calendar=self.events.scenario.calendar,
            is_implied=bool(station.platforms),
        )


def station_tracks(survey: StationSurvey) -> Iterator[Resource]:
    """One resource for each node that has a number of tracks, and is visited."""
    for node in np.unique(survey.stops.node).tolist():
        if tracks := survey.nodes[node].tracks:
            yield survey.resource(node, tracks, survey.node_of_hold == node)


def survey_stations(events: Events) -> StationSurvey:
    nodes = list(events.scenario.nodes.values())
    ruled = {node.id: index for index, node in enumerate(nodes) if node.tracks or node.platforms or node.exclusions}
    stops = from_rows(StationStops, list(_stops_at(events, ruled)))
    numbers: dict[Days, int] = defaultdict(lambda: len(numbers))
    visits = _visits(events, stops, numbers)
    day_sets = list(numbers)
    berth, is_alone = np.arange(len(visits.stop)), np.ones(len(visits.stop), bool)
    shared: list[tuple[int, ...]] = []
    for members, ties in _tied_together(_ties(events, stops, visits, ruled)):
        berth[members], is_alone[members] = min(members), False
        days_by_visit = {visit: day_sets[visits.days[visit]] for visit in members}
        # Where one of the trains may be dropped, the other's own time there counts.
        go_together = len(set(events.bundles.of_run[stops.run[visits.stop[members]]].tolist())) == 1
        for pairs, days in _stays_by_day(events, ties, days_by_visit).items():
            stay, is_tied = len(berth) + len(shared), go_together and len(pairs) > 1
            shared += [(stay, first, last, numbers[days], is_tied and first == last) for first, last in pairs]
    alone = np.flatnonzero(is_alone)
    spans = stacked([_Spans(alone, alone, alone, visits.days[alone], np.zeros_like(alone)), from_rows(_Spans, shared)])
    holds = _holds(spans, stops, visits, ints(node.clearance_s for node in nodes))
    return StationSurvey(
        events=events, nodes=nodes, stops=stops, visits=visits, holds=holds, berth=berth, day_sets=list(numbers)
    )


def _stops_at(events: Events, nodes: dict[str, int]) -> Iterator[tuple[int, ...]]:
    for index, (run, first) in enumerate(zip(events.runs, events.first.tolist(), strict=False) if nodes else ()):
        for k, stop in enumerate(run.stops):
            if stop.node in nodes:
                begin, end = max(arrival_event(k), 0), min(departure_event(k), run.event_count - 1)
                yield index, k, nodes[stop.node], first + begin, first + end


def _visits(events: Events, stops: StationStops, day_numbers: dict[Days, int]) -> TrainsAtStops:
    runs, run_of_stop = np.unique(stops.run, return_inverse=True)
    calling = [events.runs[run] for run in runs.tolist()]
    rows = [(0, n, run.shift_s(n), day_numbers[run.days(n)]) for run in calling for n in run.repetitions]
    counts = ints(len(run.repetitions) for run in calling)
    stop, position = spread(counts[run_of_stop])
    return select(from_rows(TrainsAtStops, rows), offsets(counts)[run_of_stop[stop]] + position)._replace(stop=stop)


def _ties(events: Events, stops: StationStops, visits: TrainsAtStops, nodes: dict[str, int]) -> Iterator[Tie]:
    scenario = events.scenario
    for link in scenario.links:
        if link.kind.shares_track and link.source.node in nodes:
            sources, targets = (
                _visits_of(events.run_index[end.run], stop_of_event(end.event), stops, visits)
                for end in (link.source, link.target)
            )
            source, target = scenario.runs[link.source.run], scenario.runs[link.target.run]
            met = ((i, j) for i, j, _ in scenario.occurrences(link) if source.days(i) & target.days(j))
            yield from ((sources[i], targets[j]) for i, j in met)


def _visits_of(run: int, position: int, stops: StationStops, visits: TrainsAtStops) -> dict[int, int]:
    """By repetition."""
    start, end = np.searchsorted(stops.run, [run, run + 1])
    stop = start + np.searchsorted(stops.position[start:end], position)
    start, end = np.searchsorted(visits.stop, [stop, stop + 1])
    return dict(zip(visits.repetition[start:end].tolist(), range(start, end), strict=True))


def _tied_together(ties: Iterable[Tie]) -> Iterator[tuple[list[int], list[Tie]]]:
    """The visits that are tied, directly or through others, each time with their ties."""
    at_visit: dict[int, list[Tie]] = defaultdict(list)
    for tie in ties:
        at_visit[tie[0]].append(tie)
        at_visit[tie[1]].append(tie)
    seen: set[int] = set()
    for start in at_visit:
        if start not in seen:
            members = [start]
            seen.add(start)
            for member in members:
                reached = {visit for tie in at_visit[member] for visit in tie} - seen
                members += sorted(reached)
                seen |= reached
            yield members, sorted({tie for member in members for tie in at_visit[member]})


def _stays_by_day(events: Events, ties: list[Tie], days_by_visit: dict[int, Days]) -> dict[tuple[Tie, ...], Days]:
    """A tie holds only on the days when both its trains run. Each stay has its ties, and each visit as a pair."""
    stays: dict[tuple[Tie, ...], Days] = {}
    unlike = set(days_by_visit.values())
    for alike in unlike if len(unlike) == 1 else events.scenario.calendar.groups(unlike):
        there = {visit for visit, days in days_by_visit.items() if days & alike}
        spans = [*(tie for tie in ties if there.issuperset(tie)), *((visit, visit) for visit in sorted(there))]
        for _, of_stay in _tied_together(spans):
            stay = tuple(of_stay)
            stays[stay] = stays[stay] | alike if stay in stays else alike
    return stays


class _Spans(NamedTuple):
    stay: Ints
    first: Ints
    last: Ints
    days: Ints
    is_member: Ints
    """Whether it is a single visit within a stay of several."""


def _holds(spans: _Spans, stops: StationStops, visits: TrainsAtStops, clearance: Ints) -> Holds:
    first, last = visits.stop[spans.first], visits.stop[spans.last]
    begin, end = stops.begin[first], stops.end[last]
    return Holds(
        stay=spans.stay,
        visit=spans.first,
        begin=begin,
        begin_shift=visits.shift[spans.first],
        end=end,
        end_shift=visits.shift[spans.last] + clearance[stops.node[first]],
        days=spans.days,
        is_covered=spans.is_member * (begin == end),
    )
