"""The keys of a measure. None of them binds a timetable."""

from solver.model import limits
from solver.model.measures import Measure, NodeUpgrade, SectionUpgrade
from solver.schema import kinds
from solver.schema.field import ID, Field, Schema
from solver.schema.network import SECTION
from solver.text.message import template

_SAME = "as it is"

SECTION_UPGRADE = Schema(
    "section_upgrade",
    SectionUpgrade,
    Field("id", kinds.Reference("sections"), "Section", attribute="section", required=True, binds=False),
    Field("tracks", SECTION["tracks"].kind, "Tracks", binds=False, unset=_SAME),
    Field("headway", kinds.Duration(positive=True), "Headway", binds=False, unset=_SAME),
    noun="section",
)

NODE_UPGRADE = Schema(
    "node_upgrade",
    NodeUpgrade,
    Field("id", kinds.Reference("nodes"), "Station", attribute="node", required=True, binds=False),
    Field("passing", kinds.Flag(), "Passing loop", binds=False, unset=_SAME),
    Field("tracks", kinds.Whole(1, limits.TRACKS), "Tracks", binds=False, unset=_SAME),
    Field("platform_beside", kinds.Text(), "New platform beside", binds=False),
    Field("flyover", kinds.Reference("sections"), "Flyover for", binds=False),
    noun="station",
)

_ON_SECTION = template("section_upgrade.entry", "{id} (tracks: {tracks}; headway: {headway})")
_AT_NODE = template(
    "node_upgrade.entry",
    "{id} (loop: {passing}; tracks: {tracks}; new platform beside: {platform_beside}; flyover for: {flyover})",
)

MEASURE = Schema(
    "measure",
    Measure,
    ID,
    Field("name", kinds.Text(), "Name", binds=False),
    Field("cost", kinds.Number(0, limits.COST), "Cost", required=True, binds=False),
    Field("ruled_out", kinds.Flag(), "Ruled out", binds=False),
    Field("sections", kinds.Objects(SECTION_UPGRADE, _ON_SECTION), "Sections", binds=False),
    Field("nodes", kinds.Objects(NODE_UPGRADE, _AT_NODE), "Stations", binds=False),
    main=("name", "cost"),
)
