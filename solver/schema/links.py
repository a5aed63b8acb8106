"""The keys of connections, dependencies, turnarounds and couplings."""

from solver.model import limits
from solver.model.links import End, Link, LinkKind
from solver.schema import kinds
from solver.schema.field import OPTIONAL_ID, Field, Schema

_RUN = Field("run", kinds.Reference("runs"), "Run", required=True)
_END_NODE = Field("node", kinds.Reference("nodes"), "Station", required=True)
_REPETITION = Field("repetition", kinds.Whole(1, limits.TRAINS), "First train")
_VISIT = Field("visit", kinds.Whole(1, limits.STOPS), "Visit", attribute="event", derived=True, default=1)
_NODE = Field("node", kinds.Reference("nodes"), "Station", attribute="source", required=True, derived=True, plain=False)


def _ends(kind: LinkKind, *fields: Field) -> tuple[Field, Field]:
    end = kinds.Object(Schema(f"{kind}_end", End, *fields))
    return (
        Field("from", end, "From", attribute="source", required=True, derived=True, plain=False),
        Field("to", end, "To", attribute="target", required=True, derived=True, plain=False),
    )


def _gap(*, signed: bool = False, needs_min: bool = True) -> tuple[Field, Field]:
    minutes = kinds.Duration(signed=signed)
    return (
        Field("min", minutes, "At least", attribute="gap", required=needs_min, derived=True),
        Field("max", minutes, "At most", attribute="gap", required=True, derived=True),
    )


CONNECTION = Schema(
    LinkKind.CONNECTION.value,
    Link,
    OPTIONAL_ID,
    _NODE,
    *_ends(LinkKind.CONNECTION, _RUN, _REPETITION, _VISIT),
    *_gap(needs_min=False),
    Field("weight", kinds.WEIGHT, "Weight", binds=False, default=1),
)

DEPENDENCY = Schema(
    LinkKind.DEPENDENCY.value,
    Link,
    OPTIONAL_ID,
    *_ends(LinkKind.DEPENDENCY, _RUN, _END_NODE, _REPETITION, _VISIT),
    *_gap(signed=True),
)

TURNAROUND = Schema(
    LinkKind.TURNAROUND.value,
    Link,
    OPTIONAL_ID,
    _NODE,
    *_ends(LinkKind.TURNAROUND, _RUN, _REPETITION),
    *_gap(),
    Field("weight", kinds.WEIGHT, "Weight", binds=False),
)

COUPLING = Schema(
    LinkKind.COUPLING.value,
    Link,
    OPTIONAL_ID,
    _NODE,
    *_ends(LinkKind.COUPLING, _RUN, _REPETITION, _VISIT),
    *_gap(),
)

LINKS = {LinkKind(schema.name): schema for schema in (CONNECTION, DEPENDENCY, TURNAROUND, COUPLING)}
