"""Closures that leave the line open: with one track, or at a lower speed.

They bind only the trains that they catch. So each rule can also be kept by passing before or after the closure.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engine.columns import each_row, ints
from solver.engine.events import origin_numbers
from solver.engine.projection.alternatives import CLOCK, Alternatives, Choice, Point, Side, Way
from solver.engine.projection.closures import Catch, catches
from solver.engine.projection.encounters import overlaps
from solver.engine.projection.legs import Legs
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.days import Days
from solver.model.errors import BadInputError
from solver.model.network import Closure
from solver.model.rules import Rule

_Ways = dict[Way, int]


class _Passage(NamedTuple):
    """A train on a leg, on the clock of one closure's day."""

    side: Side
    step: int
    """The step of its run that the choice is about."""
    leg: int
    shift_s: int

    @property
    def enters(self) -> Point:
        return Point(self.side, self.leg - self.step)

    @property
    def leaves(self) -> Point:
        return Point(self.side, self.leg + 1 - self.step)


def find_restrictions(legs: Legs, slots: Slots) -> Alternatives:
    found: dict[tuple[int, int, frozenset[Way]], Choice] = {}
    for choice in _Restrictions(legs, slots).choices():
        # The trains of a run that are sure to be caught all give the same choice.
        found.setdefault((choice.a, choice.b, frozenset(choice.ways)), choice)
        if len(found) > limits.WORKS_ENCOUNTERS:
            cause = f"more than the limit of {limits.WORKS_ENCOUNTERS:,} pairs of trains could meet at its works"
            raise BadInputError.at("scenario", f"{cause}; narrow the widest slots")
    return Alternatives.of(found.values())


class _Restrictions:
    def __init__(self, legs: Legs, slots: Slots) -> None:
        self.legs, self.slots, self.closures = legs, slots, legs.events.scenario.closures
        self.sections = list(legs.events.scenario.sections.values())
        self.one_track: dict[str, list[int]] = defaultdict(list)
        for index, closure in enumerate(self.closures):
            if closure.tracks == 1:
                self.one_track[closure.section].append(index)

    def choices(self) -> Iterator[Choice]:
        def restricts(closure: Closure) -> bool:
            return closure.tracks == 1 or (closure.tracks > 0 and closure.slower_s > 0)

        for index, caught in catches(self.legs.events, self.slots, restricts):
            if self.closures[index].slower_s:
                yield from (self._slow(index, catch) for catch in caught)
            if self.closures[index].tracks == 1:
                for one, other in self._opposing(index, caught):
                    yield self._one_after_the_other(index, one, other)
                    yield from self._without_loop(index, one, other)
                    yield from self._without_loop(index, other, one)

    def _slow(self, index: int, catch: Catch) -> Choice:
        train = _Passage(Side.A, catch.leg, catch.leg, catch.shift_s)
        least_s = int(self.legs.events.step_low[catch.leg + 1]) + self.closures[index].slower_s
        slowly = {Way(train.enters, train.leaves, least_s): origin_numbers(Rule.SLOW_ORDER, index)}
        return Choice(catch.leg, catch.leg, slowly | self._outside(index, train))

    def _opposing(self, index: int, caught: list[Catch]) -> Iterator[tuple[Catch, Catch]]:
        """The pairs that can come near each other on the section, or at a node without a loop at its ends."""
        legs, slots = self.legs, self.slots
        leg, shift = ints(catch.leg for catch in caught), ints(catch.shift_s for catch in caught)
        start = slots.earliest[leg - 2 * (legs.no_loop[leg] & ~legs.is_first[leg])] + shift
        end = slots.latest[leg + 1 + 2 * (legs.no_loop[leg + 1] & ~legs.is_last[leg])] + shift + self._margin_s(index)
        for i, j in overlaps(np.zeros_like(leg), start, end):
            opposes = legs.node[leg[i]] != legs.node[leg[j]]
            for one, other in (sorted((caught[m], caught[n])) for m, n in each_row((i[opposes], j[opposes]))):
                if one.train != other.train and one.days & other.days:
                    yield one, other

    def _one_after_the_other(self, index: int, one: Catch, other: Catch) -> Choice:
        a, b = _Passage(Side.A, one.leg, one.leg, one.shift_s), _Passage(Side.B, other.leg, other.leg, other.shift_s)
        in_turn = [_after(a, b, self._margin_s(index)), _after(b, a, self._margin_s(index))]
        ways = dict.fromkeys(in_turn, origin_numbers(Rule.ONE_TRACK_LEFT, index))
        return Choice(a.step, b.step, ways | self._outside(index, a, b))

    def _without_loop(self, index: int, towards: Catch, away: Catch) -> Iterator[Choice]:
        """One train runs towards a node on the closure's section, and the other comes from there."""
        legs, onward, before = self.legs, towards.leg + 2, away.leg - 2
        if not legs.no_loop[towards.leg + 1] or legs.is_last[towards.leg] or legs.is_first[away.leg]:
            return
        if legs.section[onward] != legs.section[before]:
            return
        # The choice is about the two dwells at the node.
        a_here = _Passage(Side.A, towards.leg + 1, towards.leg, towards.shift_s)
        b_here = _Passage(Side.B, away.leg - 1, away.leg, away.shift_s)
        a_beyond, b_beyond = a_here._replace(leg=onward), b_here._replace(leg=before)
        in_turn = [_after(a_beyond, b_beyond, 0), _after(b_here, a_here, 0)]
        ways = dict.fromkeys(in_turn, origin_numbers(Rule.ONE_TRACK_LEFT, index)) | self._outside(index, a_here, b_here)
        if legs.single_track[onward]:
            yield Choice(a_here.step, b_here.step, ways)
            return
        for other, day_s in self._closures_beyond(index, onward, towards.days & away.days):
            beyond = [train._replace(shift_s=train.shift_s - day_s) for train in (a_beyond, b_beyond)]
            if all(self._may_be_caught(other, train) for train in beyond):
                yield Choice(a_here.step, b_here.step, self._outside(other, *beyond) | ways)

    def _closures_beyond(self, index: int, leg: int, days: Days) -> Iterator[tuple[int, int]]:
        """Those that leave one track on the leg's section, each with how much later its day begins than `days` do."""
        for other in self.one_track.get(self.sections[self.legs.section[leg]].id, ()):
            theirs = self.closures[other].days
            seen = ((0, theirs), (-DAY_S, theirs.day_after()), (DAY_S, theirs.day_before()))
            if other >= index:  # The two closures find each other, and once is enough.
                yield from ((other, day_s) for day_s, as_seen in seen if as_seen & days)

    def _may_be_caught(self, index: int, train: _Passage) -> bool:
        closure, slots = self.closures[index], self.slots
        enter_s, leave_s = slots.earliest[train.leg] + train.shift_s, slots.latest[train.leg + 1] + train.shift_s
        return bool(leave_s > closure.start_s and enter_s < closure.end_s)

    def _outside(self, index: int, *trains: _Passage) -> _Ways:
        """The ways in which the slots let one of these trains escape the closure."""
        closure, ways = self.closures[index], []
        for train in trains:
            start_s, end_s = closure.start_s - train.shift_s, closure.end_s - train.shift_s
            if self.slots.earliest[train.leg + 1] <= start_s:
                ways.append(Way(train.leaves, CLOCK, -start_s))
            if self.slots.latest[train.leg] >= end_s:
                ways.append(Way(CLOCK, train.enters, end_s))
        return dict.fromkeys(ways, origin_numbers(Rule.WORKS_HOURS, index))

    def _margin_s(self, index: int) -> int:
        closure = self.closures[index]
        return closure.crossing_on(self.legs.events.scenario.sections[closure.section])


def _after(ahead: _Passage, behind: _Passage, margin_s: int) -> Way:
    return Way(ahead.leaves, behind.enters, margin_s + ahead.shift_s - behind.shift_s, margin_s)
