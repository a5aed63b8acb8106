"""Finds trips that are one train: duplicates, and portions that run coupled for a part of their way.

Publishers list each portion over the whole way. Only one of them keeps the shared track here, and the other
begins where it is split off or ends where it joins.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from solver.formats.inference.published import StopMarks, TimedCall, TimedTrain
from solver.formats.reading import ImportReport
from solver.model.clock import short_clock
from solver.model.scenario import Access

_CERTAIN_HOPS = 3
"""Trains on a four-track line may keep the same minutes for a hop or two, but hardly for more."""
_COUPLING_S = 180
"""The least time that one of two portions stands in a station where they split or join."""
_MOST_CARRIERS = 8
"""Of the trains that leave one station in the same second, so many are compared."""


class _Train:
    """With its visits at their times of day."""

    def __init__(self, timed: TimedTrain) -> None:
        self.timed = timed
        self.visits = [visit.shifted(timed.start_s) for visit in timed.visits]
        self.given = [index for index, visit in enumerate(self.visits) if not visit.estimated]

    def part(self, first: int, last: int) -> TimedTrain:
        start, *between, end = self.visits[first : last + 1]
        visits = (start._replace(arrival_s=start.departure_s), *between, end._replace(departure_s=end.arrival_s))
        pattern = tuple(visit.shifted(-start.departure_s) for visit in visits)
        return self.timed._replace(visits=pattern, start_s=start.departure_s)


class _Shared(NamedTuple):
    """A portion's visits `first` to `last` are the carrier's visits `start` to `end`."""

    first: int
    last: int
    carrier: _Train
    start: int
    end: int


def merge_portions(trains: Iterable[TimedTrain], report: ImportReport) -> Iterator[TimedTrain]:
    railway = []
    for train in _distinct(trains, report):
        # Trams, and trains that are given only by their frequency, share their minutes by chance.
        if train.service.mode == "rail" and not train.service.by_frequency:
            railway.append(train)
        else:
            yield train
    carriers = [_Train(train) for train in sorted(railway, key=lambda train: -len(train.visits))]
    # The longer trip carries the shorter one, unless it lists fewer of their common stops: the second pass finds those.
    for kept in _cut(_cut(carriers, report)[::-1], report)[::-1]:
        yield kept.part(0, len(kept.visits) - 1)


def _distinct(trains: Iterable[TimedTrain], report: ImportReport) -> Iterable[TimedTrain]:
    distinct: dict[object, TimedTrain] = {}
    for train in trains:
        if (first := distinct.setdefault((train.service, train.visits, train.start_s), train)) is not train:
            _report_duplicate(train, first, report)
    return distinct.values()


def _cut(trains: Iterable[_Train], report: ImportReport) -> list[_Train]:
    """Each train without the stretches that an earlier one runs."""
    kept: list[_Train] = []
    leaving: dict[tuple[str, int], list[tuple[_Train, int]]] = defaultdict(list)
    for train in trains:
        shared = list(_coupled_stretches(train, leaving))
        ends = [0, *(index for one in shared for index in (one.first, one.last)), len(train.visits) - 1]
        own = [(first, last) for first, last in zip(ends[::2], ends[1::2], strict=True) if first < last]
        for one in shared:
            _hand_over_stops(train, one)
            if own:
                _report_portion(train, one, report)
            else:
                _report_duplicate(train.timed, one.carrier.timed, report)
        for part in [_Train(train.part(*span)) for span in own] if shared else [train]:
            kept.append(part)
            for index in part.given[:-1]:
                leaving[part.visits[index].node, part.visits[index].departure_s].append((part, index))
    return kept


def _coupled_stretches(train: _Train, leaving: dict[tuple[str, int], list[tuple[_Train, int]]]) -> Iterator[_Shared]:
    hops: list[_Shared | None] = []
    for first, last in pairwise(train.given):
        others = leaving.get((train.visits[first].node, train.visits[first].departure_s), [])[:_MOST_CARRIERS]
        found = [hop for other in others if (hop := _same_hop(train, first, last, *other))]
        so_far = hops[-1].carrier if hops and hops[-1] else None
        hops.append(max(found, key=lambda hop: hop.carrier is so_far, default=None))
    for _, group in groupby(hops, key=lambda hop: hop and hop.carrier):
        if row := [hop for hop in group if hop]:
            stretch = row[0]._replace(last=row[-1].last, end=row[-1].end)
            if len(row) >= _CERTAIN_HOPS or _has_time_to_couple(train, stretch):
                yield stretch


def _same_hop(train: _Train, first: int, last: int, carrier: _Train, start: int) -> _Shared | None:
    """The carrier may call at stations in between, which the portion's trip does not list."""
    if train.timed.service.days.without(carrier.timed.service.days):
        return None
    goal = train.visits[last]
    for end in range(start + 1, len(carrier.visits)):
        visit = carrier.visits[end]
        if visit.arrival_s > goal.arrival_s:
            break
        if (visit.node, visit.arrival_s, visit.estimated) == (goal.node, goal.arrival_s, False):
            between = {one.node for one in carrier.visits[start:end]}
            same_way = all(one.node in between for one in train.visits[first:last])
            return _Shared(first, last, carrier, start, end) if same_way else None
    return None


def _has_time_to_couple(train: _Train, shared: _Shared) -> bool:
    """At both ends of the stretch, one of the trains begins or ends, or stands long enough."""
    ours, theirs = train.visits, shared.carrier.visits
    joins = 0 in (shared.first, shared.start) or _stands(ours[shared.first], theirs[shared.start])
    one_ends = shared.last == len(ours) - 1 or shared.end == len(theirs) - 1
    return joins and (one_ends or _stands(ours[shared.last], theirs[shared.end]))


def _stands(*visits: TimedCall) -> bool:
    return any(visit.departure_s - visit.arrival_s >= _COUPLING_S for visit in visits)


def _hand_over_stops(train: _Train, shared: _Shared) -> None:
    """The coupled train takes passengers wherever either portion does."""
    stops = {visit.node: visit.marks for visit in train.visits[shared.first : shared.last + 1] if visit.boarding}
    visits = shared.carrier.visits
    for index in range(shared.start, shared.end + 1):
        if (marks := stops.get((visit := visits[index]).node)) is not None:
            visits[index] = visit._replace(boarding=True, marks=_freer(visit.marks, marks) if visit.boarding else marks)


def _freer(ours: StopMarks, theirs: StopMarks) -> StopMarks:
    def either(one: Access, other: Access) -> Access:
        return other if one is Access.NO or other is Access.YES else one

    return ours._replace(pick_up=either(ours.pick_up, theirs.pick_up), set_down=either(ours.set_down, theirs.set_down))


def _report_portion(train: _Train, shared: _Shared, report: ImportReport) -> None:
    start, end = train.visits[shared.first], train.visits[shared.last]
    report.changed(
        "Coupled portions are one train on the track that they share. They are not linked where they split or join, "
        "so a new timetable may part them",
        f"{_name(train.timed)} runs in {_name(shared.carrier.timed)} "
        f"from {start.node} {short_clock(start.departure_s)} to {end.node}",
    )


def _report_duplicate(train: TimedTrain, kept: TimedTrain, report: ImportReport) -> None:
    report.left_out(
        "Trips that repeat another train, or run coupled to it all their way", f"{_name(train)} runs in {_name(kept)}"
    )


def _name(train: TimedTrain) -> str:
    return f"{train.service.line or ''} {train.number}".strip() if train.number else train.label
