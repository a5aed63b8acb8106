"""The excess. Each part has a variable of its own that starts at 0, so the bound starts at the floor."""

from collections.abc import Iterator, Sequence

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from solver.engine.bundles import Bundles
from solver.engine.columns import Ints, each_row
from solver.engine.cpsat.platforms import PlatformChoices
from solver.engine.cpsat.presence import ALWAYS, Presence
from solver.engine.cpsat.variables import Time
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.platforms import Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import ColumnKind, UnknownTableError

_FARTHEST_WISH = 2**18


def minimise_excess(
    model: CpModel,
    problem: Problem,
    times: Sequence[Time],
    platforms: PlatformChoices,
    presence: Presence,
    bundles: Bundles | None,
) -> float:
    """With the price of the bundles that are dropped. Returns the minutes in one unit of the model's objective."""
    of_runs = excess(model, problem, times, platforms, presence)
    if not bundles:
        model.minimize(of_runs)
        return problem.cost_unit
    weights = sum(float(column.sum()) for column in problem.columns(ColumnKind.WEIGHT))
    parts, prices = bundles.whole_prices(problem.cost_unit, weights * _FARTHEST_WISH)
    model.minimize(parts * of_runs + LinearExpr.weighted_sum([~kept for kept in presence.literals], prices.tolist()))
    return problem.cost_unit / parts


def excess(
    model: CpModel, problem: Problem, times: Sequence[Time], platforms: PlatformChoices, presence: Presence = ALWAYS
) -> Time:
    terms = list(run_excess(model, problem, times, presence))
    for table in problem.tables:
        match table:
            case Links():
                terms += _excess_of_gaps(
                    model, times, presence, table.tail, table.head, table.low, table.high, table.weight
                )
            case Wishes():
                terms += distance_from_wishes(model, table, times, presence)
            case Visits():
                terms += platforms.missed_wishes(model, presence)
            case _ if table.columns(ColumnKind.WEIGHT):
                raise UnknownTableError(table, "CP-SAT's objective")
    return LinearExpr.sum(terms)


def run_excess(model: CpModel, problem: Problem, times: Sequence[Time], presence: Presence = ALWAYS) -> Iterator[Time]:
    start, end = problem.first[:-1], problem.first[1:] - 1
    least = problem.least_elapsed[end] - problem.least_elapsed[start]
    most = np.maximum(-problem.least_gap(end, start), least)
    return _excess_of_gaps(model, times, presence, start, end, least, most, problem.run_weight)


def _excess_of_gaps(model: CpModel, times: Sequence[Time], presence: Presence, *gaps: Ints) -> Iterator[Time]:
    for tail, head, low, high, weight in each_row(gaps):
        if weight:
            extra = model.new_int_var(0, max(high - low, 0), "")
            presence.enforce(model.add(times[head] - times[tail] - low == extra), tail, head)
            yield weight * extra


def distance_from_wishes(
    model: CpModel, wishes: Wishes, times: Sequence[Time], presence: Presence = ALWAYS
) -> Iterator[Time]:
    for event, time, weight in each_row((wishes.event, wishes.time, wishes.weight)):
        distance = model.new_int_var(0, _FARTHEST_WISH, "")
        presence.enforce(model.add(distance >= times[event] - time), event)
        presence.enforce(model.add(distance >= time - times[event]), event)
        yield weight * distance
