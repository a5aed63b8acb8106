"""Platforms: which each train can take, and which two trains cannot both have theirs at the same time.

A set of a station's platforms is a number with one bit for each, in the order of its list.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple, Self, final

import numpy as np

from solver.engine.columns import Flags, Ints, each_row, from_rows, renumbered, select
from solver.engine.events import origin_numbers
from solver.engine.projection.costs import whole_weight
from solver.engine.projection.resources import Resource
from solver.engine.projection.stations import StationSurvey
from solver.engine.projection.tables import (
    EventColumn,
    FlagColumn,
    GroupColumn,
    NumberColumn,
    Precedences,
    Table,
    TimeColumn,
    VisitColumn,
    WeightColumn,
)
from solver.model.network import Node
from solver.model.platforms import why_unfit
from solver.model.rules import Rule

NO_PLATFORM = -1
_MOST_SETS = 24
"""Of one station's platforms, whose capacity is stated."""


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Visits(Table):
    """Each train at each station with platforms. A *berth* is the visits that must all have the same platform."""

    event: EventColumn
    """The first of the run's events at this stop."""
    repetition: NumberColumn
    allowed: NumberColumn
    """The platforms that all visits of its berth can take."""
    wanted: NumberColumn
    weight: WeightColumn
    miss: TimeColumn
    """Any platform but the wanted one costs as much as this time does at `weight`: a minute."""
    berth: GroupColumn

    @cached_property
    def price(self) -> Ints:
        """Of missing the wanted platform."""
        return self.weight * self.miss

    @cached_property
    def is_wish_open(self) -> Flags:
        """Whether the cost depends on the platform that is chosen."""
        return (self.price > 0) & has_platform(self.allowed, self.wanted)

    def platforms_in(self, state: Ints) -> Ints:
        return state[len(state) - len(self) :]

    def first_choice(self) -> Ints:
        """Some platform for each visit that it can take, if there is any."""
        return first_of(self.allowed)

    def fixed_at(self, platforms: Ints) -> Self:
        """Each berth keeps the platform that one of its visits is given here, if it can take that."""
        given = np.full(len(self.first_rows), NO_PLATFORM)
        rows = np.flatnonzero(has_platform(self.allowed, platforms))[::-1]
        given[self.berth[rows]] = platforms[rows]
        chosen = given[self.berth]
        return replace(self, allowed=np.where(chosen == NO_PLATFORM, self.allowed, 1 << chosen.clip(min=0)))

    def split_berths(self, state: Ints) -> Flags:
        """The visits whose platform is not that of their berth's first."""
        platforms = self.platforms_in(state)
        return np.asarray(platforms != platforms[self.first_rows[self.berth]])

    def costs(self, times: Ints) -> tuple[Ints, Ints]:
        return self.event, self.price * ((self.platforms_in(times) != self.wanted) | ~self.is_wish_open)


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class PlatformPairs(Table):
    """Two visits that must be apart in time if `a` takes one of `a_platforms` and `b` one of `b_platforms`.

    If `is_one_track`, that is so only where they take the same. Otherwise their routes cross.
    To be apart, either b's begin − a's end ≥ `a_gap`, or a's begin − b's end ≥ `b_gap`.
    """

    a: VisitColumn
    a_begin: EventColumn
    a_end: EventColumn
    a_gap: TimeColumn
    a_margin: TimeColumn
    """The time that the rule itself puts behind `a`. The rest of the gap is the trains' shift."""
    a_platforms: NumberColumn
    b: VisitColumn
    b_begin: EventColumn
    b_end: EventColumn
    b_gap: TimeColumn
    b_margin: TimeColumn
    b_platforms: NumberColumn
    is_one_track: FlagColumn

    def precedences(self, *, first: bool) -> Precedences:
        """What it takes for `a` to go first, or else `b`."""
        row = np.arange(len(self))
        if first:
            return Precedences(self.a_end, self.b_begin, self.a_gap, row)
        return Precedences(self.b_end, self.a_begin, self.b_gap, row)

    def overlap(self, times: Ints) -> Flags:
        a_leads = times[self.b_begin] - times[self.a_end] >= self.a_gap
        return np.asarray(~a_leads & (times[self.a_begin] - times[self.b_end] < self.b_gap))

    def apply_to(self, platforms: Ints) -> Flags:
        """Which rows bind the visits if they take these platforms."""
        a, b = platforms[self.a], platforms[self.b]
        are_named = has_platform(self.a_platforms, a) & has_platform(self.b_platforms, b)
        return np.asarray(are_named & (~self.is_one_track | (a == b)))

    def can_apply(self, visits: Visits) -> Flags:
        a, b = self.a_platforms & visits.allowed[self.a], self.b_platforms & visits.allowed[self.b]
        return np.asarray(np.where(self.is_one_track, a & b != 0, (a != 0) & (b != 0)))


def has_platform(sets: Ints, platforms: Ints) -> Flags:
    return np.asarray((platforms >= 0) & (sets >> platforms.clip(min=0) & 1 == 1))


def first_of(sets: Ints) -> Ints:
    """0 for an empty set."""
    return np.asarray(np.log2(np.maximum(sets & -sets, 1)).round(), np.int64)


def platform_set(node: Node, ids: Collection[str] | None) -> int:
    """None stands for all."""
    return sum(1 << index for index, platform in enumerate(node.platforms) if ids is None or platform.id in ids)


def members_of(platforms: int) -> list[int]:
    return [index for index in range(platforms.bit_length()) if platforms >> index & 1]


class VisitsFound(NamedTuple):
    table: Visits
    row: Ints
    """For each visit of the survey its row in the table; −1 at a station without platforms."""
    allowed: Ints
    """For each visit of the survey."""


class _OfStops(NamedTuple):
    has_platforms: Ints
    allowed: Ints
    wanted: Ints
    weight: Ints


def find_visits(survey: StationSurvey, scale: float) -> VisitsFound:
    """Weights are `scale` times the scenario's."""
    of_stops = from_rows(_OfStops, list(_of_stops(survey, scale)))
    kept = np.flatnonzero(of_stops.has_platforms[survey.visits.stop])
    kept = kept[np.argsort(survey.berth[kept], kind="stable")]
    stop = survey.visits.stop[kept]
    own, berth = select(of_stops, stop), renumbered(survey.berth[kept])
    table = Visits(
        origin=origin_numbers(Rule.STATION_TRACKS, survey.stops.node[stop]),
        event=survey.stops.begin[stop],
        repetition=survey.visits.repetition[kept],
        allowed=np.bitwise_and.reduceat(own.allowed, np.flatnonzero(np.diff(berth, prepend=-1)))[berth],
        wanted=own.wanted,
        weight=own.weight,
        miss=60 * (own.weight > 0),
        berth=berth,
    )
    row, allowed = np.full(len(survey.berth), -1), np.zeros(len(survey.berth), np.int64)
    row[kept], allowed[kept] = np.arange(len(kept)), table.allowed
    return VisitsFound(table, row, allowed)


def _of_stops(survey: StationSurvey, scale: float) -> Iterator[tuple[int, ...]]:
    for index, k, node_index in each_row(survey.stops[:3]):
        run, node = survey.events.runs[index], survey.nodes[node_index]
        allowed = sum(1 << n for n, platform in enumerate(node.platforms) if not why_unfit(platform, run, k))
        wish = run.stops[k].wanted
        wanted = platform_set(node, [wish.platform]) if wish and wish.platform else 0
        weight = whole_weight(wish.weight, scale) if wish and wanted else 0
        yield bool(node.platforms), allowed, wanted.bit_length() - 1, weight


def platform_capacities(survey: StationSurvey, visits: VisitsFound) -> Iterator[Resource]:
    """The trains that can take only some k platforms never number more than k.

    That is implied, but it speaks of times alone and holds for all repetitions at once. So the search's paths follow
    it, and proofs seldom need to know the platforms at all.
    """
    allowed = visits.allowed[survey.holds.visit]
    for node in np.unique(survey.node_of_hold[allowed > 0]).tolist():
        is_here = (survey.node_of_hold == node) & (allowed > 0)
        for platforms in _with_unions(set(allowed[is_here].tolist())):
            yield survey.resource(node, platforms.bit_count(), is_here & (allowed & ~platforms == 0))


def _with_unions(sets: set[int]) -> list[int]:
    """The union of two sets says something new only where they share a platform. The smallest say most."""
    while len(sets) < _MOST_SETS and (more := {a | b for a, b in combinations(sets, 2) if a & b} - sets):
        sets |= more
    by_size = sorted(sets, key=lambda platforms: (platforms.bit_count(), platforms))
    return by_size[: _MOST_SETS - 1] + by_size[_MOST_SETS - 1 :][-1:]
