"""Station tracks: the groups of stays that could be at a node at once and outnumber its tracks."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from solver.engine.columns import Ints, from_rows
from solver.engine.events import Events
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.days import WEEKDAYS, Days, day_after
from solver.model.errors import BadInputError
from solver.model.scenario import LinkKind, arrival_event, departure_event


class Stay(NamedTuple):
    """A track is held from one event's time plus `begin_shift` until another's plus `end_shift`, clearance included."""

    begin: int
    begin_shift: int
    end: int
    end_shift: int

    def shifted(self, shift: int) -> "Stay":
        return Stay(self.begin, self.begin_shift + shift, self.end, self.end_shift + shift)


class Crowds(NamedTuple):
    """Stays, listed crowd by crowd. Of one crowd, no more than `tracks` may overlap."""

    begin: Ints
    begin_shift: Ints
    end: Ints
    end_shift: Ints
    tracks: Ints
    crowd: Ints


def find_crowds(events: Events, slots: Slots) -> Crowds:
    """Each crowd once: the same stays an hour later, or on another weekday, ask nothing new."""
    earliest, latest = slots.earliest.tolist(), slots.latest.tolist()
    rows: list[tuple[int, ...]] = []
    count = 0
    for node, stays in _stays_by_node(events).items():
        tracks = events.scenario.nodes[node].tracks or 0
        stays += [(stay.shifted(-DAY_S), day_after(days)) for stay, days in stays]
        stays = [(stay, days) for stay, days in stays if latest[stay.end] + stay.end_shift > 0]
        weekdays = (tuple(stay for stay, days in stays if days >> weekday & 1) for weekday in range(len(WEEKDAYS)))
        known: set[tuple[Stay, ...]] = set()
        for of_day in dict.fromkeys(weekdays):
            for crowd in _largest_overlaps(of_day, earliest, latest, tracks):
                if crowd not in known:
                    known.add(crowd)
                    rows += [(*stay, tracks, count) for stay in crowd]
                    count += 1
                if len(rows) > limits.CROWDED_STAYS:
                    cause = f"more than the limit of {limits.CROWDED_STAYS:,} stays could crowd it and other stations"
                    raise BadInputError.at(f"node '{node}'", f"{cause}; narrow the widest slots")
    return from_rows(Crowds, rows)


def _largest_overlaps(
    stays: tuple[Stay, ...], earliest: list[int], latest: list[int], tracks: int
) -> Iterator[tuple[Stay, ...]]:
    """The largest groups of over `tracks` stays whose windows share an instant, each moved to a common origin."""
    comings = [(earliest[stay.begin] + stay.begin_shift, True, index) for index, stay in enumerate(stays)]
    goings = [(latest[stay.end] + stay.end_shift, False, index) for index, stay in enumerate(stays)]
    present: set[int] = set()
    has_grown = False
    for _, is_coming, index in sorted(comings + goings):
        if not is_coming and has_grown and len(present) > tracks:
            crowd = sorted(stays[member] for member in present)
            yield tuple(stay.shifted(-crowd[0].begin_shift) for stay in crowd)
        has_grown = is_coming
        present ^= {index}


def _stays_by_node(events: Events) -> dict[str, list[tuple[Stay, Days]]]:
    scenario = events.scenario
    clearance = {node.id: node.clearance_s for node in scenario.nodes.values() if node.tracks}
    stays: dict[str, list[tuple[Stay, Days]]] = defaultdict(list)
    turning: dict[tuple[int, int], Days] = defaultdict(int)
    for link in scenario.links_of(LinkKind.TURNAROUND):
        if (node := link.source.node) in clearance:
            source, target = scenario.runs[link.source.run], scenario.runs[link.target.run]
            begin, end = events.at(link.source), events.at(link.target)
            for i, j, _ in scenario.occurrences(link):
                if days := source.days(i) & target.days(j):
                    turning[begin, i] |= days
                    turning[end, j] |= days
                    stays[node].append((Stay(begin, source.shift_s(i), end, target.shift_s(j) + clearance[node]), days))
    for run, first in zip(events.runs, events.first.tolist(), strict=False):
        for k, stop in enumerate(run.stops):
            if stop.node in clearance:
                begin, end = first + max(arrival_event(k), 0), first + min(departure_event(k), run.event_count - 1)
                stay = Stay(begin, 0, end, clearance[stop.node])
                alone = ((n, run.days(n) & ~turning.get((begin, n), 0)) for n in run.repetitions)
                stays[stop.node] += [(stay.shifted(run.shift_s(n)), days) for n, days in alone if days]
    return stays
