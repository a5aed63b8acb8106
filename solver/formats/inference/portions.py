"""Finds trips that are one train: duplicates, and portions that run coupled for a part of their way.

Publishers list each portion over the whole way. Only one of them keeps the shared track here, and the other
begins where it is split off or ends where it joins. A coupling ties them there.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from solver.formats.inference.duplicates import distinct_trains, with_duplicate
from solver.formats.inference.published import Handover, Sequel, StopMarks, TimedCall, TimedTrain
from solver.formats.reading import ImportReport
from solver.model.clock import short_clock
from solver.model.links import LinkKind
from solver.model.runs import Access
from solver.text.message import phrase

_CERTAIN_HOPS = 3
"""Trains on a four-track line may keep the same minutes for a hop or two, but hardly for more."""
_COUPLING_S = 180
"""The least time that one of two portions stands in a station where they split or join."""
_MOST_CARRIERS = 64
"""Of the trains that leave one station in the same second on any date, so many are compared."""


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


_Leaving = dict[tuple[str, int], list[tuple[_Train, int]]]
"""The trains that leave a station at a time, each with the position of that visit."""


class _Shared(NamedTuple):
    """A portion's visits `first` to `last` are the carrier's visits `start` to `end`."""

    first: int
    last: int
    carrier: _Train
    start: int
    end: int


def merge_portions(trains: Iterable[TimedTrain], report: ImportReport) -> tuple[list[TimedTrain], list[Handover]]:
    """Also gives the places where portions split or join."""
    railway, others, couplings = list[TimedTrain](), list[TimedTrain](), list[Handover]()
    for train in distinct_trains(trains, report):
        # Trams, and trains that are given only by their frequency, share their minutes by chance.
        (railway if train.service.mode == "rail" and not train.service.by_frequency else others).append(train)
    carriers = [_Train(train) for train in sorted(railway, key=lambda train: -len(train.visits))]
    # The longer trip carries the shorter one, unless it lists fewer of their common stops: the second pass finds those.
    kept = _cut(_cut(carriers, couplings, report)[::-1], couplings, report)[::-1]
    # A portion that has different carriers on different dates was cut once for each.
    return others + distinct_trains((train.part(0, len(train.visits) - 1) for train in kept), report), couplings


def _cut(trains: Iterable[_Train], couplings: list[Handover], report: ImportReport) -> list[_Train]:
    """Each train without the stretches that an earlier one runs."""
    kept: list[_Train] = []
    leaving: _Leaving = defaultdict(list)
    for whole in trains:
        for train, shared in _by_carriers(whole, leaving):
            for part in _own_parts(train, shared, couplings, report) if shared else [train]:
                kept.append(part)
                for index in part.given[:-1]:
                    leaving[part.visits[index].node, part.visits[index].departure_s].append((part, index))
    return kept


def _by_carriers(train: _Train, leaving: _Leaving) -> list[tuple[_Train, list[_Shared]]]:
    """The train with the stretches that it shares; once for each set of dates on which those are the same."""
    days = train.timed.service.days
    if days.calendar.is_dated:
        theirs = {other.timed.service.days for first in train.given[:-1] for other, _ in _beside(train, first, leaving)}
        if len(groups := [alike for alike in days.calendar.groups([days, *theirs]) if alike & days]) > 1:
            parts = [_Train(train.part(0, len(train.visits) - 1).on(alike)) for alike in groups]
            found = [(part, list(_coupled_stretches(part, leaving))) for part in parts]
            return found if any(shared for _, shared in found) else [(train, [])]
    return [(train, list(_coupled_stretches(train, leaving)))]


def _beside(train: _Train, index: int, leaving: _Leaving) -> Iterator[tuple[_Train, int]]:
    """The trains that leave a station in the same second as this one, on one of its days."""
    others = leaving.get((train.visits[index].node, train.visits[index].departure_s), [])[:_MOST_CARRIERS]
    return (other for other in others if other[0].timed.service.days & train.timed.service.days)


def _own_parts(train: _Train, shared: list[_Shared], couplings: list[Handover], report: ImportReport) -> list[_Train]:
    ends = [0, *(index for one in shared for index in (one.first, one.last)), len(train.visits) - 1]
    own = [(first, last) for first, last in zip(ends[::2], ends[1::2], strict=True) if first < last]
    for one in shared:
        _hand_over_stops(train, one)
        carried = train.part(one.first, one.last)
        if own:
            _report_portion(train, one, report)
            one.carrier.timed = one.carrier.timed.carrying(carried)
        else:
            one.carrier.timed = with_duplicate(one.carrier.timed, carried, report)
    sequel = Sequel(LinkKind.COUPLING, train.timed.label, train.timed.label, train.timed.service.days)
    couplings += [Handover(sequel, *train.visits[index][:3]) for index in sorted(set(ends))[1:-1]]
    return [_Train(train.part(*span)) for span in own]


def _coupled_stretches(train: _Train, leaving: _Leaving) -> Iterator[_Shared]:
    hops: list[_Shared | None] = []
    for first, last in pairwise(train.given):
        found = [hop for other in _beside(train, first, leaving) if (hop := _same_hop(train, first, last, *other))]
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
        phrase("Coupled portions are one train on the track that they share"),
        phrase(
            "{train} runs in {carrier} from {start} {time} to {end}",
            train=train.timed.name,
            carrier=shared.carrier.timed.name,
            start=start.node,
            time=short_clock(start.departure_s),
            end=end.node,
        ),
        trip=train.timed.label,
    )
