"""The keys of nodes, sections and closures."""

from solver.model import limits
from solver.model.clock import LAST_S
from solver.model.network import Approach, Closure, Exclusion, Headway, Node, Platform, Section, Side, StationMove
from solver.schema import kinds
from solver.schema.calendar import day_fields
from solver.schema.field import ID, OPTIONAL_ID, Field, Schema
from solver.text.message import template

_ON_SCHEMATIC = kinds.Number(-limits.NUMBER, limits.NUMBER)
_TRACK = kinds.Choice(
    {
        2: kinds.Option(template("track.double.option", "Double")(), template("track.double", "double track")()),
        1: kinds.Option(template("track.single.option", "Single")(), template("track.single", "single track")()),
    },
    advice=template("track.advice", "for more, join the two nodes by several sections")(),
    advice_on_screen=template("track.advice_on_screen", "for more, join the two stations by several sections")(),
)

_SIDE = kinds.Word({side: template(f"side.{side}", str(side))() for side in Side})
APPROACH = Schema(
    "approach",
    Approach,
    Field("section", kinds.Reference("sections"), "Section", required=True),
    Field("end", _SIDE, "End of the station", required=True),
    Field("flyover", kinds.Flag(), "Flyover"),
    identity=("section",),
)

PLATFORM = Schema(
    "platform",
    Platform,
    Field("id", kinds.Id(), "Platform", required=True, derived=True),
    Field("sections", kinds.References("sections"), "Reached from", unset="all sections", placeholder="all sections"),
    Field("length", kinds.METRES, "Length", unset="any length", placeholder="any"),
    Field("boarding", kinds.Flag(), "Passengers can board"),
    Field("stop_id", kinds.Text(), "Id in the feed", binds=False),
    Field("towards", _SIDE, "Through trains run to the", binds=False, unset="either end"),
)

_EVENT = kinds.Word({event: template(f"event.{event}", event)() for event in ("arrival", "departure")})
STATION_MOVE = Schema(
    "move",
    StationMove,
    Field("event", _EVENT, "Arrival or departure", required=True),
    Field("from", kinds.Reference("sections"), "Comes by", attribute="from_section", unset="any section"),
    Field("to", kinds.Reference("sections"), "Goes by", attribute="to_section", unset="any section"),
    Field("platforms", kinds.Ids(), "Platforms", unset="any platform"),
)

EXCLUSION = Schema(
    "exclusion",
    Exclusion,
    Field("one", kinds.Object(STATION_MOVE), "One route", required=True),
    Field("other", kinds.Object(STATION_MOVE), "Other route", required=True),
    Field("margin", kinds.Margins(), "Margin", required=True),
    identity=(),
)

_PLATFORM_ENTRY = template(
    "platform.entry",
    "{id} ({length}; from {sections}; towards: {towards}; boarding: {boarding}; in the feed: {stop_id})",
)
_APPROACH_ENTRY = template("approach.entry", "{section} at the {end} end (flyover: {flyover})")
_EXCLUSION_ENTRY = template("exclusion.entry", "({one}) crosses ({other}): {margin}")

NODE = Schema(
    "node",
    Node,
    ID,
    Field("name", kinds.Text(), "Name", binds=False),
    Field("lat", kinds.Number(-90, 90), "Latitude", binds=False),
    Field("lon", kinds.Number(-180, 180), "Longitude", binds=False),
    Field("x", _ON_SCHEMATIC, "Schematic x", binds=False),
    Field("y", _ON_SCHEMATIC, "Schematic y", binds=False),
    Field("box", kinds.Flag(), "Box in the network graphic", plain=False, binds=False, unset="automatic"),
    Field("box_x", _ON_SCHEMATIC, "Box x", plain=False, binds=False),
    Field("box_y", _ON_SCHEMATIC, "Box y", plain=False, binds=False),
    # It binds only as the default of a connection's `min`, and the connection holds that itself.
    Field(
        "min_transfer",
        kinds.Duration(),
        "Least transfer time",
        binds=False,
        short="Transfer",
        help="Least minutes to change trains",
    ),
    Field("passing", kinds.Flag(), "Passing loop", short="Loop"),
    Field("tracks", kinds.Whole(1, limits.TRACKS), "Tracks", unset="no limit", placeholder="any"),
    Field(
        "clearance",
        kinds.Duration(positive=True),
        "Clearance",
        help="Minutes that a track stays blocked behind a train",
    ),
    Field("stop_id", kinds.Text(), "GTFS stop id", binds=False, placeholder="from its id"),
    Field("weight", kinds.Number(0, limits.NUMBER), "Station weight", plain=False, binds=False, unset="automatic"),
    Field("platforms", kinds.Objects(PLATFORM, _PLATFORM_ENTRY), "Platforms", plain=False),
    Field("exclusions", kinds.Objects(EXCLUSION, _EXCLUSION_ENTRY), "Crossing routes", plain=False),
    # The track plan binds only through the exclusions and the allowed platforms that the editor derives from it.
    Field("approaches", kinds.Objects(APPROACH, _APPROACH_ENTRY), "Lines on the track plan", plain=False, binds=False),
    Field("route_margin", kinds.Duration(), "Margin between crossing routes", plain=False, binds=False),
    Field("keeps_left", kinds.Flag(), "Trains keep left", plain=False, binds=False),
    noun="station",
    main=("name", "passing", "tracks", "min_transfer", "clearance"),
)

_CATEGORY = kinds.Text(suggestions="categories")
HEADWAY = Schema(
    "headway",
    Headway,
    Field("first", _CATEGORY, "Category ahead", unset="any train", placeholder="any train"),
    Field("second", _CATEGORY, "Category behind", unset="any train", placeholder="any train"),
    Field("headway", kinds.Duration(positive=True), "Headway", required=True),
    identity=("first", "second"),
)

SECTION = Schema(
    "section",
    Section,
    ID,
    Field("a", kinds.Reference("nodes"), "From", required=True),
    Field("b", kinds.Reference("nodes"), "To", required=True),
    Field(
        "headway",
        kinds.Duration(positive=True),
        "Headway",
        required=True,
        help="Least minutes between trains in one direction",
    ),
    Field("km", kinds.Number(0, limits.NUMBER, unit="km"), "Length", binds=False),
    Field(
        "speed",
        kinds.SPEED,
        "Line speed",
        binds=False,
        short="Speed",
        placeholder="any",
        help="For lines that have a vehicle",
    ),
    Field("tracks", _TRACK, "Tracks", short="Track"),
    Field(
        "crossing",
        kinds.Duration(),
        "Crossing margin",
        short="Crossing",
        help="Least minutes between opposing trains on single track",
    ),
    Field(
        "headways",
        kinds.Objects(HEADWAY, template("headway.entry", "{headway} for {second} behind {first}")),
        "Headways by category",
        help="The first row that fits two trains replaces the section’s headway between them.",
    ),
    main=("a", "b", "tracks", "km", "headway", "crossing"),
)

_TRACKS_LEFT = kinds.Choice(
    {
        0: kinds.Option(template("left.none.option", "None")(), template("left.none", "closed")()),
        1: kinds.Option(template("left.one.option", "One")(), template("left.one", "one track left")()),
        2: kinds.Option(template("left.all.option", "All")(), template("left.all", "all tracks open")()),
    },
    advice=template("left.advice", "it says how many tracks stay open")(),
)

CLOSURE = Schema(
    "closure",
    Closure,
    OPTIONAL_ID,
    Field("section", kinds.Reference("sections"), "Section", required=True),
    Field("from", kinds.Clock(), "Closed from", attribute="start_s", required=True),
    Field("to", kinds.Clock(latest_s=LAST_S + 1), "Open again at", attribute="end_s", required=True),
    *day_fields("days"),
    Field("tracks", _TRACKS_LEFT, "Tracks left open"),
    Field(
        "crossing",
        kinds.Duration(),
        "Crossing margin",
        unset="as on the section",
        placeholder="as usual",
        help="Least minutes between opposing trains while one track is left",
    ),
    Field("slower", kinds.Duration(), "Slower by", help="Minutes that a train loses on the section"),
    main=("section", "from", "to", "days"),
)
