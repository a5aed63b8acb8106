"""The pairs of trains whose slots let them meet in a station: on one platform, or on routes that cross."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, final

import numpy as np

from solver.engine.columns import Flags, Ints, distinct, each_row, from_rows, ints, select, spread, stacked
from solver.engine.events import origin_numbers
from solver.engine.projection.platforms import PlatformPairs, VisitsFound, platform_set
from solver.engine.projection.resources import refuse_crowding
from solver.engine.projection.stations import StationSurvey
from solver.engine.projection.tables import EitherOr, EventColumn, Precedences, TimeColumn
from solver.engine.propagate import Slots
from solver.model.clock import DAY_S
from solver.model.days import pack, share_a_day
from solver.model.network import StationMove
from solver.model.platforms import event_of_move
from solver.model.rules import Rule

_ANY = -1
"""The set of all platforms."""
_PLACE_S = 2**32
"""Laid out this far apart on one line of time, places never overlap."""


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class CrossingRoutes(EitherOr):
    """Two events whose routes cross, whatever the platforms. The train of `other` runs `shift` later."""

    one: EventColumn
    other: EventColumn
    shift: TimeColumn
    after_one: TimeColumn
    after_other: TimeColumn

    def precedences(self, *, first: bool) -> Precedences:
        row = np.arange(len(self))
        if first:
            return Precedences(self.one, self.other, self.after_one - self.shift, row)
        return Precedences(self.other, self.one, self.after_other + self.shift, row)

    def margins(self, *, first: bool) -> Ints:
        return self.after_one if first else self.after_other


class _Claims(NamedTuple):
    """A train blocks a place from `begin` until `margin` after `end`. The margin is included in `end_shift`."""

    place: Ints
    """A station's platforms, or the point where two of its routes cross."""
    side: Ints
    """Claims of the same side do not meet. It is a stay, or one of the two routes."""
    node: Ints
    visit: Ints
    platforms: Ints
    begin: Ints
    begin_shift: Ints
    end: Ints
    end_shift: Ints
    margin: Ints
    days: Ints
    day_shift: Ints


def find_station_pairs(
    survey: StationSurvey, visits: VisitsFound, slots: Slots
) -> tuple[CrossingRoutes, PlatformPairs]:
    a, b = _meeting(survey, stacked([_on_platforms(survey, visits), *_on_routes(survey, visits)]), slots)
    is_one_track, is_same_day = a.place < len(survey.nodes), a.day_shift == b.day_shift
    run_of, repetition = survey.events.run_of, survey.visits.repetition
    is_same_train = (run_of[a.begin] == run_of[b.begin]) & (repetition[a.visit] == repetition[b.visit]) & is_same_day
    is_same_side = a.side == b.side
    binds = np.where(is_one_track, ~(is_same_side & is_same_day), ~is_same_side & ~is_same_train)
    binds &= ~is_one_track | (visits.allowed[a.visit] & visits.allowed[b.visit] != 0)
    always = ~is_one_track & (a.platforms == _ANY) & (b.platforms == _ANY)
    on_some = binds & ~always
    return (
        _crossing_routes(select(a, binds & always), select(b, binds & always)),
        _platform_pairs(select(a, on_some), select(b, on_some), is_one_track[on_some], visits.row),
    )


def _on_platforms(survey: StationSurvey, visits: VisitsFound) -> _Claims:
    is_on_one = visits.allowed[survey.holds.visit] > 0
    holds, node = select(survey.holds, is_on_one), survey.node_of_hold[is_on_one]
    return _Claims(
        place=node,
        side=holds.stay,
        node=node,
        platforms=np.full(len(node), _ANY),
        margin=ints(one.clearance_s for one in survey.nodes)[node],
        day_shift=np.zeros_like(node),
        **{name: getattr(holds, name) for name in ("visit", "begin", "begin_shift", "end", "end_shift", "days")},
    )


def _on_routes(survey: StationSurvey, visits: VisitsFound) -> Iterator[_Claims]:
    place = len(survey.nodes)
    for index in np.unique(survey.stops.node).tolist():
        node, here = survey.nodes[index], np.flatnonzero(survey.stops.node[survey.visits.stop] == index)
        for exclusion in node.exclusions:
            for side, (move, margin_s) in enumerate(
                zip((exclusion.one, exclusion.other), exclusion.margin, strict=True)
            ):
                event, allowed = _events_of(survey, move, here), visits.allowed[here]
                named = _ANY if move.platforms is None else platform_set(node, move.platforms)
                makes_it = (event >= 0) & ((named == _ANY) | (allowed & named != 0))
                visit, event = here[makes_it], event[makes_it]
                platforms = np.where(allowed[makes_it] & ~named == 0, _ANY, named)
                shift, days = survey.visits.shift[visit], survey.visits.days[visit]
                row = (place, side, index, visit, platforms, event, shift, event, shift + margin_s, margin_s, days, 0)
                yield _Claims(*np.broadcast_arrays(*row))
            place += 1


def _events_of(survey: StationSurvey, move: StationMove, visits: Ints) -> Ints:
    """For each visit the event with which it makes the move, or −1."""
    stops, which = np.unique(survey.visits.stop[visits], return_inverse=True)
    runs = survey.stops.run[stops]
    own = (event_of_move(move, survey.events.runs[run], k) for run, k in each_row((runs, survey.stops.position[stops])))
    event = ints(-1 if one is None else one for one in own)
    return np.where(event < 0, -1, survey.events.first[runs] + event)[which]


def _meeting(survey: StationSurvey, claims: _Claims, slots: Slots) -> tuple[_Claims, _Claims]:
    """The pairs of claims to one place that share a day and could overlap. Those of the night before count too."""
    if not len(claims.place):
        return claims, from_rows(_Claims, [])
    late = select(claims, slots.latest[claims.end] + claims.end_shift >= DAY_S)
    seen_again = late._replace(
        begin_shift=late.begin_shift - DAY_S,
        end_shift=late.end_shift - DAY_S,
        days=late.days + len(survey.day_sets),
        day_shift=late.day_shift - DAY_S,
    )
    claims = stacked([claims, seen_again])
    begins = claims.place * _PLACE_S + slots.earliest[claims.begin] + claims.begin_shift
    ends = claims.place * _PLACE_S + slots.latest[claims.end] + claims.end_shift
    order = np.argsort(begins, kind="stable")
    later = np.maximum(np.searchsorted(begins[order], ends[order]) - np.arange(len(order)) - 1, 0)
    refuse_crowding(int(later.sum()) // 2, f"node '{survey.nodes[claims.node[order[later.argmax()]]].id}'")
    one, position = spread(later)
    a, b = order[one], order[one + position + 1]
    days = pack([*survey.day_sets, *(days.day_after() for days in survey.day_sets)])
    is_today = (claims.day_shift[a] == 0) | (claims.day_shift[b] == 0)
    meet = is_today & share_a_day(days[claims.days[a]], days[claims.days[b]])
    a, b = a[meet], b[meet]
    is_in_order = claims.side[a] <= claims.side[b]
    return select(claims, np.where(is_in_order, a, b)), select(claims, np.where(is_in_order, b, a))


def _crossing_routes(a: _Claims, b: _Claims) -> CrossingRoutes:
    """The same two trains an hour later demand nothing new."""
    columns = {"one": a.begin, "other": b.begin, "shift": b.begin_shift - a.begin_shift}
    columns |= {"after_one": a.margin, "after_other": b.margin, "origin": origin_numbers(Rule.EXCLUSION, a.node)}
    rows = distinct(*columns.values())[0]
    return CrossingRoutes.from_columns(**{name: column[rows] for name, column in columns.items()})


def _platform_pairs(a: _Claims, b: _Claims, is_one_track: Flags, row_of_visit: Ints) -> PlatformPairs:
    of_track, of_routes = (origin_numbers(rule, a.node) for rule in (Rule.STATION_TRACKS, Rule.EXCLUSION))
    return PlatformPairs(
        origin=np.where(is_one_track, of_track, of_routes),
        a=row_of_visit[a.visit],
        a_begin=a.begin,
        a_end=a.end,
        a_gap=a.end_shift - b.begin_shift,
        a_margin=a.margin,
        a_platforms=a.platforms,
        b=row_of_visit[b.visit],
        b_begin=b.begin,
        b_end=b.end,
        b_gap=b.end_shift - a.begin_shift,
        b_margin=b.margin,
        b_platforms=b.platforms,
        is_one_track=is_one_track,
    )
