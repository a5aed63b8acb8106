"""The words for editing the demand, and for saying which one prices a timetable."""

from solver.text.message import template

COUNTED_BY = template(
    "demand.counted_by",
    "The passengers are those of the demand in {owner}.",
    "Both timetables are priced with the demand in {owner}.",
)
ESTIMATED_BY = template(
    "demand.estimated_by",
    "The passengers are an estimate from the station weights in {owner}, and were not counted.",
    "Both timetables are priced with one estimate from the station weights in {owner}. No passengers were counted.",
)

READ_AS_THOUSANDS = template("demand.thousands", "A figure such as “{text}” is read as {number:digits}.")
COLUMNS_UNUSED = template(
    "demand.columns_unused", "The column {columns:and} is not used.", "The columns {columns:and} are not used."
)
SHEETS_UNUSED = template(
    "demand.sheets_unused", "The sheet {sheets:and} holds no demand.", "The sheets {sheets:and} hold no demand."
)
UNKNOWN_LEFT_OUT = template(
    "demand.unknown_left_out",
    "The unknown station {stations:and} is left out. Its passengers: {passengers:number}.",
    "{count:number} unknown stations are left out, among them {stations:and}. Their passengers: {passengers:number}.",
)
STAYING_LEFT_OUT = template(
    "demand.staying_left_out",
    "{count:number} passenger from a station to itself is left out.",
    "{count:number} passengers from a station to itself are left out.",
)
ADDED_UP = template(
    "demand.added_up",
    "{count:number} figure repeats a pair, time band and days, and is added to the earlier one.",
    "{count:number} figures repeat a pair, time band and days, and are added to the earlier ones.",
)
SPREAD_OVER = template("demand.spread_over", "Figures without a time band are spread over {between:clock_range}.")
ONE_WAY_ONLY = template(
    "demand.one_way_only", "No pair of stations has passengers in both directions. Are those who travel back missing?"
)
NO_TRAIN_STOPS = template(
    "demand.no_train_stops",
    "No train stops for passengers at {stations:and}, so those who travel there have no journey.",
)
CONNECTIONS_ADOPTED = template(
    "demand.connections_adopted",
    "{count:number} connection is now required.",
    "{count:number} connections are now required.",
)
CONNECTIONS_LEFT = template(
    "demand.connections_left",
    "{count:number} connection is left out, since it is required already or its trains have changed.",
    "{count:number} connections are left out, since they are required already or their trains have changed.",
)
MOVED_TO_BORDER = template(
    "demand.moved_to_border",
    "Passengers from or to stations outside now begin or end their journeys at the border.",
)
OF_VERSION = template("demand.of_version", "version {number:digits} of “{scenario}”")
OF_WORKING_COPY = template("demand.of_working_copy", "the working copy of “{scenario}”")
