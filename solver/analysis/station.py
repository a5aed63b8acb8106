"""One station: what arrives and departs in an hour, and the time from each arrival to each departure."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import lcm
from typing import NamedTuple

from solver.model.clock import LAST_S
from solver.model.days import Day
from solver.model.holding import holdings
from solver.model.links import End, Link, LinkKind
from solver.model.passengers import passenger_stops
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times

HOUR_S = 3600
_MOST_CELLS, _WHEN_CUT_SHORT = 20_000, 50
_LOOK_AHEAD_S = 20 * 60
_NARROWLY_S = 2 * 60


@dataclass(frozen=True, kw_only=True)
class Movement:
    """One event of a run at the station, for all of its trains of the day."""

    run: Run
    event: int
    far_end: str
    """The name of its origin, for an arrival, or else of its destination."""
    neighbour: str
    """The node at which it last stopped, or next stops."""
    first_s: int
    """The time of repetition 1, whether or not that runs."""
    repetitions: tuple[int, ...]

    @property
    def arrives(self) -> bool:
        return self.event % 2 == 1

    @cached_property
    def boarding(self) -> bool:
        return stop_of_event(self.event) in passenger_stops(self.run)

    @property
    def is_terminal(self) -> bool:
        return self.event in (0, self.run.event_count - 1)

    def time_s(self, repetition: int) -> int:
        return self.first_s + self.run.shift_s(repetition)

    def between(self, start_s: int, end_s: int) -> tuple[int, ...]:
        """The repetitions from `start_s` until before `end_s`."""
        first, last = (bisect_left(self.repetitions, time_s, key=self.time_s) for time_s in (start_s, end_s))
        return self.repetitions[first:last]


class LinkFigures(NamedTuple):
    """A link on one day."""

    gap_s: int
    first_s: int | None
    """The time of the first occurrence that holds."""
    holds: int
    occurrences: int


def link_figures(scenario: Scenario, times: Times, link: Link, day: Day) -> LinkFigures:
    def time_s(end: End, repetition: int) -> int:
        return times[end.run][end.event] + scenario.runs[end.run].shift_s(repetition)

    occurrences = [one for one in holdings(scenario, link, times) if not one.thinned]
    held_s = [time_s(link.source, one.source) for one in occurrences if day in one.days]
    gap_s = time_s(link.target, link.target.repetition) - time_s(link.source, link.source.repetition)
    return LinkFigures(gap_s, min(held_s, default=None), len(held_s), len(occurrences))


@dataclass(frozen=True, kw_only=True)
class TrainChange:
    """From an arrival to a departure. `link` is the one that is required already, or else one to propose."""

    arrival: Movement
    departure: Movement
    arrival_s: int
    gap_s: int
    link: Link
    is_required: bool
    is_broken: bool
    """The link is required, and the times do not keep it."""
    holds: int
    """Of `count` occurrences, those that hold on the day."""
    count: int

    @property
    def departure_s(self) -> int:
        return self.arrival_s + self.gap_s


class TransferCell(NamedTuple):
    connection: TrainChange | None
    turnaround: TrainChange | None
    missed_s: int | None
    """The time to a train that leaves just too soon for passengers."""


class Interchange(NamedTuple):
    departures: list[Movement]
    rows: list[tuple[Movement, list[TransferCell]]]
    is_cut_short: bool = False
    """The hour has more runs than a table can show. It holds the first, and those that are linked."""


def movements_at(scenario: Scenario, times: Times, node: str, day: Day) -> list[Movement]:
    """Of the runs that start, end or stop for passengers there."""
    movements = []
    for run in scenario.runs.values():
        for k, stop in enumerate(run.stops):
            if stop.node != node or not (stop.boarding or k in (0, len(run.stops) - 1)):
                continue
            repetitions = tuple(n for n in run.repetitions if day in run.days(n))
            for event, beyond in ((2 * k - 1, run.stops[:k][::-1]), (2 * k, run.stops[k + 1 :])):
                if repetitions and beyond:
                    movement = Movement(
                        run=run,
                        event=event,
                        far_end=scenario.nodes[beyond[-1].node].name,
                        neighbour=next((other for other in beyond if other.boarding), beyond[-1]).node,
                        first_s=times[run.id][event],
                        repetitions=repetitions,
                    )
                    movements.append(movement)
    return movements


def interchange(scenario: Scenario, times: Times, node: str, day: Day, hour_s: int) -> Interchange:
    """The hour's arrivals against the departures that follow them, both by time."""
    movements = movements_at(scenario, times, node, day)
    links = [link for link in scenario.links if link.source.node == node and link.kind is not LinkKind.DEPENDENCY]
    required: dict[_Key, list[Link]] = defaultdict(list)
    for link in links:
        required[_key(link)].append(link)
    arrivals = _by_time([m for m in movements if m.arrives], hour_s, hour_s + HOUR_S)
    awaited = {(link.target.run, link.target.event) for link in links}
    # A rare train is worth a longer look at a small station; at a large one it would only widen the table.
    ahead_s = HOUR_S if len(arrivals) < 12 else _LOOK_AHEAD_S
    leaving = [m for m in movements if not m.arrives]
    departures = _by_time(leaving, hour_s, hour_s + HOUR_S + ahead_s)
    is_cut_short = len(arrivals) * len(departures) > _MOST_CELLS
    if is_cut_short:
        linked = {(link.source.run, link.source.event) for link in links}
        arrivals = [m for at, m in enumerate(arrivals) if at < _WHEN_CUT_SHORT or (m.run.id, m.event) in linked]
        departures = departures[:_WHEN_CUT_SHORT]
    listed = {(m.run.id, m.event) for m in departures}
    awaited -= listed
    departures += [m for m in leaving if (m.run.id, m.event) in awaited]
    pairing = _Pairing(scenario, times, node, day, hour_s, required)
    return Interchange(departures, [(a, [pairing.cell(a, d) for d in departures]) for a in arrivals], is_cut_short)


def _by_time(movements: list[Movement], start_s: int, end_s: int) -> list[Movement]:
    within = [movement for movement in movements if movement.between(start_s, end_s)]
    return sorted(within, key=lambda movement: movement.time_s(movement.between(start_s, end_s)[0]))


_Key = tuple[LinkKind, str, int, str, int]


def _key(link: Link) -> _Key:
    return link.kind, link.source.run, link.source.event, link.target.run, link.target.event


@dataclass(frozen=True)
class _Pairing:
    scenario: Scenario
    times: Times
    node: str
    day: Day
    hour_s: int
    required: dict[_Key, list[Link]]

    def cell(self, arrival: Movement, departure: Movement) -> TransferCell:
        if arrival.run is departure.run and departure.event == arrival.event + 1:
            return TransferCell(None, None, None)
        least_s = self.scenario.nodes[self.node].min_transfer_s
        is_of_use = arrival.boarding and departure.boarding and arrival.neighbour != departure.neighbour
        can_turn = arrival.is_terminal and departure.is_terminal
        connection = self._change(LinkKind.CONNECTION, arrival, departure, least_s if is_of_use else None)
        turnaround = self._change(LinkKind.TURNAROUND, arrival, departure, least_s if can_turn else None)
        near = min(self._next_trains(arrival, departure, least_s - _NARROWLY_S), default=None) if is_of_use else None
        return TransferCell(connection, turnaround, near[0] if near and near[0] < least_s else None)

    def _change(
        self, kind: LinkKind, arrival: Movement, departure: Movement, least_s: int | None
    ) -> TrainChange | None:
        """Proposes none without `least_s`."""
        links = self.required.get((kind, arrival.run.id, arrival.event, departure.run.id, departure.event))
        if links:
            if (found := self._required_trains(links, arrival, departure)) is None:
                return None
            link, i, j = found
        elif least_s is not None and (best := min(self._next_trains(arrival, departure, least_s), default=None)):
            gap_s, i, j = best
            link = self._proposal(kind, arrival, departure, (i, j), Range(least_s, gap_s))
        else:
            return None
        figures = link_figures(self.scenario, self.times, link, self.day)
        return TrainChange(
            arrival=arrival,
            departure=departure,
            arrival_s=arrival.time_s(i),
            gap_s=departure.time_s(j) - arrival.time_s(i),
            link=link,
            is_required=bool(links),
            is_broken=not link.gap.low <= figures.gap_s <= link.gap.high,
            holds=figures.holds,
            count=figures.occurrences,
        )

    def _required_trains(
        self, links: list[Link], arrival: Movement, departure: Movement
    ) -> tuple[Link, int, int] | None:
        """Two trains that a link joins in this hour; or else, since it joins none today, the next that really runs."""
        arriving = arrival.between(self.hour_s, self.hour_s + HOUR_S)
        for link in links:
            for i, j, _ in self.scenario.occurrences(link):
                if i in arriving and j in departure.repetitions:
                    return link, i, j
        best = min(self._next_trains(arrival, departure, links[0].gap.low, within_s=LAST_S), default=None)
        return best and (links[0], best[1], best[2])

    def _next_trains(
        self, arrival: Movement, departure: Movement, least_s: int, within_s: int = 2 * HOUR_S
    ) -> Iterator[tuple[int, int, int]]:
        """For each arrival of the hour: the wait for the next train, and both repetitions."""
        for i in arrival.between(self.hour_s, self.hour_s + HOUR_S):
            ready_s = arrival.time_s(i) + least_s
            for j in departure.between(ready_s, ready_s + within_s)[:1]:
                yield departure.time_s(j) - arrival.time_s(i), i, j

    def _proposal(
        self, kind: LinkKind, arrival: Movement, departure: Movement, pair: tuple[int, int], gap: Range
    ) -> Link:
        """A link holds from the trains that it names onward, so it names the day's first pair like this one."""
        (i, j), source, target = pair, arrival.run, departure.run
        if source.repeat > 1 and target.repeat > 1:
            cycle_s = lcm(source.every_s, target.every_s)
            back_s = min(source.shift_s(i), target.shift_s(j)) // cycle_s * cycle_s
            i, j = i - back_s // source.every_s, j - back_s // target.every_s
        return Link(
            id="",
            kind=kind,
            source=End(run=source.id, node=self.node, event=arrival.event, repetition=i),
            target=End(run=target.id, node=self.node, event=departure.event, repetition=j),
            gap=gap,
            weight=kind is LinkKind.CONNECTION,
        )
