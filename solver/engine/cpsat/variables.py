"""The times of the events and the orders of the trains."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from solver.engine.columns import Ints, each_row
from solver.engine.projection.problem import Orders

Time = LinearExpr | int
Literal = IntVar | bool


def new_times(model: CpModel, earliest: Ints, latest: Ints) -> Sequence[IntVar | int]:
    """An event with only one possible time needs no variable."""
    return [low if low == high else model.new_int_var(low, high, "") for low, high in each_row((earliest, latest))]


def new_orders(model: CpModel, orders: Orders) -> Sequence[Literal]:
    """For each chain of encounters, whether a goes first."""
    return [model.new_bool_var("") if a_may and b_may else a_may for a_may, b_may in each_row(orders)]
