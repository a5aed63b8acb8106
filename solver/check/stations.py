"""Safety in stations: never more trains than tracks, and each train on a platform that it can take."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from solver.check.violation import CheckedTrains, Violation, as_seen
from solver.model.days import NO_DAYS, Day, Days
from solver.model.network import Node
from solver.model.objective import link_gaps
from solver.model.platforms import why_unfit
from solver.model.rules import Rule
from solver.model.runs import stop_of_event
from solver.model.timetable import TrainKey
from solver.text import violations as words
from solver.text.message import Template
from solver.text.names import moment

Visit = tuple[TrainKey, int]
"""A train, and the position of one of its stops."""


class Stay(NamedTuple):
    """A track held by one train, or by all that turnarounds and couplings tie together. Clearance comes on top."""

    arrival_s: int
    departure_s: int
    trains: tuple[TrainKey, ...]
    """In the order of their first times here."""
    days: Days
    stops: tuple[int, ...] = ()
    """For each of the trains, the position of this stop in its run."""
    platform: str | None = None
    """That of the first train which has one. None at a station that only counts its tracks."""


def stays_at(checked: CheckedTrains, nodes: set[str]) -> dict[str, list[Stay]]:
    tied: dict[Visit, list[Visit]] = defaultdict(list)
    for link in checked.scenario.links:
        if link.kind.shares_track and link.source.node in nodes:
            for source, target, _ in link_gaps(checked.scenario, link, checked.trains):
                one, other = (
                    (source.key, stop_of_event(link.source.event)),
                    (target.key, stop_of_event(link.target.event)),
                )
                tied[one].append(other)
                tied[other].append(one)
    stays: dict[str, list[Stay]] = defaultdict(list)
    for key, train in checked.trains.items() if nodes else ():
        for k, call in enumerate(train.calls):
            if call.node not in nodes:
                continue
            if (key, k) in tied:
                shared = _sharing(checked, tied, (key, k)).items()
                stays[call.node] += [_stay(checked, visits, days) for visits, days in shared if (key, k) == min(visits)]
            else:
                times = [time_s for time_s in call[1:] if time_s is not None]
                platform = train.platform_at(k) if checked.scenario.nodes[call.node].platforms else None
                stays[call.node].append(Stay(min(times), max(times), (key,), checked.days(key), (k,), platform))
    return dict(stays)


def _sharing(checked: CheckedTrains, tied: dict[Visit, list[Visit]], visit: Visit) -> dict[frozenset[Visit], Days]:
    """Who shares a track with this visit, itself included, and on which days."""

    def reached(day: Day | None) -> frozenset[Visit]:
        found = [visit]
        for one in found:
            found += {
                other for other in tied[one] if other not in found and (day is None or day in checked.days(other[0]))
            }
        return frozenset(found)

    own = checked.days(visit[0])
    if all(checked.days(key) == own for key, _ in reached(None)):
        return {reached(None): own}
    sharing: dict[frozenset[Visit], Days] = {}
    for alike in checked.scenario.calendar.groups(checked.days(key) for key, _ in reached(None)):
        if alike & own:
            visits = reached(alike.first)
            sharing[visits] = sharing.get(visits, NO_DAYS) | alike
    return sharing


def _stay(checked: CheckedTrains, visits: Iterable[Visit], days: Days) -> Stay:
    timed = sorted(
        ([time_s for time_s in checked.trains[key].calls[k][1:] if time_s is not None], -k, key) for key, k in visits
    )
    trains, stops = tuple(key for *_, key in timed), tuple(-k for _, k, _ in timed)
    node = checked.scenario.nodes[checked.trains[trains[0]].calls[stops[0]].node]
    platforms = (checked.trains[key].platform_at(k) for key, k in zip(trains, stops, strict=True) if node.platforms)
    all_times = [time_s for times, *_ in timed for time_s in times]
    return Stay(min(all_times), max(all_times), trains, days, stops, next(filter(None, platforms), None))


def check_stations(checked: CheckedTrains) -> Iterator[Violation]:
    nodes = checked.scenario.nodes
    for id_, stays in stays_at(checked, {node.id for node in nodes.values() if node.tracks or node.platforms}).items():
        node = nodes[id_]
        if not node.platforms:
            yield from _overfull(checked, node, None, stays)
            continue
        yield from _wrong_platforms(checked, node, stays)
        for platform in node.platforms:
            yield from _overfull(checked, node, platform.id, [stay for stay in stays if stay.platform == platform.id])


def _wrong_platforms(checked: CheckedTrains, node: Node, stays: list[Stay]) -> Iterator[Violation]:
    platforms = {platform.id: platform for platform in node.platforms}

    @cache
    def flaw(run: str, stop: int, id_: str | None) -> Template | None:
        if id_ is None or id_ not in platforms:
            return words.NO_PLATFORM if id_ is None else words.UNKNOWN_PLATFORM
        return (
            words.UNFIT_PLATFORM[unfit]
            if (unfit := why_unfit(platforms[id_], checked.scenario.runs[run], stop))
            else None
        )

    def found(stay: Stay, message: str, *trains: TrainKey) -> Violation:
        return Violation(
            rule=Rule.PLATFORM, message=message, trains=trains, node=node.id, time_s=stay.arrival_s, days=stay.days
        )

    seen: set[Visit] = set()
    for stay in stays:
        taken = set()
        for key, k in zip(stay.trains, stay.stops, strict=True):
            taken.add(id_ := checked.trains[key].platform_at(k))
            if (told := flaw(key[0], k, id_)) and (key, k) not in seen:
                seen.add((key, k))
                yield found(stay, told.filled_from(train=checked.name(key), station=node.name, platform=id_), key)
        if len(taken - {None}) > 1:
            yield found(
                stay, words.PLATFORMS_DIFFER(trains=map(checked.name, stay.trains), station=node.name), *stay.trains
            )


def _overfull(checked: CheckedTrains, node: Node, platform: str | None, stays: list[Stay]) -> Iterator[Violation]:
    calendar, tracks = checked.scenario.calendar, node.tracks or 1
    overfull: dict[tuple[TrainKey, ...], tuple[int, Days]] = {}
    for busy in _busy_spells(stays, tracks, node.clearance_s):
        for alike in calendar.groups(held.days for held in busy):
            for time_s, trains in _arrivals_without_track(busy, alike.first, tracks):
                first_s, days = overfull.setdefault(trains, (time_s, alike))
                if first_s == time_s:
                    overfull[trains] = time_s, days | alike
    told = words.OVERFULL if platform is None else words.PLATFORM_TAKEN
    for trains, (time_s, days) in overfull.items():
        names, when = [checked.name(key) for key in trains], moment(time_s, days)
        yield Violation(
            rule=Rule.STATION_TRACKS,
            message=told.filled_from(station=node.name, when=when, count=tracks, platform=platform, trains=names),
            trains=trains,
            node=node.id,
            platform=platform,
            time_s=time_s,
            days=days,
        )


class _Held(NamedTuple):
    """A stay with its clearance, as it is seen on these days."""

    arrival_s: int
    free_s: int
    trains: tuple[TrainKey, ...]
    days: Days


def _busy_spells(stays: list[Stay], tracks: int, clearance_s: int) -> Iterator[list[_Held]]:
    """Rows of more than `tracks` stays that overlap, whatever their days. A year has few kinds of day within each."""
    seen = sorted(
        _Held(stay.arrival_s + shift_s, stay.departure_s + shift_s + clearance_s, stay.trains, days)
        for stay in stays
        for shift_s, days in as_seen(stay.days)
        if stay.departure_s + shift_s + clearance_s > 0
    )
    spells: list[list[_Held]] = []
    free_s = 0
    for held in seen:
        if not spells or held.arrival_s >= free_s:
            spells.append([])
        spells[-1].append(held)
        free_s = max(free_s, held.free_s)
    return (spell for spell in spells if len(spell) > tracks)


def _arrivals_without_track(busy: list[_Held], day: Day, tracks: int) -> Iterator[tuple[int, tuple[TrainKey, ...]]]:
    """The time of each arrival that finds every track taken, and the trains that are there."""
    present: list[tuple[int, tuple[TrainKey, ...]]] = []
    for arrival_s, free_s, trains, _ in (held for held in busy if day in held.days):
        # Only the trains that stay longest decide whether the station is full. Keeping all would be slow on a bad file.
        present = sorted([*(stay for stay in present[-tracks:] if stay[0] > arrival_s), (free_s, trains)])
        if len(present) > tracks and arrival_s >= 0:
            yield arrival_s, tuple(sorted(key for _, keys in present for key in keys))
