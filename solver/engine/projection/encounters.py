"""Finds the pairs of legs that could get in each other's way. Both projections build on this."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, final

import numpy as np

from solver.engine.columns import Flags, Ints, offsets, select, spread, stacked, unique
from solver.engine.events import Events, origin_numbers
from solver.engine.projection.legs import Legs
from solver.engine.projection.tables import EitherOr, EventColumn, FlagColumn, GroupColumn, Precedences, TimeColumn
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.days import PackedDays, pack, share_a_day
from solver.model.errors import BadInputError
from solver.model.rules import Rule

_PAIRS_AT_ONCE = 500_000
_REPEATS_OF_A_PAIR = 25  # The sweep meets a pair of periodic legs once for each of their trains.
_SHIFT_BITS = 20
_EVENT_BITS = 21


class Meetings(NamedTuple):
    """Two legs on one section, where b runs `shift` later than its run's first repetition says."""

    a: Ints
    b: Ints
    shift: Ints


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Encounters(EitherOr):
    """Headways, single track and nodes without a loop: either a's train goes first, or b's does.

    Each row is a meeting. Along a *chain* of them, which is listed in a's running order, the same train goes first.
    """

    a: EventColumn
    b: EventColumn
    shift: TimeColumn
    opposing: FlagColumn
    margin_behind_a: TimeColumn
    """The headway if a goes first, or for opposing trains the crossing margin."""
    margin_behind_b: TimeColumn
    chain: GroupColumn

    def margins(self, *, first: bool) -> Ints:
        return self.margin_behind_a if first else self.margin_behind_b

    def precedences(self, *, first: bool) -> Precedences:
        """A following train keeps the headway at both ends. An opposing one enters after the other has left."""
        ahead, behind = (self.a, self.b) if first else (self.b, self.a)
        gap = self.margins(first=first) - (self.shift if first else -self.shift)
        row = np.arange(len(gap))
        on_entering = Precedences(ahead + self.opposing, behind, gap, row)
        on_leaving = select(Precedences(ahead + 1, behind + 1, gap, row), ~self.opposing)
        return stacked([on_entering, on_leaving])


KeepsOrder = Callable[[Legs, Ints, Ints, Flags], Flags]
"""Whether two trains keep their order through a node, given their departures from it and whether they oppose."""


def windows(legs: Legs, slots: Slots, leg: Ints) -> tuple[Ints, Ints]:
    """When each leg can hinder others: from its earliest entry until it is surely clear, ends included.

    If the leg ends at a node without a loop, the window lasts until the train has left that node. Otherwise a train
    that passes it there would be missed.
    """
    waits_in_the_way = legs.no_loop[leg + 1] & ~legs.is_last[leg]
    margin = np.maximum(legs.longest_headway[leg], legs.crossing[leg] * legs.single_track[leg])
    return slots.earliest[leg], slots.latest[leg + 1 + waits_in_the_way] + margin


def real_meetings(legs: Legs, slots: Slots) -> Meetings:
    """The pairs of legs whose windows overlap for two trains that share a day, by a sweep over each section."""
    leg, shift, days, train = _passages(legs.events)
    start, end = (time + shift for time in windows(legs, slots, leg))
    # A train of the day before counts only where it reaches into this day.
    start, end, leg, shift, days, train = (column[end >= 0] for column in (start, end, leg, shift, days, train))
    lane = legs.section[leg] * len(legs.events.scenario.nodes) + legs.node[leg] * ~legs.single_track[leg]
    found = np.empty(0, np.int64)
    for i, j in overlaps(lane, start, end):
        real = share_a_day(days[i], days[j]) & (train[i] != train[j])
        i, j = i[real], j[real]
        met = Meetings(leg[i], leg[j], shift[j] - shift[i])
        found = unique(np.concatenate((found, np.minimum(_packed(met), _packed(_mirrored(met))))))
        _refuse_beyond(len(found), limits.ENCOUNTERS)
    return _unpacked(found)


def overlaps(lane: Ints, start: Ints, end: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The pairs of rows in one lane whose stretches of time meet, ends included, in batches of bounded size."""
    origin = start.min(initial=0)
    lane_start = np.unique(lane, return_inverse=True)[1] * (end.max(initial=0) - origin + 1) - origin
    order = np.argsort(lane_start + start, kind="stable")
    reach = np.searchsorted((lane_start + start)[order], (lane_start + end)[order], side="right")
    partners = reach - np.arange(len(order)) - 1
    total = offsets(partners)
    _refuse_beyond(int(total[-1]) // _REPEATS_OF_A_PAIR, limits.ENCOUNTERS)
    begin = 0
    while begin < len(order):
        # Batches grow with the work done, since each is merged with all before it.
        size = max(_PAIRS_AT_ONCE, min(total[begin], limits.ENCOUNTERS))
        stop = max(begin + 1, int(np.searchsorted(total, total[begin] + size, side="right")) - 1)
        row, position = spread(partners[begin:stop])
        yield order[begin + row], order[begin + row + position + 1]
        begin = stop


def without_loop(legs: Legs, a: Ints, b: Ints, opposing: Flags) -> Flags:
    """Trains can neither cross nor overtake at a node without a loop."""
    return legs.no_loop[a]


def without_time_to_pass(legs: Legs, a: Ints, b: Ints, opposing: Flags) -> Flags:
    """Nor can they where the dwells are too short for one to let the other by. Longer chains mean fewer choices."""
    low, high = legs.events.step_low, legs.events.step_high
    (behind_a, behind_b), (then_behind_a, then_behind_b) = (legs.margins(leg, b, opposing) for leg in (a - 1, a))
    b_can_pass = high[a] + np.where(opposing, high[b], -low[b]) >= behind_a + then_behind_b
    a_can_pass = ~opposing & (high[b] - low[a] >= behind_b + then_behind_a)
    return legs.no_loop[a] | ~(a_can_pass | b_can_pass)


def in_chains(legs: Legs, meetings: Meetings, keeps_order: KeepsOrder = without_loop) -> Encounters:
    """Extend each meeting both ways as far as the two trains keep their order, and list each such chain once."""
    opposing = legs.node[meetings.a] != legs.node[meetings.b]
    start, end = (_walk(legs, meetings, opposing, keeps_order, direction) for direction in (-1, 1))
    # Where the order can change on the section itself, one chain ends with it and the next begins with it.
    splits = _can_swap(legs, meetings, opposing) & (start.a < meetings.a) & (meetings.a < end.a)
    start = stacked([select(start, ~splits), select(start, splits), select(meetings, splits)])
    end = stacked([select(end, ~splits), select(meetings, splits), select(end, splits)])
    opposing = legs.node[start.a] != legs.node[start.b]
    # Seen from b, a chain of opposing trains begins at the other end.
    seen_from_b = np.where(opposing, _packed(_mirrored(end)), _packed(_mirrored(start)))
    keys, kept = np.unique(np.minimum(_packed(start), seen_from_b), return_index=True)
    lengths = (end.a - start.a)[kept] // 2 + 1
    _refuse_beyond(int(lengths.sum()), limits.ENCOUNTERS)
    chain, position = spread(lengths)
    heads, opposing = select(_unpacked(keys), chain), opposing[kept][chain]
    a, b = heads.a + 2 * position, np.where(opposing, heads.b - 2 * position, heads.b + 2 * position)
    behind_a, behind_b = legs.margins(a, b, opposing)
    single_track, headway = (origin_numbers(rule, legs.section[a]) for rule in (Rule.SINGLE_TRACK, Rule.HEADWAY))
    return Encounters.from_columns(
        a=a,
        b=b,
        shift=heads.shift,
        opposing=opposing,
        margin_behind_a=behind_a,
        margin_behind_b=behind_b,
        chain=chain,
        origin=np.where(opposing, single_track, headway),
    )


def possible(encounters: Encounters, slots: Slots) -> Encounters:
    """Those chains for which the slots do not guarantee one and the same safe order all along."""
    is_safe = np.zeros(len(encounters), bool)
    for first in (True, False):
        tail, head, gap, row = encounters.precedences(first=first)
        is_safe |= encounters.for_whole_choice(slots.earliest[head] - slots.latest[tail] >= gap, row)
    return encounters.keep(~is_safe)


def _passages(events: Events) -> tuple[Ints, Ints, PackedDays, Ints]:
    """Leg, shift, days and train, for every leg of every train: on its own day, and seen from the day after."""
    trains = [
        (index, run.shift_s(n) + day_shift, days)
        for index, run in enumerate(events.runs)
        for n in run.repetitions
        for day_shift, days in ((0, run.days(n)), (-DAY_S, run.days(n).day_after()))
    ]
    run, shift = np.array([train[:2] for train in trains], np.int64).reshape(-1, 2).T
    days = pack(train[2] for train in trains)
    train, position = spread(np.diff(events.first)[run] // 2)
    return events.first[run][train] + 2 * position, shift[train], days[train], train


def _walk(legs: Legs, meetings: Meetings, opposing: Flags, keeps_order: KeepsOrder, direction: int) -> Meetings:
    """The last meeting of each chain, going along a's way or against it."""
    a, b = meetings.a.copy(), meetings.b.copy()
    b_step = np.where(opposing, -2, 2) * direction
    a_ends = legs.is_last if direction > 0 else legs.is_first
    going = np.arange(len(a))
    while len(going):
        b_ends = np.where(b_step[going] > 0, legs.is_last[b[going]], legs.is_first[b[going]])
        going = going[~a_ends[a[going]] & ~b_ends]
        next_a, next_b, oppose = a[going] + 2 * direction, b[going] + b_step[going], opposing[going]
        together = (legs.section[next_a] == legs.section[next_b]) & (legs.single_track[next_a] | ~oppose)
        departures = np.maximum(a[going], next_a), np.maximum(b[going], next_b)
        going = going[together & keeps_order(legs, *departures, oppose)]
        a[going] += 2 * direction
        b[going] += b_step[going]
        going = going[~_can_swap(legs, select(Meetings(a, b, meetings.shift), going), opposing[going])]
    return Meetings(a, b, meetings.shift)


def _can_swap(legs: Legs, meetings: Meetings, opposing: Flags) -> Flags:
    """Opposing trains that both take no time and need no margin can pass at one instant. Then each counts as first."""
    trip = legs.events.step_low
    return np.asarray(opposing & (legs.crossing[meetings.a] + trip[meetings.a + 1] + trip[meetings.b + 1] == 0))


def _mirrored(meetings: Meetings) -> Meetings:
    return Meetings(meetings.b, meetings.a, -meetings.shift)


def _packed(meetings: Meetings) -> Ints:
    """One number for each meeting, which sorts far faster than three."""
    return (meetings.a << _EVENT_BITS | meetings.b) << _SHIFT_BITS | meetings.shift + (1 << _SHIFT_BITS - 1)


def _unpacked(keys: Ints) -> Meetings:
    pair, shift = np.divmod(keys, 1 << _SHIFT_BITS)
    return Meetings(*np.divmod(pair, 1 << _EVENT_BITS), shift - (1 << _SHIFT_BITS - 1))


def _refuse_beyond(count: int, limit: int) -> None:
    if count > limit:
        cause = f"its slots let more than the limit of {limit:,} pairs of trains meet; narrow the widest slots"
        raise BadInputError.at("scenario", cause)
