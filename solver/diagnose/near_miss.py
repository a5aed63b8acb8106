"""How close the runs of a clash come to keeping the safety rules."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from solver.engine.columns import Flags, Ints, each_row, renumbered
from solver.engine.cpsat import constraints
from solver.engine.cpsat.capacities import add_capacities
from solver.engine.cpsat.model import TimetableModel
from solver.engine.cpsat.platforms import add_platforms
from solver.engine.cpsat.runner import run_cp_sat
from solver.engine.cpsat.variables import Literal, Time, new_times
from solver.engine.monitor import Monitor
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.tables import ColumnKind, EitherOr
from solver.model.clock import LAST_S

_OFF_SYMMETRY_COST = 1_000
"""Symmetry gives way only where the slots, ranges and links themselves forbid it."""


class Shortfall(NamedTuple):
    """Two events of different trains that are too close. The train behind runs `shift_s` later than its run."""

    origin: int
    ahead: int
    behind: int
    a_leads: bool
    """Whether the train ahead is that of the table's first event column."""
    shift_s: int
    margin_s: int
    missing_s: int


class NearMiss(NamedTuple):
    times: Ints
    """In seconds."""
    shortfalls: list[Shortfall]
    longest_wait_s: int
    """For which a train would have to wait until a resource is free."""
    platforms: Ints
    """Of the problem's visits."""


def nearest_miss(problem: Problem, monitor: Monitor) -> NearMiss | None:
    """Times that keep every slot, range and link, and fall short of the other rules by the least in all."""
    model, check = CpModel(), monitor.leave_if_over
    times = new_times(model, problem.earliest, problem.latest)
    constraints.add_trips_and_dwells(model, problem, times, check)

    def new_durations(count: int) -> list[IntVar]:
        return [model.new_int_var(0, 2 * LAST_S // problem.tick_s, "") for _ in range(count)]

    lacks: list[IntVar] = []
    waits: list[IntVar] = []
    off_symmetry: list[IntVar] = []
    choices: list[tuple[EitherOr, Sequence[Literal]]] = []
    for table in problem.tables:
        if isinstance(table, EitherOr):
            lacks += (of_table := new_durations(len(table.first_rows)))
            choices.append((table, constraints.add_either_or(model, problem, table, times, check, of_table)))
        elif isinstance(table, Alternatives):
            lacks += (of_table := new_durations(len(table.first_rows)))
            constraints.add_alternatives(model, table, times, check, of_table)
        elif isinstance(table, Mirrors):
            constraints.add_mirrors(model, problem, table, times, off_symmetry := new_durations(len(table.first_rows)))
        elif isinstance(table, Stays):
            _add_stays_that_may_wait(model, table, times, waits := new_durations(len(table.stay_start) - 1), monitor)
        else:
            constraints.add_table(model, problem, table, times, check)
    waits += (of_pairs := new_durations(len(problem.platform_pairs)))
    platforms = add_platforms(model, problem, times, check, of_pairs)
    model.minimize(LinearExpr.sum([*lacks, *waits]) + _OFF_SYMMETRY_COST * LinearExpr.sum(off_symmetry))

    solution = run_cp_sat(model, {"num_workers": 1}, time_limit_s=monitor.left_s, should_stop=monitor.is_over).solution
    if solution is None:
        return None
    found, shortfalls = TimetableModel(model, times).times_in(solution), list[Shortfall]()
    for table, literals in choices:
        if len(table.columns(ColumnKind.EVENT)) == 2:
            takes_first = np.array([solution[one.index] if isinstance(one, IntVar) else one for one in literals], bool)
            shortfalls += _shortfalls(table, found, takes_first, problem.tick_s)
    longest_wait = max((int(solution[wait.index]) for wait in waits), default=0)
    return NearMiss(found * problem.tick_s, shortfalls, longest_wait * problem.tick_s, platforms.platforms_in(solution))


def _add_stays_that_may_wait(
    model: CpModel, stays: Stays, times: Sequence[Time], waits: Sequence[IntVar], monitor: Monitor
) -> None:
    """Each stay may be put off, as if its train could wait outside the station."""
    put_off = []
    for begin, end, stay in each_row((stays.begin, stays.end, renumbered(stays.stay))):
        for event in (begin, end):
            put_off.append(model.new_int_var(0, 3 * LAST_S, ""))
            model.add(put_off[-1] == times[event] + waits[stay])
    begins = 2 * np.arange(len(stays))
    add_capacities(model, replace(stays, begin=begins, end=begins + 1), put_off, monitor.leave_if_over)


def _shortfalls(table: EitherOr, times: Ints, takes_first: Flags, tick_s: int) -> Iterator[Shortfall]:
    """The worst of each choice."""
    worst: dict[int, Shortfall] = {}
    for first in (True, False):
        asked, margins = table.precedences(first=first), table.margins(first=first)
        for tail, head, gap, row, slack in each_row((*asked, asked.slack(times))):
            choice, margin, missing_s = int(table.group_of[row]), int(margins[row]), -slack * tick_s
            if takes_first[choice] == first and missing_s > (worst[choice].missing_s if choice in worst else 0):
                shift_s, margin_s = (margin - gap) * tick_s, margin * tick_s
                worst[choice] = Shortfall(int(table.origin[row]), tail, head, first, shift_s, margin_s, missing_s)
    yield from worst.values()
