"""One function for each rule. `times` may be any affine expressions, so the periodic method uses some of these too."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeVar

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from solver.engine.columns import each_row, select
from solver.engine.cpsat.variables import Literal, Time
from solver.engine.projection.closures import Blocks
from solver.engine.projection.costs import Links
from solver.engine.projection.problem import Problem
from solver.engine.projection.stations import Crowds

Checkpoint = Callable[[], None]
"""Called now and then while a large model is built; it may raise to leave."""

Row = TypeVar("Row")

_ROWS_BETWEEN_CHECKPOINTS = 2_000
_LONGEST_STAY = 2**30


def add_trips_and_dwells(model: CpModel, problem: Problem, times: Sequence[Time], check: Checkpoint) -> None:
    is_open = problem.earliest < problem.latest
    is_step = (is_open | np.roll(is_open, 1)) & (np.diff(problem.run_of, prepend=-1) == 0)
    steps = (np.flatnonzero(is_step), problem.step_low[is_step], problem.step_high[is_step])
    for event, low, high in checked(each_row(steps), check):
        model.add_linear_constraint(times[event] - times[event - 1], low, high)


def add_links(model: CpModel, links: Links, times: Sequence[Time]) -> None:
    for tail, head, low, high, _ in each_row(links):
        model.add_linear_constraint(times[head] - times[tail], low, high)


def add_safe_orders(
    model: CpModel, problem: Problem, times: Sequence[Time], a_leads: Sequence[Literal], check: Checkpoint
) -> None:
    """Safety rules 1 to 3: whichever train leads along a chain, the other keeps its distance."""
    if not (problem.orders.a_may_lead | problem.orders.b_may_lead).all():
        model.add_bool_or([])
    for a_first in (True, False):
        tail, head, gap, row = problem.open_precedences(a_first=a_first)
        for earlier, later, least, chain in checked(each_row((tail, head, gap, problem.encounters.chain[row])), check):
            constraint = model.add(times[later] - times[earlier] >= least)
            if isinstance(order := a_leads[chain], IntVar):
                constraint.only_enforce_if(order if a_first else ~order)


def add_order_of_repetitions(model: CpModel, problem: Problem, a_leads: Sequence[Literal]) -> None:
    """A train that is ahead of one repetition is ahead of the next. Implied, but it shortens proofs."""
    is_open = problem.orders.is_open
    encounters = problem.encounters
    heads = select(encounters, (np.diff(encounters.chain, prepend=-1) != 0) & is_open[encounters.chain])
    # Chains are sorted by their legs and then by shift.
    for i in np.flatnonzero((np.diff(heads.a) == 0) & (np.diff(heads.b) == 0) & (np.diff(heads.shift) > 0)):
        model.add_implication(a_leads[heads.chain[i]], a_leads[heads.chain[i + 1]])


def add_station_tracks(model: CpModel, crowds: Crowds, times: Sequence[Time], check: Checkpoint) -> None:
    """Safety rule 4."""
    lengths: dict[tuple[int, int, int], Time] = {}
    for (tracks, _), stays in groupby(checked(each_row(crowds), check), key=lambda stay: stay[-2:]):
        intervals = []
        for begin, begin_shift, end, end_shift, *_ in stays:
            start, free = times[begin] + begin_shift, times[end] + end_shift
            if (key := (begin, end, end_shift - begin_shift)) not in lengths:
                lengths[key] = _new_length(model, start, free) if begin != end else key[2]
            intervals.append(model.new_interval_var(start, lengths[key], free, ""))
        if tracks == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), tracks)


def add_closures(model: CpModel, blocks: Blocks, times: Sequence[Time], check: Checkpoint) -> None:
    """Safety rule 5."""
    for leg, start, end in checked(each_row(blocks), check):
        is_before = model.new_bool_var("")
        model.add(times[leg + 1] <= start).only_enforce_if(is_before)
        model.add(times[leg] >= end).only_enforce_if(~is_before)


def _new_length(model: CpModel, start: Time, end: Time) -> Time:
    length = model.new_int_var(0, _LONGEST_STAY, "")
    model.add(length == end - start)
    return length


def checked(rows: Iterable[Row], check: Checkpoint) -> Iterator[Row]:
    for count, row in enumerate(rows):
        if count % _ROWS_BETWEEN_CHECKPOINTS == 0:
            check()
        yield row
