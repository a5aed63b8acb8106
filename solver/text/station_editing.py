"""What a planner is told while working on a station's platforms, turnarounds and couplings."""

from solver.text.message import template

NO_WAY_THROUGH = template(
    "station.no_way_through",
    "At {station}, no platform lies on the way of {runs:commas}. Let its lines reach one on the track plan.",
    "At {station}, no platform lies on the way of {count:number} runs, such as {runs:and}. "
    "Let their lines reach one on the track plan.",
)
REACHES_ALL = template(
    "station.reaches_all", "At {station} the new section reaches every platform. The track plan can change that."
)
PLATFORMS_RENAMED = template(
    "station.platforms_renamed", "Both stations had platforms of the same name, so some are now called {names:and}."
)
PINNED = template(
    "station.pinned",
    "{count:number} train is pinned to platform {platform} at {station}.",
    "{count:number} trains are pinned to platform {platform} at {station}.",
)
OWN_RUN = template("station.own_run", "It is now the run {run}, and keeps its place among the others.")
TURNS_ADOPTED = template(
    "station.turns_adopted", "{count:number} train turns into another.", "{count:number} trains turn into others."
)
TURNS_LEFT = template(
    "station.turns_left",
    "{count:number} train is left as it was, since there is no track for it to wait on at {stations:and}. "
    "It counts as going to a siding, unless you add a track on the track plan and adopt again.",
    "{count:number} trains are left as they were, since there is no track for them to wait on at {stations:and}. "
    "They count as going to a siding, unless you add a track on the track plan and adopt again.",
)
TURNS_MOVE = template(
    "station.turns_move",
    "{count:number} train changes its platform for that. No time changes.",
    "{count:number} trains change their platforms for that. No time changes.",
)
SPLITS = template("station.splits", "{line} splits at {station}, and its portion {portion} runs {route}.")
LONGER_DWELL = template("station.longer_dwell", "{line} now stands {dwell:minutes} at {station}.")
