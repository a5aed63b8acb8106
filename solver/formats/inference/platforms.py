"""Puts every train of an inferred network on a platform, such that the published times keep the rules of stations.

A train has its published platform wherever that is free. A file names none for a train that passes, and may name one
for two trains at once, so these take another, and a station gets a further track if they find none.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from solver.check.stations import Stay, Visit, stays_at
from solver.check.violation import CheckedTrains, as_seen
from solver.formats.documents import Document
from solver.formats.reading import ImportReport, Reading, UniqueNames
from solver.model import limits
from solver.model.clock import DAY_S, short_clock, to_minutes
from solver.model.days import Days
from solver.model.network import Node
from solver.model.passengers import carries_passengers
from solver.model.platforms import sections_at
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.text.message import phrase

TOO_MANY_PLATFORMS = phrase(
    "The platforms of stations with more than the limit of {platforms}", platforms=limits.PLATFORMS
)
_FEW_CLASHES, _CLASHING_SHARE = 3, 0.1
"""Beyond both, a file's platforms at a station stand for something else, such as a stop for each line."""
_PERIOD_S = 900
"""A track's stays are filed by periods of this length, so that only those nearby are compared."""
_NEAR_MIDNIGHT_S = 3600

Held = tuple[int, int, Days]
"""From when until when a track is held, and on which days."""


@dataclass(eq=False)
class _Group:
    """Trains that couplings and turnarounds keep on one track."""

    visits: set[Visit] = field(default_factory=set)
    stays: list[Stay] = field(default_factory=list)

    def held(self) -> Iterator[Held]:
        for stay in self.stays:
            for shift_s, days in as_seen(stay.days):
                if not shift_s or stay.departure_s > DAY_S - _NEAR_MIDNIGHT_S:
                    yield stay.arrival_s + shift_s, stay.departure_s + shift_s, days


class _Track:
    def __init__(self, clearance_s: int) -> None:
        self._clearance_s = clearance_s
        self._held: dict[int, list[Held]] = defaultdict(list)

    def gap_s(self, group: _Group) -> int:
        """The least time between the group and another train here, up to the clearance."""
        gaps = (
            max(start_s - other_end_s, other_start_s - end_s)
            for start_s, end_s, days in group.held()
            for period in self._periods(start_s, end_s)
            for other_start_s, other_end_s, other_days in self._held.get(period, ())
            if other_start_s - self._clearance_s < end_s and start_s - self._clearance_s < other_end_s
            if days & other_days
        )
        return min(gaps, default=self._clearance_s)

    def take(self, group: _Group) -> None:
        for held in group.held():
            for period in self._periods(*held[:2]):
                self._held[period].append(held)

    def _periods(self, start_s: int, end_s: int) -> range:
        return range(start_s // _PERIOD_S, (end_s + self._clearance_s) // _PERIOD_S + 1)


def settle_platforms(reading: Reading, scenario: Scenario, report: ImportReport) -> Reading:
    """`scenario` is the reading's document, and its times have the published platforms."""
    published = Solution.of(reading.times or {})
    checked = CheckedTrains(scenario, {train.key: train for train in roll_out(scenario, published)})
    stays = stays_at(checked, {node.id for node in scenario.nodes.values() if node.platforms})
    taken: dict[Visit, str] = {}
    nodes, unusable = [], set()
    for element in reading.document["nodes"]:
        if element["id"] in stays:
            station = _Station(scenario.nodes[element["id"]], element, checked, report)
            if filled := station.filled(_groups(stays[element["id"]])):
                element = filled
                taken |= station.taken
            else:
                unusable.add(element["id"])
        nodes.append(element)
    platforms = {
        key: own
        for key, train in checked.trains.items()
        if any(own := tuple(taken.get((key, stop)) for stop in range(len(train.calls))))
    }
    document = _without_platforms(reading.document | {"nodes": nodes}, unusable)
    return reading._replace(document=document, times=Solution(published.times, platforms))


def _groups(stays: Iterable[Stay]) -> list[_Group]:
    """A train may share its track with one train on some days and with another on others."""
    group_of: dict[Visit, _Group] = {}
    for stay in stays:
        group = _Group(set(zip(stay.trains, stay.stops, strict=True)), [stay])
        for other in dict.fromkeys(group_of[visit] for visit in sorted(group.visits) if visit in group_of):
            group.visits |= other.visits
            group.stays += other.stays
        group_of |= dict.fromkeys(sorted(group.visits), group)
    return list(dict.fromkeys(group_of.values()))


class _Station:
    def __init__(self, node: Node, element: Document, checked: CheckedTrains, report: ImportReport) -> None:
        self._node, self._element, self._checked, self._report = node, element, checked, report
        self._platforms: list[Document] = list(element["platforms"])
        self._tracks = {platform.id: _Track(node.clearance_s) for platform in node.platforms}
        self._unique = UniqueNames(self._tracks)
        self._used_by_way: dict[object, Counter[str]] = defaultdict(Counter)
        self.taken: dict[Visit, str] = {}

    def filled(self, groups: Sequence[_Group]) -> Document | None:
        """The station's element, with the tracks and the clearance that these trains need. None if it can have none."""
        clearance_s, homeless = self._node.clearance_s, []
        for group in sorted(groups, key=lambda group: -sum(len(stay.days) for stay in group.stays)):
            own = self._published(group)
            if own and (gap_s := self._tracks[own].gap_s(group)) > 0:
                clearance_s = min(clearance_s, gap_s)
                self._put(group, own)
            else:
                homeless.append(group)
        if sum(bool(self._published(group)) for group in homeless) > max(_FEW_CLASHES, _CLASHING_SHARE * len(groups)):
            self._report.left_out(
                phrase("Platforms that often have two trains at once, so are no single tracks"), self._node.name
            )
            return None
        for group in sorted(homeless, key=lambda group: not self._boards(group)):
            self._put(group, self._free(group, clearance_s) or self._add_track(group))
            if len(self._platforms) > limits.PLATFORMS:
                self._report.left_out(TOO_MANY_PLATFORMS, self._node.name)
                return None
        if clearance_s == self._node.clearance_s:
            return self._element | {"platforms": self._platforms}
        self._report.inferred(
            phrase("Stations whose clearance is cut to what the published times keep"), self._node.name
        )
        return self._element | {"platforms": self._platforms, "clearance": to_minutes(clearance_s)}

    def _published(self, group: _Group) -> str | None:
        own = (self._checked.trains[key].platform_at(stop) for key, stop in sorted(group.visits))
        return next((id_ for id_, _ in Counter(filter(None, own)).most_common(1)), None)

    def _boards(self, group: _Group) -> bool:
        runs = self._checked.scenario.runs
        return any(runs[run].stops[k].boarding and carries_passengers(runs[run]) for (run, _), k in group.visits)

    def _way(self, group: _Group) -> object:
        (run, _), stop = min(group.visits)
        return sections_at(self._checked.scenario.runs[run], stop)

    def _free(self, group: _Group, clearance_s: int) -> str | None:
        """If it can, one that other trains take on the same way through the station."""
        usual, boards = self._used_by_way[self._way(group)], self._boards(group)
        ids = [one["id"] for one in self._platforms if one.get("boarding", True) or not boards]
        ids.sort(key=lambda id_: -usual[id_])
        return next((id_ for id_ in ids if self._tracks[id_].gap_s(group) >= clearance_s), None)

    def _add_track(self, group: _Group) -> str:
        boards = self._boards(group)
        id_ = self._unique("extra" if boards else "through")
        self._platforms.append({"id": id_, **({} if boards else {"boarding": False}), "meta": {"inferred": True}})
        self._tracks[id_] = _Track(self._node.clearance_s)
        subject = f"{self._node.name}: {id_}"
        self._report.inferred(
            phrase("Further tracks, where all published platforms are taken when a train comes"), subject
        )
        return id_

    def _put(self, group: _Group, platform: str) -> None:
        self._tracks[platform].take(group)
        self._used_by_way[self._way(group)][platform] += 1
        for visit in sorted(group.visits):
            self.taken[visit] = platform
            report_moved(self._checked, visit, platform, self._report)


def report_moved(published: CheckedTrains, visit: Visit, platform: str, report: ImportReport) -> None:
    """If the platform that the train gets there is not the published one."""
    key, stop = visit
    if (own := published.trains[key].platform_at(stop)) not in (None, platform):
        node, arrival_s, departure_s = published.trains[key].calls[stop]
        when = short_clock(departure_s or arrival_s or 0)
        report.changed(
            phrase("Trains on another platform than their usual one, which is not free for them on all their days"),
            phrase(
                "{train} at {station} {time}, {platform} for {usual}",
                train=published.name(key),
                station=published.place(node),
                time=when,
                platform=platform,
                usual=own,
            ),
        )


def _without_platforms(document: Document, stations: set[str]) -> Document:
    for node in (node for node in document["nodes"] if node["id"] in stations):
        del node["platforms"]
    for stop in (stop for run in document["runs"] for stop in run["stops"] if stop["node"] in stations):
        stop.get("wanted", {}).pop("platform", None)
        if stop.get("wanted") == {}:
            del stop["wanted"]
    return document
