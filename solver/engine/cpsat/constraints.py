"""One function for each shape of rule. `times` may be any affine expressions, so the periodic method uses these too."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeVar

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar

from solver.engine.columns import each_row
from solver.engine.cpsat.variables import Literal, Time, new_choices
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.encounters import Encounters
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.platforms import PlatformPairs, Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.tables import EitherOr, Table, UnknownTableError

Checkpoint = Callable[[], None]
"""Called now and then while a large model is built; it may raise to leave."""

Row = TypeVar("Row")

_ROWS_BETWEEN_CHECKPOINTS = 2_000
_LONGEST_STAY = 2**30


def add_table(model: CpModel, problem: Problem, table: Table, times: Sequence[Time], check: Checkpoint) -> None:
    match table:
        case Links():
            add_links(model, table, times)
        case Encounters():
            add_order_of_repetitions(model, table, add_either_or(model, problem, table, times, check))
        case EitherOr():
            add_either_or(model, problem, table, times, check)
        case Alternatives():
            add_alternatives(model, table, times, check)
        case Mirrors():
            add_mirrors(model, problem, table, times)
        case Stays():
            add_capacities(model, table, times, check)
        case Visits() | PlatformPairs():
            pass  # They need variables of their own: see `add_platforms`.
        case Wishes():
            pass  # They are part of the objective.
        case _:
            raise UnknownTableError(table, "CP-SAT's constraints")


def add_trips_and_dwells(model: CpModel, problem: Problem, times: Sequence[Time], check: Checkpoint) -> None:
    is_open = problem.earliest < problem.latest
    is_step = (is_open | np.roll(is_open, 1)) & (np.diff(problem.run_of, prepend=-1) == 0)
    steps = (np.flatnonzero(is_step), problem.step_low[is_step], problem.step_high[is_step])
    for event, low, high in checked(each_row(steps), check):
        model.add_linear_constraint(times[event] - times[event - 1], low, high)


def add_links(model: CpModel, links: Links, times: Sequence[Time]) -> None:
    for tail, head, low, high in each_row((links.tail, links.head, links.low, links.high)):
        model.add_linear_constraint(times[head] - times[tail], low, high)


def add_mirrors(
    model: CpModel, problem: Problem, table: Mirrors, times: Sequence[Time], shortfalls: Sequence[IntVar] = ()
) -> None:
    """If given, each group may miss by its shortfall."""
    least, most = table.periods_within(problem.earliest, problem.latest)
    if shortfalls:
        least, most = np.minimum(least, most) - 1, np.maximum(least, most) + 1
    periods = [low if low >= high else model.new_int_var(low, high, "") for low, high in each_row((least, most))]
    columns = (table.one, table.other, table.low, table.high, table.period, table.group)
    for one, other, low, high, period, group in each_row(columns):
        total = times[one] + times[other] - period * periods[group]
        if shortfalls:
            model.add(total + shortfalls[group] >= low)
            model.add(total - shortfalls[group] <= high)
        else:
            model.add_linear_constraint(total, low, high)


def add_either_or(
    model: CpModel,
    problem: Problem,
    table: EitherOr,
    times: Sequence[Time],
    check: Checkpoint,
    shortfalls: Sequence[IntVar] = (),
) -> Sequence[Literal]:
    """Returns, for each choice, whether it takes the first way. If given, each choice may miss by its shortfall."""
    takes_first, times = new_choices(model, table), [*times, 0]  # The last is the time of `MIDNIGHT`.
    if table.is_impossible.any():
        model.add_bool_or([])
    for first in (True, False):
        tail, head, gap, row = problem.open_precedences(table, first=first)
        for earlier, later, least, choice in checked(each_row((tail, head, gap, table.group_of[row])), check):
            apart = times[later] - times[earlier]
            constraint = model.add((apart + shortfalls[choice] if shortfalls else apart) >= least)
            if isinstance(literal := takes_first[choice], IntVar):
                constraint.only_enforce_if(literal if first else ~literal)
    return takes_first


def add_alternatives(
    model: CpModel, table: Alternatives, times: Sequence[Time], check: Checkpoint, shortfalls: Sequence[IntVar] = ()
) -> None:
    """At least one way of each group is kept. If given, each group may miss by its shortfall."""
    times = [*times, 0]  # The last is the time of `MIDNIGHT`.
    rows = each_row((*table.precedences()[:3], table.is_allowed, table.group))
    for group, ways in groupby(checked(rows, check), key=lambda way: way[-1]):
        is_kept = []
        for tail, head, gap, *_ in (way for way in ways if way[3]):
            apart = times[head] - times[tail]
            is_kept.append(model.new_bool_var(""))
            model.add((apart + shortfalls[group] if shortfalls else apart) >= gap).only_enforce_if(is_kept[-1])
        model.add_bool_or(is_kept)


def add_order_of_repetitions(model: CpModel, encounters: Encounters, a_leads: Sequence[Literal]) -> None:
    """A train that is ahead of one repetition is ahead of the next. This is implied, but it shortens proofs."""
    heads = encounters.take(encounters.first_rows[encounters.is_open[encounters.first_rows]])
    # Chains are sorted by their legs and then by shift.
    for i in np.flatnonzero((np.diff(heads.a) == 0) & (np.diff(heads.b) == 0) & (np.diff(heads.shift) > 0)):
        model.add_implication(a_leads[heads.chain[i]], a_leads[heads.chain[i + 1]])


def add_capacities(model: CpModel, stays: Stays, times: Sequence[Time], check: Checkpoint) -> None:
    """No more stays of a group overlap than their resource has room for."""
    for capacity, intervals in groups_of_intervals(model, stays, times, check):
        if capacity == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), capacity)


def groups_of_intervals(
    model: CpModel, stays: Stays, times: Sequence[Time], check: Checkpoint
) -> Iterator[tuple[int, list[IntervalVar]]]:
    """Each group's capacity, and an interval for each of its stays."""
    lengths: dict[tuple[int, int, int], Time] = {}

    def interval(rows: list[tuple[int, ...]]) -> IntervalVar:
        spans = [(times[begin] + early, times[end] + late) for begin, early, end, late, *_ in rows]
        if len(rows) > 1:
            start, free = (model.new_int_var(-_LONGEST_STAY, _LONGEST_STAY, "") for _ in range(2))
            model.add_min_equality(start, [span[0] for span in spans])
            model.add_max_equality(free, [span[1] for span in spans])
            return model.new_interval_var(start, _new_length(model, start, free), free, "")
        begin, begin_shift, end, end_shift, *_ = rows[0]
        if (key := (begin, end, end_shift - begin_shift)) not in lengths:
            lengths[key] = _new_length(model, *spans[0]) if begin != end else key[2]
        return model.new_interval_var(spans[0][0], lengths[key], spans[0][1], "")

    columns = (stays.begin, stays.begin_shift, stays.end, stays.end_shift, stays.stay, stays.capacity, stays.group)
    for (capacity, _), group in groupby(checked(each_row(columns), check), key=lambda row: row[-2:]):
        yield capacity, [interval(list(rows)) for _, rows in groupby(group, key=lambda row: row[4])]


def _new_length(model: CpModel, start: Time, end: Time) -> Time:
    length = model.new_int_var(0, _LONGEST_STAY, "")
    model.add(length == end - start)
    return length


def checked(rows: Iterable[Row], check: Checkpoint) -> Iterator[Row]:
    for count, row in enumerate(rows):
        if count % _ROWS_BETWEEN_CHECKPOINTS == 0:
            check()
        yield row
