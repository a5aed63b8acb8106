"""What is left to decide after the exact projection, as arrays. Every engine works on this."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np

from solver.engine.columns import Flags, Ints, offsets, select, spread, unique
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.closures import ClosedLegs
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.encounters import Encounters
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.platforms import PlatformPairs, Visits
from solver.engine.projection.resources import Stays
from solver.engine.projection.station_pairs import CrossingRoutes
from solver.engine.projection.tables import ColumnKind, EitherOr, Precedences, Table, declared


class Per(Enum):
    """Marks the problem's own columns, which have one value for each run or each event."""

    RUN = auto()
    EVENT = auto()


@dataclass(frozen=True, kw_only=True)
class Problem:
    """One time for each event of each run's first repetition, in ticks of `tick_s` seconds.

    An answer is one array, its *state*: the time of each event, and behind those the platform of each of the `visits`.
    So code that only looks up times takes a state as it is.
    """

    tick_s: int
    cost_unit: float
    """The minutes of excess in one unit of cost."""
    first: Ints
    """Run r has the events from `first[r]` up to `first[r + 1]`."""
    run_weight: Annotated[Ints, Per.RUN, ColumnKind.WEIGHT]
    earliest: Annotated[Ints, Per.EVENT, ColumnKind.TIME]
    latest: Annotated[Ints, Per.EVENT, ColumnKind.TIME]
    step_low: Annotated[Ints, Per.EVENT, ColumnKind.TIME]
    """The trip or dwell that ends with each event; 0 for a run's first."""
    step_high: Annotated[Ints, Per.EVENT, ColumnKind.TIME]
    no_loop: Annotated[Flags, Per.EVENT]
    """Whether each event is at a node without a loop."""

    # The rules. This is the only list of them: all other code finds them through `tables`.
    links: Links
    wishes: Wishes
    encounters: Encounters
    stays: Stays
    closed_legs: ClosedLegs
    crossing_routes: CrossingRoutes
    visits: Visits
    platform_pairs: PlatformPairs
    alternatives: Alternatives
    mirrors: Mirrors

    @property
    def tables(self) -> list[Table]:
        return list(self._tables_by_name.values())

    @property
    def either_ors(self) -> list[EitherOr]:
        return [table for table in self.tables if isinstance(table, EitherOr)]

    @property
    def run_count(self) -> int:
        return len(self.run_weight)

    @property
    def open_choice_count(self) -> int:
        return sum(int(table.is_open[table.first_rows].sum()) for table in self.either_ors)

    @cached_property
    def run_of(self) -> Ints:
        return spread(np.diff(self.first))[0]

    @cached_property
    def owner(self) -> Ints:
        """The run of each entry of a state."""
        return np.append(self.run_of, self.run_of[self.visits.event])

    @cached_property
    def any_state(self) -> Ints:
        """To be filled in."""
        return np.append(self.earliest, self.visits.first_choice())

    @cached_property
    def least_elapsed(self) -> Ints:
        """A running sum of the least steps: its differences within one run are least times."""
        return np.cumsum(self.step_low)

    @cached_property
    def most_elapsed(self) -> Ints:
        return np.cumsum(self.step_high)

    @cached_property
    def neighbours(self) -> tuple[Ints, Ints]:
        """`start` and `runs`: run r shares a group of rows with each of `runs[start[r] : start[r + 1]]`."""
        count = max(self.run_count, 1)
        pairs = unique(np.concatenate([one * count + other for one, other in map(self._runs_that_meet, self.tables)]))
        return offsets(np.bincount(pairs // count, minlength=self.run_count)), pairs % count

    def columns(self, kind: ColumnKind) -> Iterator[Ints]:
        """All of one kind: the problem's own, and those of its tables."""
        yield from (getattr(self, name) for name in declared(self, kind))
        yield from (column for table in self.tables for column in table.columns(kind))

    def events_of(self, runs: Ints) -> Ints:
        run, position = spread(np.diff(self.first)[runs])
        return self.first[runs][run] + position

    def entries_of(self, runs: Ints) -> Ints:
        """Where the state of `only(runs)` lies in a state of this problem."""
        visits = np.flatnonzero(np.isin(self.run_of[self.visits.event], runs))
        return np.append(self.events_of(runs), len(self.earliest) + visits)

    def platform_clashes(self, state: Ints) -> Flags:
        """The rows of `platform_pairs` that are broken."""
        return self.platform_pairs.overlap(state) & self.platform_pairs.apply_to(self.visits.platforms_in(state))

    def least_gap(self, tail: Ints, head: Ints) -> Ints:
        """A lower bound on time of head − time of tail, from the slots and, within one run, from its steps."""
        gap: Ints = np.append(self.earliest, 0)[head] - np.append(self.latest, 0)[tail]
        run_of = np.append(self.run_of, -1)  # The appended values are those of `MIDNIGHT`.
        own = np.flatnonzero(run_of[tail] == run_of[head])
        tail, head, least, most = tail[own], head[own], self.least_elapsed, self.most_elapsed
        gap[own] = np.maximum(gap[own], np.where(head >= tail, least[head] - least[tail], most[head] - most[tail]))
        return gap

    def open_precedences(self, table: EitherOr, *, first: bool) -> Precedences:
        """What one way demands beyond what holds anyway, in the choices that allow it."""
        asked = table.precedences(first=first)
        return select(
            asked, (self.least_gap(asked.tail, asked.head) < asked.gap) & table.allows(first=first)[asked.row]
        )

    def costs_by_run(self, times: Ints) -> Ints:
        """The excess in units of cost."""
        start, end = self.first[:-1], self.first[1:] - 1
        delay = times[: len(self.earliest)] - self.least_elapsed
        costs: Ints = self.run_weight * (delay[end] - delay[start])
        for event, cost in (table.costs(times) for table in self.tables):
            np.add.at(costs, self.run_of[event], cost)
        return costs

    def cost(self, times: Ints) -> int:
        return int(self.costs_by_run(times).sum())

    def cost_among(self, times: Ints, is_there: Flags) -> int:
        """The cost of these runs, as if the others did not exist."""
        head, cost = self.links.costs(times)
        has_lapsed = is_there[self.run_of[head]] & ~is_there[self.run_of[self.links.tail]]
        return int(self.costs_by_run(times)[is_there].sum() - cost[has_lapsed].sum())

    def with_tables(self, change: Callable[[Table], Table]) -> Self:
        changed: dict[str, Any] = {name: change(table) for name, table in self._tables_by_name.items()}
        return replace(self, **changed)

    def only(self, runs: Ints) -> Self:
        """The problem of these runs, given in rising order, as if the others did not exist.

        A row goes if it has an event of another run, which can only make the problem easier.
        """
        events = self.events_of(runs)
        new = np.full(len(self.earliest), -1)
        new[events] = np.arange(len(events))
        new_visit = np.cumsum(new[self.visits.event] >= 0) - 1

        def cut(table: Table) -> Table:
            is_inside = np.logical_and.reduce([new[column] >= 0 for column in table.columns(ColumnKind.EVENT)])
            inside = table.keep(is_inside).changed(ColumnKind.EVENT, lambda column: new[column])
            return inside.changed(ColumnKind.VISIT, lambda column: new_visit[column])

        part = self.with_tables(cut)._changed(Per.RUN, lambda column: column[runs])
        return replace(
            part._changed(Per.EVENT, lambda column: column[events]), first=offsets(np.diff(self.first)[runs])
        )

    def without_costs(self) -> Self:
        return self._changed_everywhere(ColumnKind.WEIGHT, np.zeros_like)

    def on_coarsest_grid(self, *also: Ints) -> Self:
        """Divide all times by their greatest common divisor with the times in `also`.

        Once the choices are made, only differences of times are bounded, so some optimum lies on that grid.
        Symmetry bounds sums too. Then some optimum lies on half of it, or failing that on whole seconds.
        """
        tick = int(np.gcd.reduce([np.gcd.reduce(column) for column in (*self.columns(ColumnKind.TIME), *also)])) or 1
        if len(self.mirrors):
            tick = 1 if tick % 2 else tick // 2
        divided = self._changed_everywhere(ColumnKind.TIME, lambda column: column // tick)
        return replace(divided, tick_s=self.tick_s * tick, cost_unit=self.cost_unit * tick)

    def with_settled_choices(self) -> Self:
        """Rule out the ways that the slots make impossible, and drop the rows that then demand nothing."""
        settled = self.with_tables(lambda table: self._settled(table) if isinstance(table, EitherOr) else table)
        return replace(
            settled,
            alternatives=self._settled_alternatives(self.alternatives),
            stays=self.stays.keep(self.stays.can_overfill(self.earliest, self.latest)),
            platform_pairs=self._settled_pairs(self.platform_pairs),
        )

    def _settled_pairs(self, table: PlatformPairs) -> PlatformPairs:
        is_needed = table.can_apply(self.visits)
        for tail, head, gap, _ in (table.precedences(first=first) for first in (True, False)):
            is_needed &= self.least_gap(tail, head) < gap
        return table.keep(is_needed)

    def _settled_alternatives(self, table: Alternatives) -> Alternatives:
        tail, head, gap, _ = table.precedences()
        settled = replace(table, is_allowed=table.is_allowed & (-self.least_gap(head, tail) >= gap))
        return settled.keep(table.count_in_group(self.least_gap(tail, head) >= gap) == 0)

    def _settled(self, table: EitherOr) -> EitherOr:
        def is_possible(*, first: bool) -> Flags:
            tail, head, gap, row = table.precedences(first=first)
            return table.allows(first=first) & table.for_whole_choice(-self.least_gap(head, tail) >= gap, row)

        settled = replace(table, allows_first=is_possible(first=True), allows_second=is_possible(first=False))
        is_needed = settled.is_open | settled.is_impossible
        for first in (True, False):
            is_needed[self.open_precedences(settled, first=first).row] = True
        return settled.keep(is_needed)

    @property
    def _tables_by_name(self) -> dict[str, Table]:
        return {field.name: value for field in fields(self) if isinstance(value := getattr(self, field.name), Table)}

    def _changed(self, mark: Enum, change: Callable[[Any], Any]) -> Self:
        return replace(self, **{name: change(getattr(self, name)) for name in declared(self, mark)})

    def _changed_everywhere(self, kind: ColumnKind, change: Callable[[Ints], Ints]) -> Self:
        return self._changed(kind, change).with_tables(lambda table: table.changed(kind, change))

    def _runs_that_meet(self, table: Table) -> tuple[Ints, Ints]:
        """Every ordered pair of two runs that have events in one group of rows."""
        count = max(self.run_count, 1)
        runs = [self.run_of[column] for column in table.columns(ColumnKind.EVENT)]
        if not table.columns(ColumnKind.GROUP):  # Each row is a group, and that is much quicker.
            pairs = unique(np.concatenate([one * count + other for one in runs for other in runs]))
            one, other = np.divmod(pairs, count)
            return one[one != other], other[one != other]
        members = [table.group_of * count + run for run in runs]
        group, run = np.divmod(unique(np.concatenate(members)), count)
        sizes = np.bincount(group)
        member, position = spread(sizes[group])
        one, other = run[member], run[offsets(sizes)[group[member]] + position]
        return one[one != other], other[one != other]
