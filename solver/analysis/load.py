"""How full the tracks are, by pushing each train as close behind the one before as the rules allow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from solver.analysis.plan import Plan, Working
from solver.model.clock import DAY_S
from solver.model.scenario import Section

HOUR_S = 3600


class Track(NamedTuple):
    """One direction of a double-track section, entered from `origin`; or a single track, with None."""

    section: str
    origin: str | None


class Passage(NamedTuple):
    enter_s: int
    leave_s: int
    origin: str
    working: int
    """Its position among the workings."""
    event: int
    """Its departure into the section."""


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


def passages(plan: Plan, workings: Sequence[Working]) -> dict[Track, list[Passage]]:
    """The trains on each track, in the order in which they enter."""
    found: dict[Track, list[Passage]] = defaultdict(list)
    sections = plan.scenario.sections
    for n, working in enumerate(workings):
        for k, (here, there) in enumerate(pairwise(working.run.stops)):
            track = Track(there.section, here.node if sections[there.section].tracks == 2 else None)
            found[track].append(Passage(working.times[2 * k], working.times[2 * k + 1], here.node, n, 2 * k))
    order = {section: position for position, section in enumerate(sections)}
    tracks = sorted(found, key=lambda track: (order[track.section], track.origin != sections[track.section].a))
    return {track: sorted(found[track]) for track in tracks}


def section_load(plan: Plan, day: str) -> dict[Track, Load]:
    """Each train occupies a track from its entry until the next one could enter."""
    workings = plan.workings_around(day)
    end_s = max([DAY_S, *(working.times[-1] for working in workings if not working.day_offset)])
    loads: dict[Track, Load] = defaultdict(Load)
    for track, in_order in passages(plan, workings).items():
        section = plan.scenario.sections[track.section]
        for first, second in zip(in_order, [*in_order[1:], in_order[-1]], strict=True):
            free_s = first.enter_s + _separation_s(section, first, second)
            if 0 <= first.enter_s < end_s:
                loads[track].trains[first.enter_s // HOUR_S] += 1
            for hour in range(max(first.enter_s, 0) // HOUR_S, -(-min(free_s, end_s) // HOUR_S)):
                loads[track].occupied_s[hour] += min(free_s, (hour + 1) * HOUR_S) - max(first.enter_s, hour * HOUR_S)
    return dict(loads)


def buffers(plan: Plan, day: str) -> Iterator[Buffer]:
    """Between each two trains that follow each other on a track, one of them the day's own."""
    workings = plan.workings_around(day)
    for track, in_order in passages(plan, workings).items():
        section = plan.scenario.sections[track.section]
        for first, second in pairwise(in_order):
            ahead, behind = workings[first.working], workings[second.working]
            if first.working != second.working and not (ahead.day_offset and behind.day_offset):
                buffer_s = second.enter_s - first.enter_s - _separation_s(section, first, second)
                yield Buffer(buffer_s, track, ahead, behind, second.enter_s, first.origin != second.origin)


def _separation_s(section: Section, first: Passage, second: Passage) -> int:
    """The least time from one entry to the next."""
    trip_s = first.leave_s - first.enter_s
    if first.origin == second.origin:
        return section.headway_s + max(0, trip_s - (second.leave_s - second.enter_s))
    return trip_s if first.working == second.working else trip_s + section.crossing_s
