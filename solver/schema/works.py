"""The keys of possessions. None of them binds the base timetable."""

from dataclasses import replace

from solver.model.works import Overrule, Possession
from solver.schema import kinds
from solver.schema.calendar import day_fields
from solver.schema.field import ID, Field, Schema
from solver.schema.network import CLOSURE
from solver.text.message import template
from solver.text.works import TREATMENTS

OVERRULE = Schema(
    "overrule",
    Overrule,
    # A reference would take the possession along when the run is removed. This one is then passed over.
    Field("run", kinds.Text(), "Run", required=True),
    Field("departure", kinds.Clock(), "Departure", required=True),
    Field("treatment", kinds.Word(TREATMENTS), "Treatment", required=True),
    identity=("run", "departure"),
)

POSSESSION = Schema(
    "possession",
    Possession,
    replace(ID, label="Name"),
    Field("stations", kinds.References("nodes"), "Stations", required=True, plain=False),
    Field("section", kinds.Reference("sections"), "Only on the section", unset="all", plain=False),
    Field("from", kinds.Clock(), "Begins at", attribute="start_s", required=True),
    Field("to", CLOSURE["to"].kind, "Ends at", attribute="end_s", required=True),
    *day_fields("days"),
    Field("tracks", CLOSURE["tracks"].kind, "Tracks left open"),
    Field("crossing", kinds.Duration(), "Crossing margin", unset="as on the section"),
    Field("slower", kinds.Duration(), "Slower by"),
    Field(
        "overrules",
        kinds.Objects(OVERRULE, template("overrule.entry", "{run} at {departure}: {treatment}")),
        "Decisions on trains",
    ),
)
