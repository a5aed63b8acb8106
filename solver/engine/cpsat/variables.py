"""The times of the events and the choices, such as which train goes first."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from solver.engine.columns import Ints, each_row
from solver.engine.cpsat.checkpoints import Checkpoint, checked
from solver.engine.projection.tables import EitherOr

Time = LinearExpr | int
Literal = IntVar | bool


def new_times(model: CpModel, earliest: Ints, latest: Ints) -> Sequence[IntVar | int]:
    """An event with only one possible time needs no variable."""
    return [low if low == high else model.new_int_var(low, high, "") for low, high in each_row((earliest, latest))]


def new_choices(model: CpModel, table: EitherOr, check: Checkpoint = lambda: None) -> Sequence[Literal]:
    """For each choice, whether it takes the first way. One that is settled needs no variable."""
    choices = checked(each_row((table.is_open[table.first_rows], table.allows_first[table.first_rows])), check)
    return [model.new_bool_var("") if is_open else allows_first for is_open, allows_first in choices]
