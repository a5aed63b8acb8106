"""The excess. Each part has a variable of its own that starts at 0, so the bound starts at the floor."""

from collections.abc import Iterator, Sequence

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from solver.engine.columns import Ints, each_row
from solver.engine.cpsat.platforms import PlatformChoices
from solver.engine.cpsat.variables import Time
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.platforms import Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import ColumnKind, UnknownTableError

_FARTHEST_WISH = 2**18


def excess(model: CpModel, problem: Problem, times: Sequence[Time], platforms: PlatformChoices) -> Time:
    terms = list(run_excess(model, problem, times))
    for table in problem.tables:
        match table:
            case Links():
                terms += _excess_of_gaps(model, times, table.tail, table.head, table.low, table.high, table.weight)
            case Wishes():
                terms += distance_from_wishes(model, table, times)
            case Visits():
                terms += platforms.missed_wishes()
            case _ if table.columns(ColumnKind.WEIGHT):
                raise UnknownTableError(table, "CP-SAT's objective")
    return LinearExpr.sum(terms)


def run_excess(model: CpModel, problem: Problem, times: Sequence[Time]) -> Iterator[Time]:
    start, end = problem.first[:-1], problem.first[1:] - 1
    least = problem.least_elapsed[end] - problem.least_elapsed[start]
    most = np.maximum(-problem.least_gap(end, start), least)
    return _excess_of_gaps(model, times, start, end, least, most, problem.run_weight)


def _excess_of_gaps(model: CpModel, times: Sequence[Time], *gaps: Ints) -> Iterator[Time]:
    for tail, head, low, high, weight in each_row(gaps):
        if weight:
            extra = model.new_int_var(0, high - low, "")
            model.add(times[head] - times[tail] - low == extra)
            yield weight * extra


def distance_from_wishes(model: CpModel, wishes: Wishes, times: Sequence[Time]) -> Iterator[Time]:
    for event, time, weight in each_row((wishes.event, wishes.time, wishes.weight)):
        distance = model.new_int_var(0, _FARTHEST_WISH, "")
        model.add(distance >= times[event] - time)
        model.add(distance >= time - times[event])
        yield weight * distance
