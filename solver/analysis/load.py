"""How full the tracks are, by pushing each train as close behind the one before as the rules allow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from solver.analysis.plan import Plan, Working
from solver.model.clock import DAY_S
from solver.model.days import Day
from solver.model.network import Section
from solver.model.rules import Rule

HOUR_S = 3600


class Track(NamedTuple):
    """One direction of a double-track section, entered from `origin`; or a single track, with None."""

    section: str
    origin: str | None


class TrackUse(NamedTuple):
    enter_s: int
    leave_s: int
    working: int
    """Its position among the workings."""
    origin: str
    event: int
    """Its departure into the section."""


class Separation(NamedTuple):
    """A passage must keep `margin_s` behind the one at the index `ahead`."""

    ahead: int
    rule: Rule
    margin_s: int


class Buffer(NamedTuple):
    """The time that `second` leaves `first` beyond what the rules demand. Negative where a rule is broken."""

    buffer_s: int
    track: Track
    first: Working
    second: Working
    enter_s: int
    opposing: bool


@dataclass
class Load:
    """By hour of the day, which goes on past 24."""

    trains: dict[int, int] = field(default_factory=lambda: defaultdict(int))
    occupied_s: dict[int, int] = field(default_factory=lambda: defaultdict(int))


def passages(plan: Plan, workings: Sequence[Working]) -> dict[Track, list[TrackUse]]:
    """The trains on each track, in the order in which they enter."""
    found: dict[Track, list[TrackUse]] = defaultdict(list)
    sections = plan.scenario.sections
    for n, working in enumerate(workings):
        for k, (here, there) in enumerate(pairwise(working.run.stops)):
            track = Track(there.section, here.node if sections[there.section].tracks == 2 else None)
            found[track].append(TrackUse(working.times[2 * k], working.times[2 * k + 1], n, here.node, 2 * k))
    order = {section: position for position, section in enumerate(sections)}
    tracks = sorted(found, key=lambda track: (order[track.section], track.origin != sections[track.section].a))
    return {track: sorted(found[track]) for track in tracks}


def separations(
    section: Section, workings: Sequence[Working], in_order: Sequence[TrackUse]
) -> Iterator[list[Separation]]:
    """For each passage over a track, the earlier ones that it must keep its distance from, the nearest first.

    That is the last train in each direction, and any before it whose headway the trains between do not guarantee.
    """
    longest_s = max(section.possible_headways_s)
    runs = [workings[passage.working].run for passage in in_order]
    earlier: dict[str, list[int]] = {section.a: [], section.b: []}
    behind_last_s = [0] * len(in_order)
    for index, passage in enumerate(in_order):
        same_way, opposing = earlier[passage.origin], earlier[section.a if passage.origin == section.b else section.b]
        found = [Separation(opposing[-1], Rule.SINGLE_TRACK, section.crossing_s)] if opposing else []
        guaranteed_s = 0
        for ahead in reversed(same_way):
            if (margin_s := section.headway_between(runs[ahead], runs[index])) > guaranteed_s:
                found.append(Separation(ahead, Rule.HEADWAY, margin_s))
                behind_last_s[index], guaranteed_s = behind_last_s[index] or margin_s, margin_s
            if (guaranteed_s := guaranteed_s + behind_last_s[ahead]) >= longest_s:
                break
        same_way.append(index)
        found.sort(reverse=True)
        yield found


def section_load(plan: Plan, day: Day) -> dict[Track, Load]:
    """Each train occupies a track from its entry until the next one could enter."""
    workings = plan.workings_around(day)
    end_s = max([DAY_S, *(working.times[-1] for working in workings if not working.day_offset)])
    loads: dict[Track, Load] = defaultdict(Load)
    for track, in_order in passages(plan, workings).items():
        entries_s = _closest_entries_s(plan.scenario.sections[track.section], workings, in_order)
        for first, (entry_s, next_entry_s) in zip(in_order, pairwise(entries_s), strict=True):
            free_s = first.enter_s + next_entry_s - entry_s
            if 0 <= first.enter_s < end_s:
                loads[track].trains[first.enter_s // HOUR_S] += 1
            for hour in range(max(first.enter_s, 0) // HOUR_S, -(-min(free_s, end_s) // HOUR_S)):
                loads[track].occupied_s[hour] += min(free_s, (hour + 1) * HOUR_S) - max(first.enter_s, hour * HOUR_S)
    return dict(loads)


def buffers(plan: Plan, day: Day) -> Iterator[Buffer]:
    """For each train on a track, that to the earlier train which leaves it the least. One of them is the day's own."""
    workings = plan.workings_around(day)
    for track, in_order in passages(plan, workings).items():
        section = plan.scenario.sections[track.section]
        for second, found in zip(in_order, separations(section, workings, in_order), strict=True):
            if not found:
                continue
            gaps = ((in_order[each.ahead], _least_gap_s(in_order[each.ahead], second, each)) for each in found)
            first, gap_s = max(gaps, key=lambda pair: pair[0].enter_s + pair[1])
            ahead, behind = workings[first.working], workings[second.working]
            if first.working != second.working and not (ahead.day_offset and behind.day_offset):
                buffer_s = second.enter_s - first.enter_s - gap_s
                yield Buffer(buffer_s, track, ahead, behind, second.enter_s, first.origin != second.origin)


def _closest_entries_s(section: Section, workings: Sequence[Working], in_order: list[TrackUse]) -> list[int]:
    """When each train would enter if all followed as closely as allowed, and when a copy of the last one then could."""
    in_order, entries_s = [*in_order, in_order[-1]], list[int]()
    for second, found in zip(in_order, separations(section, workings, in_order), strict=True):
        earliest_s = (entries_s[each.ahead] + _least_gap_s(in_order[each.ahead], second, each) for each in found)
        entries_s.append(max(earliest_s, default=0))
    return entries_s


def _least_gap_s(first: TrackUse, second: TrackUse, separation: Separation) -> int:
    """The least time from one entry to the other."""
    trip_s = first.leave_s - first.enter_s
    if separation.rule is Rule.HEADWAY:
        return separation.margin_s + max(0, trip_s - (second.leave_s - second.enter_s))
    return trip_s if first.working == second.working else trip_s + separation.margin_s
