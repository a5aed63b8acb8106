"""Departure boards as plain data: what a passenger can board at a station, by time."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.analysis.handouts.footnotes import stop_marks
from solver.analysis.handouts.through_trains import Couplings, Part, SeatedWay
from solver.analysis.handouts.variants import MOST_SHIFT_S, Candidate, Differences, fold
from solver.model.days import Day, Days
from solver.model.passengers import passed_ends, passenger_stops
from solver.model.scenario import Scenario
from solver.model.timetable import Train, TrainKey
from solver.text import handouts as words
from solver.text.words import time_of_day

_MAIN_STOPS = 3


class Reached(NamedTuple):
    node: str
    name: str
    arrival_s: int


class Portion(NamedTuple):
    """Where one can get off, up to the destination."""

    stops: tuple[Reached, ...]
    via: tuple[Reached, ...]
    """The busiest stations on the way, in the order in which the train reaches them."""
    marks: Mapping[str, str]
    """By node, the `StopMark` letters of the stops that have any."""

    @property
    def destination(self) -> Reached:
        return self.stops[-1]

    def arrival_text(self, stop: Reached) -> str:
        return time_of_day(stop.arrival_s) + self.marks.get(stop.node, "")


@dataclass(frozen=True, kw_only=True, slots=True)
class Departure:
    time_s: int
    """Counts on past 24:00, on the service days `days`."""
    run: str
    repetition: int
    line: str
    number: int | str | None
    days: Days
    portions: tuple[Portion, ...]
    """More than one where the train splits on its way."""
    platform: str | None = None
    marks: str = ""
    remarks: tuple[str, ...] = ()

    @property
    def destination(self) -> Reached:
        return self.portions[0].destination

    @property
    def via(self) -> tuple[Reached, ...]:
        return self.portions[0].via

    @property
    def shown_marks(self) -> str:
        """Its own, and those of the stops that a board names."""
        named = ((portion, stop) for portion in self.portions for stop in (*portion.via, portion.destination))
        return self.marks + "".join(portion.marks.get(stop.node, "") for portion, stop in named)


def departure_boards(
    scenario: Scenario,
    trains: Iterable[Train],
    day: Day | None = None,
    node: str | None = None,
    *,
    runs: Collection[str] | None = None,
) -> dict[str, list[Departure]]:
    """By node, for one service day or for all; only `node`'s if given. A train is listed where it picks up.

    With `runs`, only their trains are. The others are needed where portions run through.
    """
    trains, days = list(trains), scenario.calendar.chosen(day)
    lister = _Lister(scenario, trains)
    boards: dict[str, list[Departure]] = defaultdict(list)
    for train in trains:
        run = scenario.runs[train.run]
        if (runs is None or run.id in runs) and (running := run.days(train.repetition) & days):
            for at in passenger_stops(run):
                if node in (None, run.stops[at].node) and run.stops[at].picks_up and at < len(run.stops) - 1:
                    boards[run.stops[at].node] += lister.departures(train, at, running)
    return {at: _folded(sorted(board, key=lambda one: (one.time_s, one.line))) for at, board in boards.items() if board}


class _Arrival(NamedTuple):
    reached: Reached
    sets_down: bool
    marks: str


class _Lister:
    def __init__(self, scenario: Scenario, trains: Sequence[Train]) -> None:
        self._scenario, self._couplings = scenario, Couplings(scenario, trains)
        self._by_train: dict[TrainKey, list[_Arrival]] = {}
        self._calls: Counter[str] = Counter()
        for run in scenario.runs.values():
            for index in passenger_stops(run):
                self._calls[run.stops[index].node] += sum(map(len, run.train_days))

    def departures(self, train: Train, at: int, days: Days) -> Iterator[Departure]:
        """One, unless the train's portions differ by day."""
        run, own = self._scenario.runs[train.run], SeatedWay((Part(train, at, len(train.calls) - 1),), days)
        ways = sorted(self._couplings.ways_on(own, by_splits=True), key=lambda way: len(way.parts))
        groups = [days] if len(ways) == 1 else self._scenario.calendar.groups(way.days for way in ways)
        last = self._scenario.nodes[run.stops[-1].node].name
        passes = [words.PASSES_BORDER(station=last) for end in passed_ends(run, self._calls) if end]
        for group in groups:
            portions, splits = self._portions([way for way in ways if way.days & group])
            if portions:
                yield Departure(
                    time_s=train.calls[at].departure_s or 0,
                    run=run.id,
                    repetition=train.repetition,
                    line=run.line or run.id,
                    number=run.number(train.repetition),
                    days=group,
                    portions=tuple(portions),
                    platform=train.platform_at(at),
                    marks=stop_marks(run.stops[at], is_end=True),
                    remarks=(*([words.SPLITS_AHEAD(stations=splits)] if splits else ()), *passes),
                )

    def _portions(self, ways: Sequence[SeatedWay]) -> tuple[list[Portion], list[str]]:
        """Also where they part. A later portion names only the main stops that it has to itself."""
        portions: list[Portion] = []
        splits: dict[str, None] = {}
        ahead = [[one for part in way.parts for one in self._arrivals(part)] for way in ways]
        for arrivals in ahead:
            reached = tuple(one.reached for one in arrivals if one.sets_down)
            shared = {stop for portion in portions for stop in portion.stops}
            if not (own := [stop for stop in reached if stop not in shared]):
                continue
            if portions and (together := [one for one in arrivals if one in ahead[0]]):
                splits[together[-1].reached.name] = None
            busiest = sorted(own[:-1], key=lambda stop: -self._calls[stop.node])[:_MAIN_STOPS]
            marks = {one.reached.node: one.marks for one in arrivals if one.marks}
            portions.append(Portion(reached, tuple(stop for stop in own if stop in busiest), marks))
        return portions, list(splits)

    def _arrivals(self, part: Part) -> list[_Arrival]:
        train, nodes = part.train, self._scenario.nodes
        if train.key not in self._by_train:
            run = self._scenario.runs[train.run]
            passed = passed_ends(run, self._calls)
            self._by_train[train.key] = [
                _Arrival(
                    Reached(call.node, nodes[call.node].name, call.arrival_s or 0),
                    stop.sets_down or at in passed,
                    stop_marks(stop, is_end=True),
                )
                for at, (stop, call) in enumerate(zip(run.stops, train.calls, strict=True))
            ]
        return self._by_train[train.key][part.first + 1 : part.last + 1]


def _folded(board: Sequence[Departure]) -> list[Departure]:
    candidates = [Candidate(one.line, one.time_s, one.days) for one in board]
    return [
        replace(usual, days=one.days, remarks=(*usual.remarks, *one.remarks)) if one.days != usual.days else usual
        for one in fold(candidates, lambda usual, other: _differences(board[usual], board[other]))
        for usual in [board[one.position]]
    ]


def _differences(usual: Departure, other: Departure) -> Differences | None:
    """None where they are rather two trains than one, as when they go opposite ways."""
    theirs = {stop.node: stop for portion in other.portions for stop in portion.stops}
    shown = [stop for portion in usual.portions for stop in (*portion.via, portion.destination)]
    shifts_s = [abs(theirs[stop.node].arrival_s - stop.arrival_s) for stop in shown if stop.node in theirs]
    shares_way = any(stop.node in theirs for stop in usual.portions[0].stops)
    if not shares_way or max(shifts_s, default=0) > MOST_SHIFT_S or usual.marks != other.marks:
        return None
    found: list[str] = []
    if shift_s := other.time_s - usual.time_s:
        found.append(words.LEAVES[shift_s > 0](shift=abs(shift_s)))
    if other.platform and usual.platform not in (None, other.platform):
        found.append(words.OTHER_PLATFORM(platform=other.platform))
    ends = [[portion.destination.name for portion in one.portions] for one in (usual, other)]
    if ends[0] != ends[1]:
        is_cut_short = len(ends[1]) == 1 and other.destination.node in (stop.node for stop in usual.portions[0].stops)
        found.append(words.ENDS_AT(station=ends[1][0]) if is_cut_short else words.GOES_TO(stations=ends[1]))
        last_s = other.destination.arrival_s
        shown = [stop for stop in shown if not is_cut_short or stop.arrival_s < last_s]
    if skipped := [stop.name for stop in shown if stop.node not in theirs]:
        found.append(words.SKIPS(stations=skipped))
    if any(shifts_s):
        found.append(words.ARRIVALS_DIFFER(shift=max(shifts_s)))
    return Differences(tuple(found), are_minor=not found or (not shift_s and usual.number == other.number is not None))
