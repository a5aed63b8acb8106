"""Safety in stations: never more trains than tracks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.check.violation import CheckedTrains, Violation, as_seen
from solver.model.days import NO_DAYS, Day, Days
from solver.model.objective import link_gaps
from solver.model.rules import Rule
from solver.model.scenario import LinkKind
from solver.model.timetable import TrainKey
from solver.text import violations as words
from solver.text.names import moment


class Stay(NamedTuple):
    """A track held by one train, or by the two of a turnaround. Clearance comes on top."""

    arrival_s: int
    departure_s: int
    trains: tuple[TrainKey, ...]
    days: Days


def stays_at(checked: CheckedTrains, nodes: set[str]) -> dict[str, list[Stay]]:
    scenario = checked.scenario
    stays: dict[str, list[Stay]] = defaultdict(list)
    turning: dict[tuple[TrainKey, int], Days] = defaultdict(lambda: NO_DAYS)
    for link in scenario.links_of(LinkKind.TURNAROUND):
        if link.source.node in nodes:
            for source, target, gap_s in link_gaps(scenario, link, checked.trains):
                days, arrival_s = checked.days(source.key) & checked.days(target.key), source.time_of(link.source.event)
                turning[source.key, len(source.calls) - 1] |= days
                turning[target.key, 0] |= days
                stays[link.source.node].append(Stay(arrival_s, arrival_s + gap_s, (source.key, target.key), days))
    for key, train in checked.trains.items() if nodes else ():
        for k, call in enumerate(train.calls):
            if call.node in nodes:
                times = [time_s for time_s in (call.arrival_s, call.departure_s) if time_s is not None]
                days = checked.days(key).without(turning[key, k])
                stays[call.node].append(Stay(min(times), max(times), (key,), days))
    return {node: [stay for stay in of_node if stay.days] for node, of_node in stays.items()}


def check_stations(checked: CheckedTrains) -> Iterator[Violation]:
    limited = {node.id: node.tracks for node in checked.scenario.nodes.values() if node.tracks}
    for node, stays in stays_at(checked, set(limited)).items():
        overfull: dict[tuple[TrainKey, ...], Violation] = {}
        for alike in checked.scenario.calendar.groups(days for stay in stays for _, days in as_seen(stay.days)):
            for time_s, trains in _arrivals_without_track(
                stays, alike.first, limited[node], checked.scenario.nodes[node].clearance_s
            ):
                found = Violation(
                    rule=Rule.STATION_TRACKS, message="", trains=trains, node=node, time_s=time_s, days=alike
                )
                earlier = overfull.setdefault(trains, found)
                if earlier.time_s == time_s:
                    overfull[trains] = replace(earlier, days=(earlier.days or NO_DAYS) | alike)
        for violation in overfull.values():
            yield replace(violation, message=_message(checked, node, violation))


def _arrivals_without_track(
    stays: list[Stay], day: Day, tracks: int, clearance_s: int
) -> Iterator[tuple[int, tuple[TrainKey, ...]]]:
    """The time of each arrival that finds every track taken, and the trains that are there."""
    seen = sorted(
        (stay.arrival_s + shift_s, stay.departure_s + shift_s + clearance_s, stay.trains)
        for stay in stays
        for shift_s, days in as_seen(stay.days)
        if day in days and stay.departure_s + shift_s + clearance_s > 0
    )
    present: list[tuple[int, tuple[TrainKey, ...]]] = []
    for arrival_s, free_s, trains in seen:
        # Only the trains that stay longest decide whether the station is full. Keeping all would be slow on a bad file.
        present = sorted([*(stay for stay in present[-tracks:] if stay[0] > arrival_s), (free_s, trains)])
        if len(present) > tracks and arrival_s >= 0:
            yield arrival_s, tuple(sorted(key for _, keys in present for key in keys))


def _message(checked: CheckedTrains, node: str, violation: Violation) -> str:
    tracks, when = (
        checked.scenario.nodes[node].tracks,
        moment(violation.time_s or 0, violation.days or checked.scenario.calendar.every_day),
    )
    return words.OVERFULL(
        station=checked.place(node), when=when, count=tracks, trains=map(checked.name, violation.trains)
    )
