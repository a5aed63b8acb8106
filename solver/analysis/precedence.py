"""Who waits for whom on a day: every event of every train, and the slack between those that depend on each other."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from solver.analysis.load import TrackUse, passages, separations
from solver.analysis.plan import Plan
from solver.model.days import Day
from solver.model.links import LinkKind
from solver.model.network import Section, StationMove
from solver.model.platforms import event_of_move
from solver.model.rules import Element, Origin, Rule
from solver.model.runs import arrival_event, departure_event, stop_of_event
from solver.model.solution import Solution
from solver.model.station_tracks import assign_tracks
from solver.text.rules import wording
from solver.text.rules.base import Reason


class Predecessor(NamedTuple):
    """An event inherits the delay of `source`, less `slack_s`."""

    source: int
    slack_s: int
    reason: Reason


Arc = tuple[int, int, int, Reason]
"""From an event to an event, with the least seconds between them."""

_TRAINS_AHEAD = 4


class EventGraph:
    """Events are numbered through all workings: `starts[n]` is the first departure of working n."""

    def __init__(self, plan: Plan, day: Day) -> None:
        self.plan = plan
        self.workings = plan.workings_around(day)
        self.starts = list(accumulate((len(working.times) for working in self.workings), initial=0))
        self.owner = [n for n, working in enumerate(self.workings) for _ in working.times]
        self.times = [time_s for working in self.workings for time_s in working.times]
        arcs = [*self._running(), *self._sections(), *self._links(), *self._stations(), *self._crossing_routes()]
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
        for kind in (LinkKind.CONNECTION, LinkKind.TURNAROUND, LinkKind.COUPLING):
            for link, source, target in self.plan.linked(kind, self.workings):
                arrival, departure = self.starts[source] + link.source.event, self.starts[target] + link.target.event
                yield arrival, departure, link.gap.low, self._reason(Rule.LINK, link)

    def _reason(self, rule: Rule, element: Element) -> Reason:
        return wording(self.plan.scenario, Origin(rule, element)).reason

    def _stations(self) -> Iterator[Arc]:
        """Each train keeps its platform. Where tracks are only counted, it is given the one that is free longest."""
        for node_id, stays in self._stays().items():
            node = self.plan.scenario.nodes[node_id]
            reason = self._reason(Rule.STATION_TRACKS, node)
            stays.sort(key=lambda stay: (self.times[stay.events[0]], self.times[stay.events[-1]]))
            ends = ((stay.events[0], stay.events[-1]) for stay in stays)
            moments = (((self.times[begin], begin), (self.times[end], end)) for begin, end in ends)
            tracks = [stay.platform for stay in stays] if node.platforms else assign_tracks(moments, node.tracks)
            last_on: dict[str | int | None, _OnTrack] = {}
            for stay, track in zip(stays, tracks, strict=True):
                if track is not None and track in last_on:
                    yield from ((a, b, node.clearance_s, reason) for a in last_on[track].ends for b in stay.begins)
                last_on[track] = stay

    def _stays(self) -> dict[str, list["_OnTrack"]]:
        """Trains that turnarounds and couplings tie together have one."""
        limited = {node.id for node in self.plan.scenario.nodes.values() if node.tracks or node.platforms}
        sharing = {visit: [visit] for visit in self._visits(limited)}
        for kind in (kind for kind in LinkKind if kind.shares_track):
            for link, source, target in self.plan.linked(kind, self.workings):
                one, other = (source, stop_of_event(link.source.event)), (target, stop_of_event(link.target.event))
                if one in sharing and sharing[one] is not sharing[other]:
                    joined = sharing[one] + sharing[other]
                    sharing |= dict.fromkeys(joined, joined)
        stays: dict[str, list[_OnTrack]] = defaultdict(list)
        for (n, k), visits in sharing.items():
            if visits[0] == (n, k):
                stays[self.workings[n].run.stops[k].node].append(self._stay_of(visits))
        return stays

    def _stay_of(self, visits: list[tuple[int, int]]) -> "_OnTrack":
        arrivals = [self.starts[n] + arrival_event(k) for n, k in visits if k]
        departures = [event for n, k in visits if (event := self.starts[n] + departure_event(k)) < self.starts[n + 1]]
        events = sorted(arrivals + departures, key=self.times.__getitem__)
        return _OnTrack(events, arrivals or departures, departures or arrivals, self._platform(*visits[0]))

    def _crossing_routes(self) -> Iterator[Arc]:
        """Each train waits for the last few before it on the other route."""
        nodes, visits = self.plan.scenario.nodes, defaultdict(list)
        for n, k in self._visits({node.id for node in nodes.values() if node.exclusions}):
            visits[self.workings[n].run.stops[k].node].append((n, k))
        for node_id, here in visits.items():
            reason = self._reason(Rule.EXCLUSION, nodes[node_id])
            for exclusion in nodes[node_id].exclusions:
                ones, others = (self._moves(move, here) for move in (exclusion.one, exclusion.other))
                for ahead, behind, margin_s in zip((ones, others), (others, ones), exclusion.margin, strict=True):
                    for event in behind:
                        end = bisect_right(ahead, self.times[event] - margin_s, key=self.times.__getitem__)
                        earlier = (one for one in ahead[max(end - _TRAINS_AHEAD, 0) : end])
                        yield from (
                            (one, event, margin_s, reason) for one in earlier if self.owner[one] != self.owner[event]
                        )

    def _moves(self, move: StationMove, visits: list[tuple[int, int]]) -> list[int]:
        """The events of the trains that make it, by time."""
        on_platform = ((n, k) for n, k in visits if move.platforms is None or self._platform(n, k) in move.platforms)
        events = ((n, event_of_move(move, self.workings[n].run, k)) for n, k in on_platform)
        return sorted((self.starts[n] + event for n, event in events if event is not None), key=self.times.__getitem__)

    def _visits(self, nodes: set[str]) -> Iterator[tuple[int, int]]:
        """Each working at each of its stops at these nodes."""
        for n, working in enumerate(self.workings) if nodes else ():
            yield from ((n, k) for k, stop in enumerate(working.run.stops) if stop.node in nodes)

    def _platform(self, working: int, stop: int) -> str | None:
        platforms = Solution.of(self.plan.times).platforms.get(self.workings[working].key)
        return platforms[stop] if platforms else None


class _OnTrack(NamedTuple):
    events: list[int]
    """By time."""
    begins: list[int]
    """The events that need the track to be free."""
    ends: list[int]
    platform: str | None
