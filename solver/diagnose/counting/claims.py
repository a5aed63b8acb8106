"""What each train claims of the places that can fill up: so much time, somewhere within its slot."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints, distinct, from_rows, ints, offsets, select, spread
from solver.engine.events import Events
from solver.engine.projection.legs import Legs, describe_legs
from solver.engine.projection.platforms import find_visits, platform_capacities
from solver.engine.projection.resources import Resource, with_the_day_before
from solver.engine.projection.stations import station_tracks, survey_stations
from solver.engine.propagate import Slots
from solver.model.clock import DAY_S
from solver.model.days import Days


class PlaceKind(Enum):
    ENTRY = auto()
    """Of a section, in one direction."""
    EXIT = auto()
    SINGLE_TRACK = auto()
    """Its entries at both ends."""
    STATION = auto()
    """Its tracks, or a set of its platforms."""


class Claims(NamedTuple):
    """A train holds one unit of a place for `length` seconds, between `begin` and `end`, on a set of days."""

    place: Ints
    begin: Ints
    end: Ints
    length: Ints
    days: Ints
    event: Ints
    """Where it comes to the place, in its run's first repetition."""
    last_event: Ints
    """It is of another run where a turnaround or coupling holds the track."""
    shift: Ints


@dataclass(frozen=True)
class Places:
    """Some places of one kind, with all claims on them. Those of the day before are there too, 24 hours earlier."""

    kind: PlaceKind
    capacity: int
    claims: Claims
    day_sets: Sequence[Days]


class _Trains(NamedTuple):
    run: Ints
    shift: Ints
    days: Ints


def places_of(events: Events, slots: Slots) -> Iterator[Places]:
    yield from _sections(describe_legs(events), slots)
    stations = survey_stations(events)
    turns = {(arc.tail, arc.head): arc.low for arc in events.arcs}
    for resource in (*station_tracks(stations), *platform_capacities(stations, find_visits(stations, 1))):
        if len(resource.uses.stay):
            yield _station(events, slots, resource, turns)


def _sections(legs: Legs, slots: Slots) -> Iterator[Places]:
    events, leg = legs.events, np.arange(0, len(legs.events), 2)
    numbers: dict[Days, int] = defaultdict(lambda: len(numbers))
    trains = from_rows(_Trains, list(_trains(events, slots, numbers)))
    count = np.bincount(trains.run, minlength=len(events.runs))

    def claims(event: Ints, place: Ints, length: Ints) -> Claims:
        own = distinct(place, events.run_of[event])[0]  # A train that comes twice needs no headway to itself.
        row, position = spread(count[events.run_of[event[own]]])
        event, place, length = (column[own][row] for column in (event, place, length))
        _, shift, days = select(trains, offsets(count)[events.run_of[event]] + position)
        begin, end = slots.earliest[event] + shift, slots.latest[event] + shift + length
        return select(Claims(place, begin, end, length, days, event, event, shift), (end > 0) & (length > 0))

    section, headway = legs.section[leg], _least_headways(legs)[legs.section[leg]]
    direction = 2 * section + (legs.node[leg] < legs.node[leg + 1])
    yield Places(PlaceKind.ENTRY, 1, claims(leg, direction, headway), list(numbers))
    yield Places(PlaceKind.EXIT, 1, claims(leg + 1, direction, headway), list(numbers))
    to_turn = np.full(len(events.scenario.sections), 2 * DAY_S)
    np.minimum.at(to_turn, section, events.step_low[leg + 1] + legs.crossing[leg])
    columns = (column[legs.single_track[leg]] for column in (leg, section, np.minimum(headway, to_turn[section])))
    yield Places(PlaceKind.SINGLE_TRACK, 1, claims(*columns), list(numbers))


def _trains(events: Events, slots: Slots, numbers: dict[Days, int]) -> Iterator[tuple[int, int, int]]:
    for index, (run, last_s) in enumerate(zip(events.runs, slots.latest[events.first[1:] - 1].tolist(), strict=True)):
        for n in run.repetitions:
            yield index, run.shift_s(n), numbers[run.days(n)]
            if last_s + run.shift_s(n) >= DAY_S:
                yield index, run.shift_s(n) - DAY_S, numbers[run.days(n).day_after()]


def _least_headways(legs: Legs) -> Ints:
    """For each section, between any two of the runs that use it."""
    events, sections = legs.events, list(legs.events.scenario.sections.values())
    least = ints(section.headway_s for section in sections)
    for index in np.unique(legs.section[legs.headway_varies]).tolist():
        runs = (events.runs[run] for run in np.unique(events.run_of[legs.section == index]).tolist())
        unlike = {run.headway_category: run for run in runs}.values()
        least[index] = min(sections[index].headway_between(*pair) for pair in product(unlike, unlike))
    return least


def _station(events: Events, slots: Slots, resource: Resource, turns: dict[tuple[int, int], int]) -> Places:
    """A stay of several rows counts with its longest."""
    uses, day_sets = with_the_day_before(resource, slots)
    begin, end = uses.begin, uses.end
    least = np.where(begin == end, 0, slots.earliest[end] - slots.latest[begin])
    is_dwell = (end == begin + 1) & (events.run_of[begin] == events.run_of[end])
    least[is_dwell] = np.maximum(least, events.step_low[end])[is_dwell]
    for row in np.flatnonzero((begin != end) & ~is_dwell).tolist():
        least[row] = max(least[row], turns.get((begin[row], end[row]), least[row]))
    length = np.maximum(least + uses.end_shift - uses.begin_shift, resource.clearance_s)
    window = slots.earliest[begin] + uses.begin_shift, slots.latest[end] + uses.end_shift
    claims = Claims(np.zeros_like(begin), *window, length, uses.days, begin, end, uses.begin_shift)
    longest = np.argsort(-length, kind="stable")
    claims = select(claims, longest[distinct(uses.stay[longest])[0]])
    return Places(PlaceKind.STATION, resource.capacity, claims, day_sets)
