"""How often a link holds for those who use it.

The solver drops an occurrence as soon as one of its trains is omitted. But that train may have become a run of its
own, because it was moved by hand or because a feed gives it another route. It is then a *stand-in*: a train of the same
line, through the same section, at about that time.
"""

from bisect import bisect
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from solver.model.days import NO_DAYS, Days, union
from solver.model.links import End, Link, LinkKind
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times

_IN_ITS_PLACE_S = 10 * 60
_SAME_PATH_S = 3 * 60


class Holding(NamedTuple):
    """One occurrence of a link, by the two repetitions that it names."""

    source: int
    target: int
    days: Days
    """Those on which it holds, with its own trains or with stand-ins."""
    lapsed: bool = False
    """A train runs on no day, and no stand-in keeps the link."""
    replaced: bool = False
    """It has lapsed although another train runs in the place of each missing one."""
    thinned: bool = False
    """It has lapsed because a line runs less often in those hours, so no train is really missing."""


class _Call(NamedTuple):
    run: str
    event: int
    repetition: int


def holdings(scenario: Scenario, link: Link, times: Times | None) -> list[Holding]:
    """Without `times`, a stand-in counts only where it has a link of its own."""
    source, target = scenario.runs[link.source.run], scenario.runs[link.target.run]
    occurrences = list(scenario.occurrences(link))
    stand_ins = _StandIns(scenario, link, times or {}) if any(one.lapsed for one in occurrences) else None
    return [
        stand_ins.holding(i, j) if stand_ins and lapsed else Holding(i, j, source.days(i) & target.days(j))
        for i, j, lapsed in occurrences
    ]


def replaced_trains(scenario: Scenario, run: Run, times: Times) -> set[int]:
    """The omitted repetitions that are not really cancelled: they were moved by hand, or take another route."""
    omitted, replaced = set(range(1, run.repeat + 1)) - set(run.repetitions), set[int]()
    own_legs = {leg: 2 * index for index, leg in enumerate(pairwise(run.way))}
    for other in _others_of_line(scenario, run) if omitted else ():
        shared = ((own_legs[leg], 2 * index) for index, leg in enumerate(pairwise(other.way)) if leg in own_legs)
        if events := next(shared, None):
            reach_s = run.every_s // 2 if other.repeat == 1 and other.way == run.way else _SAME_PATH_S
            offset_s = times[other.id][events[1]] - times[run.id][events[0]]
            for n, m in product(omitted, other.repetitions):
                if abs(offset_s + other.shift_s(m) - run.shift_s(n)) < reach_s:
                    replaced.add(n)
    return replaced


class _StandIns:
    def __init__(self, scenario: Scenario, link: Link, times: Times) -> None:
        self.runs, self.link, self.times = scenario.runs, link, times
        self.alike = {end: list(_calls_like(scenario, end)) for end in (link.source, link.target)}
        self.linked = {
            (_Call(other.source.run, other.source.event, i), _Call(other.target.run, other.target.event, j))
            for other in scenario.links
            if (other.kind, other.source.node, other.target.node) == (link.kind, link.source.node, link.target.node)
            for i, j, _ in scenario.occurrences(other)
        }

    def holding(self, i: int, j: int) -> Holding:
        ends = (self.link.source, i), (self.link.target, j)
        reach_s = max(self.runs[end.run].every_s for end, _ in ends)
        pairs = product(*(self._trains_for(end, n, reach_s) for end, n in ends))
        kept = [self._days(first) & self._days(second) for first, second in pairs if self._keep_link(first, second)]
        if kept:
            return Holding(i, j, union(kept))
        is_timed = all(end.run in self.times for end, _ in ends)
        replaced = is_timed and all(self._trains_for(end, n, _IN_ITS_PLACE_S) for end, n in ends)
        thinned = all(self.runs[end.run].days(n) or _is_thinned_out(self.runs[end.run], n) for end, n in ends)
        return Holding(i, j, NO_DAYS, lapsed=True, replaced=replaced, thinned=thinned and not replaced)

    def _trains_for(self, end: End, repetition: int, reach_s: int) -> list[_Call]:
        own = _Call(end.run, end.event, repetition)
        if self._days(own):
            return [own]
        return [call for call in self.alike[end] if abs(self._gap_s(own, call) or 0) < reach_s]

    def _keep_link(self, first: _Call, second: _Call) -> bool:
        """Passengers change wherever the times allow it. Other links must be stated."""
        if (first, second) in self.linked:
            return True
        gap_s = self._gap_s(first, second) if self.link.kind is LinkKind.CONNECTION else None
        return gap_s is not None and self.link.gap.low <= gap_s <= self.link.gap.high

    def _days(self, call: _Call) -> Days:
        return self.runs[call.run].days(call.repetition)

    def _gap_s(self, first: _Call, second: _Call) -> int | None:
        if first.run not in self.times or second.run not in self.times:
            return None
        first_s, second_s = (self.times[run][event] + self.runs[run].shift_s(n) for run, event, n in (first, second))
        return second_s - first_s


def _is_thinned_out(run: Run, repetition: int) -> bool:
    """Whether the gap in which this omitted train lies is followed or preceded by one of the same length."""
    gaps = [after - before for before, after in pairwise(run.repetitions)]
    own = bisect(run.repetitions, repetition) - 1
    return 0 <= own < len(gaps) and gaps[own] in (*gaps[max(own - 1, 0) : own], *gaps[own + 1 : own + 2])


def _calls_like(scenario: Scenario, end: End) -> Iterator[_Call]:
    """The trains of the line's other runs that arrive, or depart, by the same leg."""
    own = scenario.runs[end.run]
    for run in _others_of_line(scenario, own):
        for event in range(end.event % 2, run.event_count, 2):
            if _leg(run, event) == _leg(own, end.event):
                yield from (_Call(run.id, event, n) for n in run.repetitions)


def _others_of_line(scenario: Scenario, own: Run) -> Iterator[Run]:
    return (run for run in scenario.runs.values() if run is not own and (run.line or run.id) == (own.line or own.id))


def _leg(run: Run, event: int) -> tuple[str, str]:
    return run.stops[event // 2].node, run.stops[event // 2 + 1].node
