"""What the periodic projection needs to know of the day, whatever the period. Found once, it serves every T."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.engine.bundles import REQUIRED
from solver.engine.columns import Flags, Ints, distinct, from_rows, ints, offsets, select, spread, stacked
from solver.engine.events import Events
from solver.engine.projection.costs import Links
from solver.engine.projection.encounters import Encounters, possible, without_loop
from solver.engine.projection.exact import in_seconds
from solver.engine.projection.problem import Problem
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.days import Days, PackedDays, pack, share_a_day
from solver.model.errors import BadInputError


class Trains(NamedTuple):
    """Every repetition of every run. A cancelled one has no days."""

    run: Ints
    shift: Ints
    is_running: Flags
    days: PackedDays
    days_after: PackedDays


class Stretches(NamedTuple):
    """Two runs' legs on one section, or on a chain of sections along which they keep their order.

    They could conflict when b runs from `lowest` to `highest` later than its first repetition says.
    The legs are `length` rows of the day's `legs`, from `start` on.
    """

    start: Ints
    length: Ints
    lowest: Ints
    highest: Ints


class Shifts(NamedTuple):
    stretch: Ints
    shift: Ints


class Pairs(NamedTuple):
    """Two trains that share a day, and so make a shift between their runs real. Rows are sorted by `kind`."""

    kind: Ints
    a: Ints
    b: Ints


class Occurrences(NamedTuple):
    """The two trains of each occurrence that has not lapsed. `link` counts the events' arcs."""

    link: Ints
    source: Ints
    target: Ints


@dataclass(frozen=True, kw_only=True)
class DaySurvey:
    events: Events
    slots: Slots
    problem: Problem
    """In seconds. The periodic model takes its weights from this, and the rules that it does not turn into arcs."""
    legs: Encounters
    """At shift 0, with a chain for each stretch."""
    stretches: Stretches
    real: Shifts
    """The shifts that are possible and real."""

    @cached_property
    def first_train(self) -> Ints:
        return offsets(ints(run.repeat for run in self.events.runs))

    @cached_property
    def trains(self) -> Trains:
        run, position = spread(np.diff(self.first_train))
        days = [days for run in self.events.runs for days in run.train_days]
        is_running = np.array([bool(own) for own in days], bool)
        return Trains(run, position * self._every[run], is_running, pack(days), pack(map(Days.day_after, days)))

    @cached_property
    def occurrences(self) -> Occurrences:
        events, before = self.events, (self.first_train - 1)[self.events.run_of].tolist()
        rows = [
            (index, before[arc.tail] + source, before[arc.head] + target)
            for index, arc in enumerate(events.arcs)
            for source, target, lapsed in events.scenario.occurrences(arc.link)
            if not (lapsed or events.may_lapse(arc))
        ]
        return from_rows(Occurrences, rows)

    @cached_property
    def real_both_ways(self) -> Shifts:
        """Where a run meets itself on the same legs, the encounters list only one of s and −s."""
        start, length, *_ = self.stretches
        first_of_b = self.legs.b[np.where(self.legs.opposing[start], start + length - 1, start)]
        own = select(self.real, (self.legs.a[start] == first_of_b)[self.real.stretch] & (self.real.shift != 0))
        return stacked([self.real, own._replace(shift=-own.shift)])

    @cached_property
    def kinds(self) -> tuple[Ints, Ints]:
        """Real shifts with the same runs and shift are of one *kind*. Gives one row of each, and each row's kind."""
        return distinct(*self.runs_on(self.real.stretch), self.real.shift)

    @cached_property
    def pairs(self) -> Pairs:
        examples = select(self.real, self.kinds[0])
        run_a, run_b = self.runs_on(examples.stretch)
        repeats, trains = np.diff(self.first_train), self.trains
        refuse_beyond(int(repeats[run_a].sum()), limits.ENCOUNTERS, "pairs of trains")
        kind, position = spread(repeats[run_a])
        a, run_b = self.first_train[run_a][kind] + position, run_b[kind]
        found = []
        for offset in (0, -DAY_S, DAY_S):
            n, rest = np.divmod(trains.shift[a] + examples.shift[kind] - offset, np.maximum(self._every[run_b], 1))
            exists = (rest == 0) & (n >= 0) & (n < repeats[run_b])
            met = select(Pairs(kind, a, self.first_train[run_b] + n), exists)
            found.append(select(met, self._share_a_day(met, offset)))
        pairs = stacked(found)
        return select(pairs, np.argsort(pairs.kind, kind="stable"))

    def first_meeting(self, stretch: int, shift: int) -> int:
        """For a real shift, that of a train of the first run which meets the second so."""
        kind = self.kinds[1][np.flatnonzero((self.real.stretch == stretch) & (self.real.shift == shift))[0]]
        return int(self.trains.shift[self.pairs.a[np.searchsorted(self.pairs.kind, kind)]])

    def runs_on(self, stretch: Ints) -> tuple[Ints, Ints]:
        start = self.stretches.start[stretch]
        return self.events.run_of[self.legs.a[start]], self.events.run_of[self.legs.b[start]]

    def legs_of(self, stretch: Ints) -> Encounters:
        """With a chain for each of the given stretches."""
        chain, position = spread(self.stretches.length[stretch])
        return replace(self.legs.take(self.stretches.start[stretch][chain] + position), chain=chain)

    @cached_property
    def _every(self) -> Ints:
        return ints(run.every_s for run in self.events.runs)

    def _share_a_day(self, pairs: Pairs, offset: int) -> Flags:
        days, after = self.trains.days, self.trains.days_after
        if offset == 0:
            return np.asarray(share_a_day(days[pairs.a], days[pairs.b]) & (pairs.a != pairs.b))
        return share_a_day(days[pairs.a], after[pairs.b]) if offset < 0 else share_a_day(after[pairs.a], days[pairs.b])


def survey_day(events: Events, slots: Slots) -> DaySurvey:
    problem = in_seconds(events, slots, without_loop)
    encounters = possible(problem.encounters.keep(is_certain(events, problem.encounters)), slots)
    head = encounters.first_rows
    example, stretch = distinct(encounters.a[head], encounters.b[head])
    length = np.diff(head, append=len(encounters.a))[example]
    chain, position = spread(length)
    legs = replace(encounters.take(head[example][chain] + position), shift=np.zeros_like(chain), chain=chain)
    lowest, highest = possible_shifts(problem, legs)
    real = Shifts(stretch, encounters.shift[head])
    return DaySurvey(
        events=events,
        slots=slots,
        problem=problem,
        legs=legs,
        stretches=Stretches(offsets(length)[:-1], length, lowest, highest),
        real=select(real, (lowest[stretch] <= real.shift) & (real.shift <= highest[stretch])),
    )


def is_certain(events: Events, table: Links | Encounters) -> Flags:
    """Whether each row can be an arc, which holds whatever is dropped. A dropped bundle can keep its own links."""
    bundle = events.bundle_of_event
    if isinstance(table, Links):
        return np.asarray(bundle[table.tail] == bundle[table.head])
    return np.asarray((bundle[table.a] == REQUIRED) & (bundle[table.b] == REQUIRED))


def possible_shifts(problem: Problem, legs: Encounters) -> tuple[Ints, Ints]:
    """For each chain at shift 0, the first and last shift at which neither order is sure to be safe.

    Between two legs of one run its trips and dwells count too, since they bound the gap however wide the slots are.
    """
    ends = []
    for first in (False, True):
        tail, head, gap, row = legs.precedences(first=first)
        safe_from = np.full(int(legs.chain.max(initial=-1)) + 1, np.iinfo(np.int64).min)
        np.maximum.at(safe_from, legs.chain[row], gap - problem.least_gap(tail, head))
        ends.append(safe_from - 1)
    return -ends[0], ends[1]


def refuse_beyond(count: int, limit: int, what: str) -> None:
    if count > limit:
        cause = f"the periodic model needs more than the limit of {limit:,} {what}; use the exact method"
        raise BadInputError.at("scenario", cause)
