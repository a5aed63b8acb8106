"""Who waits for whom on a day: every event of every train, and the slack between those that depend on each other."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.analysis.load import TrackUse, passages, separations
from solver.analysis.plan import Plan
from solver.model.days import Day
from solver.model.rules import Element, Origin, Rule
from solver.model.scenario import LinkKind, Section, arrival_event, departure_event
from solver.model.station_tracks import assign_tracks
from solver.text.rules import Reason, wording


class Predecessor(NamedTuple):
    """An event inherits the delay of `source`, less `slack_s`."""

    source: int
    slack_s: int
    reason: Reason


Arc = tuple[int, int, int, Reason]
"""From an event to an event, with the least seconds between them."""


class EventGraph:
    """Events are numbered through all workings: `starts[n]` is the first departure of working n."""

    def __init__(self, plan: Plan, day: Day) -> None:
        self.plan = plan
        self.workings = plan.workings_around(day)
        self.starts = list(accumulate((len(working.times) for working in self.workings), initial=0))
        self.owner = [n for n, working in enumerate(self.workings) for _ in working.times]
        self.times = [time_s for working in self.workings for time_s in working.times]
        arcs = [*self._running(), *self._sections(), *self._links(), *self._stations()]
        self.order = self._in_order(arcs)
        """Every event comes after those that it waits for."""
        position = dict(zip(self.order, range(len(self.order)), strict=True))
        self.waits: list[list[Predecessor]] = [[] for _ in self.times]
        for source, target, least_s, reason in arcs:
            # Times that were only read may break a rule. That is no delay yet, but it leaves no slack.
            if position[source] < position[target]:
                slack_s = max(0, self.times[target] - self.times[source] - least_s)
                self.waits[target].append(Predecessor(source, slack_s, reason))

    def _in_order(self, arcs: list[Arc]) -> list[int]:
        """By time. Where trips, dwells or margins take no time, an event may wait for another at the same instant."""
        times, ranks = self.times, self._ranks()
        order = sorted(range(len(times)), key=ranks.__getitem__)
        at_once = [(source, target) for source, target, _, _ in arcs if times[source] == times[target]]
        sources: dict[int, list[int]] = defaultdict(list)
        for source, target in at_once:
            sources[target].append(source)
        for instant in {times[one] for one, other in at_once if (ranks[one], one) > (ranks[other], other)}:
            start = bisect_left(order, instant, key=times.__getitem__)
            end = bisect_right(order, instant, key=times.__getitem__)
            left = dict.fromkeys(order[start:end])
            for position in range(start, end):
                # If events wait for each other in a circle, the first goes ahead.
                ready = (event for event in left if left.keys().isdisjoint(sources[event]))
                order[position] = next(ready, next(iter(left)))
                del left[order[position]]
        return order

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

    def _on_track(self, section: Section, in_order: list[TrackUse]) -> Iterator[Arc]:
        headway, crossing = (self._reason(rule, section) for rule in (Rule.HEADWAY, Rule.SINGLE_TRACK))
        for second, found in zip(in_order, separations(section, self.workings, in_order), strict=True):
            entry = self.starts[second.working] + second.event
            for index, rule, margin_s in found:
                if (first := in_order[index]).working == second.working:
                    continue
                ahead = self.starts[first.working] + first.event
                if rule is Rule.HEADWAY:
                    yield ahead, entry, margin_s, headway
                    yield ahead + 1, entry + 1, margin_s, headway
                else:
                    yield ahead + 1, entry, margin_s, crossing

    def _links(self) -> Iterator[Arc]:
        """A dependency only shapes the plan: no train waits for it on the day."""
        for kind in (LinkKind.CONNECTION, LinkKind.TURNAROUND):
            for link, source, target in self.plan.linked(kind, self.workings):
                arrival, departure = self.starts[source] + link.source.event, self.starts[target] + link.target.event
                yield arrival, departure, link.gap.low, self._reason(Rule.LINK, link)

    def _reason(self, rule: Rule, element: Element) -> Reason:
        return wording(self.plan.scenario, Origin(rule, element)).reason

    def _stations(self) -> Iterator[Arc]:
        """Where tracks are counted, each train is given the one that is free longest, and keeps it."""
        for node_id, stays in self._stays().items():
            node = self.plan.scenario.nodes[node_id]
            reason = self._reason(Rule.STATION_TRACKS, node)
            stays.sort(key=lambda stay: (self.times[stay[0]], self.times[stay[1]]))
            moments = (((self.times[begin], begin), (self.times[end], end)) for begin, end in stays)
            last_to_leave: dict[int, int] = {}
            for (arrival, departure), track in zip(stays, assign_tracks(moments, node.tracks), strict=True):
                if track in last_to_leave:
                    yield last_to_leave[track], arrival, node.clearance_s, reason
                last_to_leave[track] = departure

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
