"""Proposes timetables that keep every rule, by letting the ordinary search move runs towards new aims.

Every event has a wish, its *anchor*. It holds the event where it is, the more firmly the more passengers get on or off
there. A move shifts the anchors of a few runs, and the search brings those as near as the rules allow, pushing others.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints, ints, offsets
from solver.engine.events import Events
from solver.engine.monitor import Monitor
from solver.engine.passengers import aims
from solver.engine.passengers.aims import Frame, Pulls
from solver.engine.passengers.routing.router import Router
from solver.engine.passengers.usage import Usage
from solver.engine.projection.costs import wishes_of
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import ColumnKind
from solver.engine.search import recreate
from solver.engine.search.best import SharedBest
from solver.engine.search.layout import Layout, fastest_times, lay_out
from solver.engine.search.local_search import LocalSearch
from solver.engine.search.placement import Placement

_HEAVIEST = 2**22
_HOLD = 0.3
"""The weight of an anchor, for each passenger who gets on or off."""


class Anchored:
    """A problem in whose weights passengers have a place too. Threads share it."""

    def __init__(self, events: Events, problem: Problem, router: Router) -> None:
        minutes = problem.cost_unit * 60 / problem.tick_s
        heaviest = max(int(weights.max(initial=0)) for weights in problem.columns(ColumnKind.WEIGHT)) * minutes
        self.passenger = _HEAVIEST / (max(heaviest, float(router.passengers.sum())) or 1)
        """The weight of one."""

        def scaled(weights: Ints) -> Ints:
            return np.asarray(np.ceil(weights * (minutes * self.passenger)), np.int64)

        tables = problem.with_tables(lambda table: table.changed(ColumnKind.WEIGHT, scaled))
        self.without_anchors = replace(tables, run_weight=scaled(problem.run_weight))
        anchors = wishes_of(events, [(event, 0, 1) for event in range(len(events))])
        self.problem = replace(self.without_anchors, wishes=tables.wishes.followed_by(anchors))
        self.layout = lay_out(self.problem)
        self.frame = _frame(events, problem, self.layout, router)


def _frame(events: Events, problem: Problem, layout: Layout, router: Router) -> Frame:
    hops, station = router.hops.columns, np.full(len(events), -1)
    station[hops.leaves], station[hops.arrives] = hops.origin, hops.destination
    calls = np.flatnonzero(station >= 0)
    ends = problem.run_of[np.stack((problem.links.tail, problem.links.head))]
    run, partner = np.hstack((ends, ends[::-1]))
    return Frame(
        first=problem.first,
        events=layout.events,
        base=fastest_times(problem),
        tick_s=problem.tick_s,
        anchor=layout.pull_start[1:-1] - 1,  # Of an event's pulls, that of its last wish is the last.
        call_start=offsets(np.bincount(station[calls], minlength=len(router.hops.transfer_s))),
        calls=calls[np.argsort(station[calls], kind="stable")],
        station=station,
        every=ints(run.every_s * (run.repeat > 1) for run in events.runs) // problem.tick_s,
        transfer=router.hops.transfer_s // problem.tick_s,
        partner_start=offsets(np.bincount(run, minlength=problem.run_count)),
        partners=partner[np.argsort(run, kind="stable")],
    )


class Proposal(NamedTuple):
    """The mover holds its times. All figures are minutes."""

    shift: float
    likely_cost: float
    """To the passengers who keep their trains. It does not know what others gain."""
    moved: float
    """By how much passengers get on or off at other times, in all."""


class Mover:
    """One thread's, which must also have made it."""

    def __init__(self, anchored: Anchored, monitor: Monitor, seed: list[int]) -> None:
        self._anchored, self._frame = anchored, anchored.frame
        layout = anchored.layout._replace(pulls=anchored.layout.pulls.copy(), weight=anchored.layout.weight.copy())
        self._search = LocalSearch(SharedBest(anchored.problem), layout, monitor, seed)
        self._centres = np.zeros(aims.MOST_TOGETHER + 1, np.int64)
        self._weighed: tuple[Usage, Pulls] | None = None
        self.random, self.placement = self._search.random, self._search.placement
        self.times_s = np.zeros(len(self._frame.base), np.int64)

    @property
    def state(self) -> Ints:
        return self._search.state

    def set_into(self, start: Placement | None, state: Ints, runs: Ints) -> bool:
        """Give these runs of a placement the times and platforms of a state. Whether that keeps every rule."""
        if start is not None:
            self._restore(start)
        self._search.adopt(state, runs)
        return bool(self.placement.is_placed.all())

    def propose(self, start: Placement, usage: Usage, donor: Placement | None) -> Proposal | None:
        """None if the move has changed nothing. With a donor, some runs aim at their times in that."""
        search, placement, frame = self._search, self.placement, self._frame
        self._restore(start)
        count, shift = aims.aim(frame, usage, self._pulls(usage), start.delay, (donor or start).delay, self._centres)
        seed = int(self.random.random() * 2**32)
        recreate.anneal(search.layout, placement, search.scratch, search.move, self._centres[:count], count, 0.0, seed)
        has_changed, likely_cost, moved = aims.compare(frame, usage, start.delay, placement.delay, self.times_s)
        if has_changed or (len(search.layout.wishes) and (placement.platform != start.platform).any()):
            return Proposal(abs(shift) * frame.tick_s / 60, likely_cost, moved)
        return None

    def _restore(self, start: Placement) -> None:
        for own, given in zip(self.placement, start, strict=True):
            own[:] = given

    def _pulls(self, usage: Usage) -> Pulls:
        if self._weighed is None or self._weighed[0] is not usage:
            anchored, layout, counts = self._anchored, self._search.layout, np.diff(self._frame.first)
            mean_load = np.add.reduceat(usage.aboard, self._frame.first[:-1]).clip(0) / counts
            hold = _HOLD * (anchored.passenger * usage.at_event + (layout.total_weight / counts).repeat(counts)) + 1
            haste = anchored.layout.weight + anchored.passenger * mean_load
            self._weighed = usage, Pulls(layout.pulls, layout.weight, hold, haste)
        return self._weighed[1]
