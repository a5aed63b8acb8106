"""Every key of a scenario, declared once.

The reader, the editor and its forms, the workbook, the differences and the promises all follow these declarations.
docs/contributors/adding-a-rule.md says how to add a key.
"""

from collections.abc import Iterator

from solver.model import limits
from solver.model.scenario import Scenario
from solver.schema import kinds
from solver.schema.calendar import CALENDAR
from solver.schema.corridors import CORRIDOR
from solver.schema.demand import DEMAND
from solver.schema.field import Field, Schema
from solver.schema.links import CONNECTION, COUPLING, DEPENDENCY, TURNAROUND
from solver.schema.measures import MEASURE
from solver.schema.network import CLOSURE, NODE, SECTION
from solver.schema.runs import RUN
from solver.schema.symmetries import SYMMETRY
from solver.schema.works import POSSESSION


def _list(key: str, schema: Schema, label: str, *, attribute: str = "", required: bool = False) -> Field:
    return Field(key, kinds.Objects(schema), label, attribute=attribute, required=required, derived=True, plain=False)


SCENARIO = Schema(
    "scenario",
    Scenario,
    Field("name", kinds.Text(), "Name", required=True, binds=False),
    Field("description", kinds.Text(limits.DESCRIPTION_LENGTH), "Description", binds=False),
    Field("period", kinds.Duration(positive=True), "Period", binds=False),
    Field("timezone", kinds.Text(), "Time zone", binds=False),
    Field("symmetry_minute", kinds.Duration(), "Symmetry minute", binds=False, plain=False),
    Field("symmetry_tolerance", kinds.Duration(), "Symmetry tolerance", binds=False, plain=False),
    Field("calendar", kinds.Object(CALENDAR), "Calendar", derived=True, plain=False),
    Field("demand", kinds.Object(DEMAND), "Demand", derived=True, plain=False, binds=False),
    _list("nodes", NODE, "Stations", required=True),
    _list("sections", SECTION, "Sections", required=True),
    _list("closures", CLOSURE, "Closures"),
    _list("runs", RUN, "Runs", required=True),
    _list("connections", CONNECTION, "Connections", attribute="links"),
    _list("dependencies", DEPENDENCY, "Dependencies", attribute="links"),
    _list("turnarounds", TURNAROUND, "Turnarounds", attribute="links"),
    _list("couplings", COUPLING, "Couplings", attribute="links"),
    _list("symmetries", SYMMETRY, "Symmetries"),
    _list("corridors", CORRIDOR, "Corridors"),
    _list("possessions", POSSESSION, "Possessions"),
    _list("measures", MEASURE, "Measures"),
)

ELEMENTS = {field.key: field.inner for field in SCENARIO if field.inner and isinstance(field.kind, kinds.Objects)}
"""The schema of the elements in each of a scenario's lists."""


def all_schemas(schema: Schema = SCENARIO) -> Iterator[Schema]:
    """This schema, and those of the objects within it at any depth."""
    yield schema
    for inner in dict.fromkeys(field.inner for field in schema if field.inner):
        yield from all_schemas(inner)
