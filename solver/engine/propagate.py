"""Step 1: from the slots that were given, find the earliest and latest time of every event.

Trips, dwells and links all bound the difference of two times, so both are longest paths from midnight.
The result is exact: each end of each slot can be reached, as long as other trains are not in the way.
"""

from collections import defaultdict, deque
from dataclasses import dataclass
from typing import NamedTuple

from solver.engine.columns import Ints, ints
from solver.engine.events import Events, LinkArc


class Slots(NamedTuple):
    earliest: Ints
    latest: Ints


@dataclass(frozen=True)
class Contradiction:
    """Proof that no times exist: a chain of events, each of which must follow the one before by some least gap.

    Either it is a circle whose gaps sum to more than nothing; or it leads from the low end of the first event's slot
    to beyond the high end of the last one's. `missing_s` is by how much.
    """

    events: tuple[int, ...]
    arcs: tuple[LinkArc, ...]
    is_circle: bool
    missing_s: int


def propagate(events: Events) -> Slots | Contradiction:
    forward = _Pushes(events, events.slot_low, -events.slot_high, backward=False)
    if contradiction := forward.settle():
        return contradiction
    # Latest times are the earliest times of the mirrored problem, which can hold no contradiction any more.
    backward = _Pushes(events, -events.slot_high, events.slot_low, backward=True)
    backward.settle()
    return Slots(ints(forward.bound), -ints(backward.bound))


class _Pushes:
    """Raises lower bounds, run by run, until every trip, dwell and link agrees with them."""

    def __init__(self, events: Events, bound: Ints, negated_ceiling: Ints, *, backward: bool) -> None:
        self.first, self.run_of = events.first.tolist(), events.run_of.tolist()
        self.bound: list[int] = bound.tolist()
        self.ceiling: list[int] = (-negated_ceiling).tolist()
        low, high = events.step_low, -events.step_high
        self.onward, self.back = (gaps.tolist() for gaps in ((high, low) if backward else (low, high)))
        self.links: dict[int, list[tuple[int, int, int, LinkArc]]] = defaultdict(list)
        for arc in events.arcs:
            tail, head = (arc.head, arc.tail) if backward else (arc.tail, arc.head)
            self.links[self.run_of[tail]].append((tail, head, arc.low, arc))
            self.links[self.run_of[head]].append((head, tail, -arc.high, arc))
        self.pusher = [-1] * len(self.bound)
        self.pushing_link: dict[int, tuple[int, LinkArc]] = {}

    def settle(self) -> Contradiction | None:
        runs = len(self.first) - 1
        waiting, is_waiting = deque(range(runs)), [True] * runs
        pushes = 0
        while waiting:
            run = waiting.popleft()
            is_waiting[run] = False
            if (overrun := self._settle_run(run)) is not None:
                return self._trace(overrun)
            for tail, head, gap, arc in self.links.get(run, ()):
                if self.bound[tail] + gap > self.bound[head]:
                    self.bound[head], self.pusher[head] = self.bound[tail] + gap, tail
                    self.pushing_link[head] = gap, arc
                    pushes += 1
                    if not is_waiting[self.run_of[head]]:
                        is_waiting[self.run_of[head]] = True
                        waiting.append(self.run_of[head])
            # A circle would push on by a few seconds a round. Looking once in so many pushes costs next to nothing.
            if pushes > len(self.links):
                pushes = 0
                if (on_circle := self._find_circle()) is not None:
                    return self._trace(on_circle)
        return None

    def _settle_run(self, run: int) -> int | None:
        """Returns an event that is pushed beyond its slot."""
        bound, start, end = self.bound, self.first[run], self.first[run + 1]
        for event in range(start + 1, end):
            if bound[event - 1] + self.onward[event] > bound[event]:
                self._push(event, event - 1, self.onward[event])
        for event in range(end - 1, start, -1):
            if bound[event] + self.back[event] > bound[event - 1]:
                self._push(event - 1, event, self.back[event])
        return next((event for event in range(start, end) if bound[event] > self.ceiling[event]), None)

    def _push(self, event: int, pusher: int, gap: int) -> None:
        self.bound[event], self.pusher[event] = self.bound[pusher] + gap, pusher
        self.pushing_link.pop(event, None)

    def _find_circle(self) -> int | None:
        walked_from: dict[int, int] = {}
        for start in self.pushing_link:
            event = start
            while event >= 0 and event not in walked_from:
                walked_from[event] = start
                event = self.pusher[event]
            if event >= 0 and walked_from[event] == start:
                return event
        return None

    def _trace(self, last: int) -> Contradiction:
        """Follow who pushed whom, back to a given slot or round a circle."""
        position: dict[int, int] = {}
        event = last
        while event >= 0 and event not in position:
            position[event] = len(position)
            event = self.pusher[event]
        is_circle = event >= 0
        chain = list(position)[position[event] if is_circle else 0 :][::-1]
        pushed = chain if is_circle else chain[1:]
        missing_s = sum(map(self._gap_before, pushed))
        if not is_circle:
            missing_s += self.bound[chain[0]] - self.ceiling[last]
        arcs = tuple(self.pushing_link[event][1] for event in pushed if event in self.pushing_link)
        return Contradiction(tuple(chain), arcs, is_circle, missing_s)

    def _gap_before(self, event: int) -> int:
        if event in self.pushing_link:
            return self.pushing_link[event][0]
        return int(self.onward[event] if self.pusher[event] < event else self.back[event + 1])
