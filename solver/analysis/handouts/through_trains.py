"""Trains as a seated passenger knows them: where portions split, join or change their number, they run through."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from solver.model.days import Days
from solver.model.links import LinkKind
from solver.model.passengers import carries_passengers
from solver.model.runs import Run, Stop, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Train, TrainKey
from solver.text import handouts as words
from solver.text.message import value_phrase

_MOST_PARTS = 4
"""A feed may couple every train of a vehicle's day to the next, but nobody sits through all of them."""


class Part(NamedTuple):
    """A train from one of its stops to a later one, by their positions."""

    train: Train
    first: int
    last: int

    @property
    def nodes(self) -> list[str]:
        return [call.node for call in self.train.calls[self.first : self.last + 1]]


class SeatedWay(NamedTuple):
    parts: tuple[Part, ...]
    days: Days


class TrainStop(NamedTuple):
    """`leaves_as` is the train that goes on from here, or at the end the one that arrives."""

    stop: Stop
    arrival_s: int | None
    departure_s: int | None
    platform: str | None
    leaves_as: TrainKey


@dataclass(frozen=True, kw_only=True)
class ThroughTrain:
    """A train with the way by which its passengers came and go on, on the days on which that is the same."""

    run: Run
    repetition: int
    days: Days
    stops: tuple[TrainStop, ...]
    remarks: tuple[str, ...] = ()

    @property
    def way(self) -> tuple[str, ...]:
        return tuple(one.stop.node for one in self.stops)


class _Coupling(NamedTuple):
    """The part that arrives, from its train's start, and the one that leaves, to its train's end."""

    arriving: Part
    leaving: Part
    days: Days


def with_coupled(scenario: Scenario, runs: Collection[str]) -> Scenario:
    """Just these runs, and those that their passengers can stay seated into."""
    kept, pairs = set(runs), [{link.source.run, link.target.run} for link in scenario.links_of(LinkKind.COUPLING)]
    for _ in range(_MOST_PARTS - 1):
        kept = kept.union(*(pair for pair in pairs if pair & kept))
    return scenario.only(kept)


class Couplings:
    """Which of these trains hand their passengers to which."""

    def __init__(self, scenario: Scenario, trains: Iterable[Train]) -> None:
        self._scenario = scenario
        self._onward: dict[TrainKey, list[_Coupling]] = defaultdict(list)
        self._earlier: dict[TrainKey, list[_Coupling]] = defaultdict(list)
        by_key = {train.key: train for train in trains}
        for link in scenario.links_of(LinkKind.COUPLING):
            source, target = scenario.runs[link.source.run], scenario.runs[link.target.run]
            for i, j, _ in scenario.occurrences(link) if all(map(carries_passengers, (source, target))) else ():
                if (source.id, i) in by_key and (target.id, j) in by_key:
                    coupling = _Coupling(
                        Part(by_key[source.id, i], 0, stop_of_event(link.source.event)),
                        Part(by_key[target.id, j], stop_of_event(link.target.event), len(target.stops) - 1),
                        source.days(i) & target.days(j),
                    )
                    self._onward[source.id, i].append(coupling)
                    self._earlier[target.id, j].append(coupling)

    def ways_on(self, way: SeatedWay, *, by_splits: bool) -> Iterator[SeatedWay]:
        """Each end that it leads to. Unless `by_splits`, it stays with its train for as long as that goes on."""
        *before, part = way.parts
        alone = way.days
        for arriving, leaving, days in self._onward.get(part.train.key, ()):
            at_end = arriving.last == part.last
            parts = (*before, part._replace(last=arriving.last), leaving)
            if (at_end or by_splits) and arriving.last > part.first and way.days & days and _is_worth_sitting(parts):
                yield from self.ways_on(SeatedWay(parts, way.days & days), by_splits=by_splits)
                alone = alone.without(days) if at_end else alone
        if alone:
            yield way._replace(days=alone)

    def _ways_here(self, way: SeatedWay) -> Iterator[SeatedWay]:
        alone = way.days
        for arriving, leaving, days in self._earlier.get(way.parts[0].train.key, ()):
            if leaving.first == 0 and way.days & days and _is_worth_sitting(parts := (arriving, *way.parts)):
                yield from self._ways_here(SeatedWay(parts, way.days & days))
                alone = alone.without(days)
        if alone:
            yield way._replace(days=alone)

    def through(self, train: Train, days: Days) -> Iterator[ThroughTrain]:
        """Usually one, and none if the train runs on none of these days."""
        run = self._scenario.runs[train.run]
        own = SeatedWay((Part(train, 0, len(train.calls) - 1),), run.days(train.repetition) & days)
        for start in self._ways_here(own):
            for way in self.ways_on(start, by_splits=False):
                remarks = tuple(dict.fromkeys(self._remarks(way)))
                stops = self._stops(way.parts)
                yield ThroughTrain(run=run, repetition=train.repetition, days=way.days, stops=stops, remarks=remarks)

    def _stops(self, parts: Sequence[Part]) -> tuple[TrainStop, ...]:
        stops: list[TrainStop] = []
        for train, first, last in parts:
            planned = self._scenario.runs[train.run].stops
            own = [
                TrainStop(planned[at], *train.calls[at][1:], train.platform_at(at), train.key)
                for at in range(first, last + 1)
            ]
            if stops:
                came, leaves = stops.pop(), own[0]
                # Rounded to public minutes, the one may seem to arrive after the other has left.
                arrival_s = min(came.arrival_s or 0, leaves.departure_s or 0)
                own[0] = leaves._replace(arrival_s=arrival_s, stop=replace(leaves.stop, set_down=came.stop.set_down))
            stops += own
        return tuple(stops)

    def _remarks(self, way: SeatedWay) -> Iterator[str]:
        for before, after in pairwise(way.parts):
            station = self._name(after.train, after.first)
            lines = [self._scenario.runs[part.train.run].line for part in (before, after)]
            if before.last < len(before.train.calls) - 1:
                yield words.PORTION_UNTIL(station=station, destination=self._name(before.train, -1))
            elif after.first > 0:
                yield words.PORTION_FROM(station=station, origin=self._name(after.train, 0))
            elif all(lines) and lines[0] != lines[1]:
                yield words.CHANGES_LINE(before=lines[0], station=station, after=lines[1])
        own, start, end = {part.train.key for part in way.parts}, way.parts[0], way.parts[-1]
        for part in way.parts:
            train, first, last = part
            for arriving, leaving, days in self._onward.get(train.key, ()):
                if first < arriving.last <= last - (part is end) and leaving.train.key not in own:
                    facts = {"station": self._name(train, arriving.last), "destination": self._name(leaving.train, -1)}
                    yield from _on(days, way.days, words.SPLITS(**facts))
            for arriving, leaving, days in self._earlier.get(train.key, ()):
                if first + (part is start) <= leaving.first < last and arriving.train.key not in own:
                    facts = {"station": self._name(train, leaving.first), "origin": self._name(arriving.train, 0)}
                    yield from _on(days, way.days, words.IS_JOINED(**facts))

    def _name(self, train: Train, stop: int) -> str:
        return self._scenario.nodes[train.calls[stop].node].name


def _is_worth_sitting(parts: Sequence[Part]) -> bool:
    """Not where the train goes back to where it has been, as at a terminus or round a ring."""
    ways = [part.nodes for part in parts]
    turns_back = any(other[-1] in one or one[0] in other[1:] for one, other in pairwise(ways))
    return len(parts) <= _MOST_PARTS and not turns_back


def _on(days: Days, running: Days, remark: str) -> Iterator[str]:
    if shared := days & running:
        yield (
            remark
            if shared == running
            else words.ON_DAYS(days=value_phrase(shared.describe(fully=True)), remark=remark)
        )
