"""The keys of a symmetry."""

from solver.model.links import Symmetry
from solver.schema import kinds
from solver.schema.field import OPTIONAL_ID, Field, Schema

SYMMETRY = Schema(
    "symmetry",
    Symmetry,
    OPTIONAL_ID,
    Field("one", kinds.Reference("runs"), "Run", required=True, plain=False),
    Field("other", kinds.Reference("runs"), "Opposite run", required=True, plain=False),
    Field("minute", kinds.Duration(), "Symmetry minute"),
    Field("tolerance", kinds.Duration(), "Tolerance"),
    Field("period", kinds.Duration(positive=True), "Period", unset="that of the runs"),
)
