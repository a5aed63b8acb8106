"""The keys of runs and their stops."""

from solver.model import limits
from solver.model.runs import Access, Run, SecondTrip, Stop, Vehicle, Wish
from solver.schema import kinds
from solver.schema.calendar import day_fields
from solver.schema.field import ID, Field, Schema
from solver.text.message import template

WISH = Schema(
    "wish",
    Wish,
    Field("arrival", kinds.Clock(), "Wanted arrival", binds=False),
    Field("departure", kinds.Clock(), "Wanted departure", binds=False),
    Field("weight", kinds.WEIGHT, "Weight of the wish", binds=False),
    Field("platform", kinds.Text(), "Wanted platform", binds=False),
)

_ACCESS = kinds.Word(
    {
        Access.YES: template("access.yes", "Yes")(),
        Access.NO: template("access.no", "No")(),
        Access.REQUEST: template("access.request", "On request")(),
        Access.BOOKED: template("access.booked", "If booked")(),
    }
)

STOP = Schema(
    "stop",
    Stop,
    Field("node", kinds.Reference("nodes"), "Station", required=True, plain=False),
    Field("trip", kinds.DurationRange(), "Trip"),
    Field("dwell", kinds.DurationRange(), "Dwell"),
    Field("arrival", kinds.Slot(), "Arrival slot"),
    Field("departure", kinds.Slot(), "Departure slot"),
    Field("wanted", kinds.Object(WISH), "Wanted times", binds=False),
    Field("stop", kinds.Flag(), "Passenger stop", attribute="boarding", plain=False, binds=False, promised=True),
    Field("via", kinds.Reference("sections"), "Section", attribute="section", derived=True),
    Field("platforms", kinds.Ids(), "Allowed platforms", unset="any"),
    Field("siding", kinds.Flag(), "To or from a siding", binds=False),
    Field("pick_up", _ACCESS, "Picks up", binds=False),
    Field("set_down", _ACCESS, "Sets down", binds=False),
    Field("approximate", kinds.Flag(), "Approximate time", binds=False),
)

_DAYS = day_fields("train_days")

OMISSION = Schema(
    "omission",
    Run,
    Field("repetitions", kinds.Wholes(), "Trains", attribute="train_days", required=True, derived=True),
    *_DAYS,
)

NUMBERING = Schema(
    "numbering",
    Run,
    Field("first", kinds.Whole(0, limits.NUMBER), "First train number", attribute="first_number", required=True),
    Field("step", kinds.Whole(-limits.NUMBER, limits.NUMBER), "Step between numbers", attribute="number_step"),
)

_RATE = kinds.Number(0.01, 5, unit="m/s²")
VEHICLE = Schema(
    "vehicle",
    Vehicle,
    Field("name", kinds.Text(), "Vehicle type", required=True, binds=False),
    Field("speed", kinds.SPEED, "Top speed", binds=False),
    Field("acceleration", _RATE, "Acceleration", binds=False),
    Field("braking", _RATE, "Braking", binds=False),
)

SECOND_TRIP = Schema(
    "second_trip",
    SecondTrip,
    ID,
    Field("train", kinds.Text(), "In the train", binds=False),
    Field("departure", kinds.Clock(), "Departure", required=True, binds=False),
    # A reference would take the run along when a station is removed. This one is then passed over.
    Field("stations", kinds.Ids(), "Stations", required=True, binds=False),
    Field("number", kinds.Text(), "Train number", binds=False),
    Field("line", kinds.Text(), "Line", binds=False),
    Field("days", kinds.Weekdays(), "Days", attribute="weekdays", binds=False),
    Field("dates", kinds.Dates(), "Only on", binds=False),
    Field("except", kinds.Dates(), "Not on", attribute="exceptions", binds=False),
    noun="second trip",
)


def _of_a_feed(key: str, kind: kinds.Kind, label: str) -> Field:
    return Field(key, kind, label, binds=False, planners_only=True, folded=True)


RUN = Schema(
    "run",
    Run,
    ID,
    Field("line", kinds.Text(), "Line", binds=False),
    Field("category", kinds.Text(suggestions="categories"), "Category", promised=False),
    Field("operator", kinds.Text(suggestions="operators"), "Operator", binds=False, promised=True, planners_only=True),
    Field("color", kinds.Text(), "Colour", binds=False, placeholder="by category", help="A name, or such as #d92d3a"),
    Field("every", kinds.Duration(positive=True), "Interval", derived=True, plain=False),
    Field("repeat", kinds.Whole(1, limits.TRAINS), "Trains a day", attribute="train_days", derived=True, plain=False),
    *_DAYS,
    Field("omit", kinds.Objects(OMISSION), "Trains left out", attribute="train_days", derived=True, plain=False),
    Field("number", kinds.Object(NUMBERING), "Train numbers", attribute="first_number", derived=True, binds=False),
    Field("weight", kinds.WEIGHT, "Weight", binds=False, help="How much its minutes count"),
    Field(
        "pinned",
        kinds.Flag(),
        "Pinned",
        binds=False,
        promised=True,
        planners_only=True,
        help="Pinned: a repair never widens or drops it",
    ),
    Field(
        "drop_cost",
        kinds.Number(0, limits.MINUTES),
        "Cost of dropping a train",
        binds=False,
        planners_only=True,
        folded=True,
        unset="must run",
        placeholder="must run",
        help="The run may be left out, at this many minutes for each train",
    ),
    Field(
        "bundle",
        kinds.Text(),
        "Bundle",
        binds=False,
        planners_only=True,
        folded=True,
        help="Runs of one bundle are left out together, or not at all",
    ),
    Field("passengers", kinds.Flag(), "Takes passengers", binds=False, short="Passengers", unset="By category"),
    Field("numbers", kinds.Texts(), "Each train’s own number", binds=False, help="Instead of counting: 1A23, 1A27"),
    Field("length", kinds.METRES, "Length", unset="any platform", help="It needs platforms of at least this length"),
    Field("fleet", kinds.Text(), "Fleet", binds=False, unset="its line", help="Runs of one fleet share vehicles"),
    Field("vehicle", kinds.Object(VEHICLE), "Vehicle", plain=False, binds=False),
    Field("supplement", kinds.Number(0, 100, unit="%"), "Running time supplement", plain=False, binds=False),
    _of_a_feed("route_id", kinds.Text(), "GTFS route id"),
    _of_a_feed("route_type", kinds.Whole(0, 9999), "GTFS route type"),
    _of_a_feed("agency_id", kinds.Text(), "GTFS agency id"),
    _of_a_feed("agency_url", kinds.Text(), "Operator’s web address"),
    Field("second_trips", kinds.Objects(SECOND_TRIP), "Second trips", plain=False, binds=False, planners_only=True),
    Field("stops", kinds.Objects(STOP), "Stops", required=True, derived=True, plain=False),
    main=("line", "category", "passengers", "operator", "number", "numbers", "weight", "color"),
)
