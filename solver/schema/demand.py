"""The keys of the passengers' demand."""

from solver.model import limits
from solver.model.demand import Demand, Flow
from solver.schema import kinds
from solver.schema.field import Field, Schema

FLOW = Schema(
    "flow",
    Flow,
    Field("from", kinds.Reference("nodes"), "From", attribute="origin", required=True),
    Field("to", kinds.Reference("nodes"), "To", attribute="destination", required=True),
    Field("passengers", kinds.Number(0, limits.NUMBER), "Passengers", required=True),
    Field("between", kinds.Slot(), "Wish to leave between", required=True),
    Field("days", kinds.Weekdays(), "Days"),
)

DEMAND = Schema(
    "demand",
    Demand,
    Field("flows", kinds.Objects(FLOW), "Flows", required=True, derived=True, plain=False),
    Field(
        "wait",
        kinds.Number(0, limits.WAIT_WEIGHT),
        "Weight of waiting",
        help="What a minute of waiting for the first train counts",
    ),
    Field("change", kinds.Duration(), "Penalty for a change", help="Minutes that each change counts besides its time"),
    Field("limit", kinds.Duration(), "Longest journey", help="Minutes that a passenger without a journey counts"),
    Field("estimated", kinds.Flag(), "Demand is an estimate"),
)
