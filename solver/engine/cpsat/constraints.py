"""One function for each shape of rule. `times` may be any affine expressions, so the periodic method uses these too."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from solver.engine.columns import each_row
from solver.engine.cpsat.capacities import add_capacities
from solver.engine.cpsat.checkpoints import Checkpoint, checked
from solver.engine.cpsat.presence import ALWAYS, Presence
from solver.engine.cpsat.variables import Literal, Time, new_choices
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.encounters import Encounters
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.platforms import PlatformPairs, Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.tables import ColumnKind, EitherOr, Table, UnknownTableError


def add_table(
    model: CpModel,
    problem: Problem,
    table: Table,
    times: Sequence[Time],
    check: Checkpoint,
    presence: Presence = ALWAYS,
) -> None:
    match table:
        case Links():
            add_links(model, table, times, presence)
        case Encounters():
            add_order_of_repetitions(model, table, add_either_or(model, problem, table, times, check, (), presence))
        case EitherOr():
            add_either_or(model, problem, table, times, check, (), presence)
        case Alternatives():
            add_alternatives(model, table, times, check, (), presence)
        case Mirrors():
            add_mirrors(model, problem, table, times, (), presence)
        case Stays():
            add_capacities(model, table, times, check, presence)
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


def add_links(model: CpModel, links: Links, times: Sequence[Time], presence: Presence = ALWAYS) -> None:
    for tail, head, low, high in each_row((links.tail, links.head, links.low, links.high)):
        presence.enforce(model.add_linear_constraint(times[head] - times[tail], low, high), tail, head)


def add_mirrors(
    model: CpModel,
    problem: Problem,
    table: Mirrors,
    times: Sequence[Time],
    shortfalls: Sequence[IntVar] = (),
    presence: Presence = ALWAYS,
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
            presence.enforce(model.add_linear_constraint(total, low, high), one, other)


def add_either_or(
    model: CpModel,
    problem: Problem,
    table: EitherOr,
    times: Sequence[Time],
    check: Checkpoint,
    shortfalls: Sequence[IntVar] = (),
    presence: Presence = ALWAYS,
) -> Sequence[Literal]:
    """Returns, for each choice, whether it takes the first way. If given, each choice may miss by its shortfall."""
    takes_first, times = new_choices(model, table, check), [*times, 0]  # The last is the time of `MIDNIGHT`.
    for events in each_row(tuple(column[table.is_impossible] for column in table.columns(ColumnKind.EVENT))):
        model.add_bool_or(presence.absent_at(*events))
    for first in (True, False):
        tail, head, gap, row = problem.open_precedences(table, first=first)
        for earlier, later, least, choice in checked(each_row((tail, head, gap, table.group_of[row])), check):
            apart = times[later] - times[earlier]
            constraint = model.add((apart + shortfalls[choice] if shortfalls else apart) >= least)
            presence.enforce(constraint, earlier, later)
            if isinstance(literal := takes_first[choice], IntVar):
                constraint.only_enforce_if(literal if first else ~literal)
    return takes_first


def add_alternatives(
    model: CpModel,
    table: Alternatives,
    times: Sequence[Time],
    check: Checkpoint,
    shortfalls: Sequence[IntVar] = (),
    presence: Presence = ALWAYS,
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
        events = (column[table.first_rows[group]] for column in table.columns(ColumnKind.EVENT))
        model.add_bool_or([*is_kept, *presence.absent_at(*events)])


def add_order_of_repetitions(model: CpModel, encounters: Encounters, a_leads: Sequence[Literal]) -> None:
    """A train that is ahead of one repetition is ahead of the next. This is implied, but it shortens proofs."""
    heads = encounters.take(encounters.first_rows[encounters.is_open[encounters.first_rows]])
    # Chains are sorted by their legs and then by shift.
    for i in np.flatnonzero((np.diff(heads.a) == 0) & (np.diff(heads.b) == 0) & (np.diff(heads.shift) > 0)):
        model.add_implication(a_leads[heads.chain[i]], a_leads[heads.chain[i + 1]])
