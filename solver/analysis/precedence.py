"""Who waits for whom on a day: every event of every train, and the slack between those that depend on each other."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.analysis.load import Passage, passages
from solver.analysis.plan import Plan
from solver.model.scenario import LinkKind, Section, arrival_event, departure_event


class Reason(StrEnum):
    OWN = "own delay"
    HEADWAY = "headway"
    CROSSING = "crossing"
    PLATFORM = "station track"
    CONNECTION = "connection"
    TURNAROUND = "turnaround"


class Predecessor(NamedTuple):
    """An event inherits the delay of `source`, less `slack_s`."""

    source: int
    slack_s: int
    reason: Reason


Arc = tuple[int, int, int, Reason]
"""From an event to an event, with the least seconds between them."""


class EventGraph:
    """Events are numbered through all workings: `starts[n]` is the first departure of working n."""

    def __init__(self, plan: Plan, day: str) -> None:
        self.plan = plan
        self.workings = plan.workings_around(day)
        self.starts = list(accumulate((len(working.times) for working in self.workings), initial=0))
        self.owner = [n for n, working in enumerate(self.workings) for _ in working.times]
        self.times = [time_s for working in self.workings for time_s in working.times]
        self.order = sorted(range(len(self.times)), key=self._ranks().__getitem__)
        """Every event comes after those that it waits for."""
        position = dict(zip(self.order, range(len(self.order)), strict=True))
        self.waits: list[list[Predecessor]] = [[] for _ in self.times]
        for arcs in (self._running(), self._sections(), self._links(), self._stations()):
            for source, target, least_s, reason in arcs:
                # Times that were only read may break a rule. That is no delay yet, but it leaves no slack.
                if position[source] < position[target]:
                    slack_s = max(0, self.times[target] - self.times[source] - least_s)
                    self.waits[target].append(Predecessor(source, slack_s, reason))

    def _ranks(self) -> list[tuple[int, int]]:
        """At one instant arrivals go before departures, and each train's events stay in their order."""
        ranks: list[tuple[int, int]] = []
        for working in self.workings:
            for event, time_s in enumerate(working.times):
                at_once = event and ranks[-1][0] == time_s
                ranks.append((time_s, ranks[-1][1] + 1 if at_once else 1 - event % 2))
        return ranks

    def _running(self) -> Iterator[Arc]:
        for start, working in zip(self.starts, self.workings, strict=False):
            least = [span.low for stop in working.run.stops[1:] for span in (stop.trip, stop.dwell)][:-1]
            for event, least_s in enumerate(least, start):
                yield event, event + 1, least_s, Reason.OWN

    def _sections(self) -> Iterator[Arc]:
        for track, in_order in passages(self.plan, self.workings).items():
            yield from self._on_track(self.plan.scenario.sections[track.section], in_order)

    def _on_track(self, section: Section, in_order: list[Passage]) -> Iterator[Arc]:
        last: dict[str, Passage] = {}
        for second in in_order:
            entry = self.starts[second.working] + second.event
            for first in last.values():
                ahead = self.starts[first.working] + first.event
                if first.working == second.working:
                    continue
                if first.origin == second.origin:
                    yield ahead, entry, section.headway_s, Reason.HEADWAY
                    yield ahead + 1, entry + 1, section.headway_s, Reason.HEADWAY
                else:
                    yield ahead + 1, entry, section.crossing_s, Reason.CROSSING
            last[second.origin] = second

    def _links(self) -> Iterator[Arc]:
        for kind, reason in ((LinkKind.CONNECTION, Reason.CONNECTION), (LinkKind.TURNAROUND, Reason.TURNAROUND)):
            for link, source, target in self.plan.linked(kind, self.workings):
                arrival, departure = self.starts[source] + link.source.event, self.starts[target] + link.target.event
                yield arrival, departure, link.gap.low, reason

    def _stations(self) -> Iterator[Arc]:
        """Where tracks are counted, each train is given the one that is free longest, and keeps it."""
        for node_id, stays in self._stays().items():
            node = self.plan.scenario.nodes[node_id]
            held: list[tuple[int, int]] = []
            for arrival, departure in sorted(stays, key=lambda stay: (self.times[stay[0]], self.times[stay[1]])):
                if len(held) == node.tracks:
                    yield heappop(held)[1], arrival, node.clearance_s, Reason.PLATFORM
                heappush(held, (self.times[departure], departure))

    def _stays(self) -> dict[str, list[tuple[int, int]]]:
        nodes = self.plan.scenario.nodes
        turns = {source: target for _, source, target in self.plan.linked(LinkKind.TURNAROUND, self.workings)}
        turned = set(turns.values())
        stays: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for n, (start, end) in enumerate(pairwise(self.starts)):
            for k, stop in enumerate(self.workings[n].run.stops):
                if nodes[stop.node].tracks and (k or n not in turned):
                    arrival, departure = start + max(arrival_event(k), 0), start + departure_event(k)
                    if departure == end:
                        departure = self.starts[turns[n]] if n in turns else arrival
                    stays[stop.node].append((arrival, departure))
        return stays
