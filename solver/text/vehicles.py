"""What a planner is told about rosters, and about saving a vehicle."""

from solver.text.message import template

EMPTY_RUNS_ADDED = template(
    "vehicles.empty_runs_added",
    "{count:number} empty run is added. Solve to give it a path.",
    "{count:number} empty runs are added. Solve to give them paths.",
)
TURNS_STAY_OPEN = template(
    "vehicles.turns_stay_open",
    "{count:number} turn stays open, since a turnaround would also bind later trains or other days that need another.",
    "{count:number} turns stay open, since turnarounds would also bind later trains or other days that need others.",
)
FLEET_NEEDS = template(
    "vehicles.fleet_needs",
    "{count:number} vehicle works every train of the day ({trains:number}).",
    "{count:number} vehicles work the day’s {trains:number} trains, and no roster needs fewer.",
)
NOTHING_TO_ADOPT = template("vehicles.nothing_to_adopt", "Every turn of these rosters is stated already.")
BLOCKS = template(
    "vehicles.blocks",
    "It has {count:number} trip more, since a train has another vehicle on some days.",
    "It has {count:number} trips more, since some trains have another vehicle on some days.",
)

SAVED = template(
    "vehicles.saved",
    "{fleet} with {count:number} vehicle instead of {before:number}",
    "{fleet} with {count:number} vehicles instead of {before:number}",
)
NOT_STATED = template(
    "vehicles.not_stated", "A later solve may undo the saving, if it moves trains whose turns are not stated."
)
PASSENGERS_LOSE = template(
    "vehicles.passengers_lose",
    "Passengers lose {count:number} hour a day, of {total:number}.",
    "Passengers lose {count:number} hours a day, of {total:number}.",
)
PASSENGERS_GAIN = template(
    "vehicles.passengers_gain",
    "Passengers gain {count:number} hour a day, of {total:number}.",
    "Passengers gain {count:number} hours a day, of {total:number}.",
)
PASSENGERS_AS_BEFORE = template("vehicles.passengers_as_before", "Passengers’ hours stay as they are.")
BY_ESTIMATE = template("vehicles.by_estimate", "That is by an estimate of the demand.")
FEWER_ON = template(
    "vehicles.fewer_on",
    "{days:days}: {count:number} vehicle instead of {before:number}.",
    "{days:days}: {count:number} vehicles instead of {before:number}.",
)
AS_MANY_ON = template(
    "vehicles.as_many_on",
    "{days:days}: {count:number} vehicle, as before.",
    "{days:days}: {count:number} vehicles, as before.",
)

ONLY_ONE = template(
    "vehicles.only_one", "{fleet} has only one vehicle. Let it share a fleet with another line instead."
)
NO_TIMETABLE_AT_ALL = template(
    "vehicles.no_timetable_at_all", "The scenario’s slots and links allow no timetable at all. Solve it to see why."
)
NOT_EVEN_ALONE = template(
    "vehicles.not_even_alone",
    "{fleet} cannot do with {count:number} vehicle, even with no other train on the network.",
    "{fleet} cannot do with {count:number} vehicles, even with no other train on the network.",
)
OTHERS_IN_THE_WAY = template(
    "vehicles.others_in_the_way",
    "By itself {fleet} could do with {count:number} vehicle, but not while {others:and} run with no more than now.",
    "By itself {fleet} could do with {count:number} vehicles, but not while {others:and} run with no more than now.",
)
ROUND_TRIP = template(
    "vehicles.round_trip",
    "From {origin} to {terminus} and back takes at least {terms:duration_sum} = {least:minutes}, with both turns.",
)
ROUND_TRIP_TOO_LONG = template(
    "vehicles.round_trip_too_long",
    "With {count:number} vehicle and a train every {every:minutes} it may take {allowed:minutes}, "
    "so it is {missing:minutes} too long.",
    "With {count:number} vehicles and a train every {every:minutes} it may take {allowed:minutes}, "
    "so it is {missing:minutes} too long.",
)
ALL_AT_WORK = template(
    "vehicles.all_at_work",
    "At {time:minute}, trains of {runs:and} now keep {count:number} vehicles under way or turning.",
)
ADOPT_EMPTY_RUNS = template(
    "vehicles.adopt_empty_runs",
    "Adopt the rosters with their {count:number} empty run.",
    "Adopt the rosters with their {count:number} empty runs.",
)
SINGLE_TRACK = template("vehicles.single_track", "Give {sections:and} a second track.")
STATION_TRACKS = template("vehicles.station_tracks", "Add tracks at {stations:and}.")
GIVE_UP_LINKS = template("vehicles.give_up_links", "Give up {links:and}.")
GIVE_UP_TURNAROUNDS = template("vehicles.give_up_turnarounds", "Give up the stated turnarounds of these trains.")
SYMMETRY = template("vehicles.symmetry", "Give up the symmetry.")
CLOSURES = template("vehicles.closures", "Lift the closures.")
WIDER_SLOTS = template(
    "vehicles.wider_slots",
    "Widen {count:number} slot by {added:minutes}.",
    "Widen {count:number} slots by {added:minutes} in all.",
)
QUICKER_TURNS = template("vehicles.quicker_turns", "Turn the vehicles {by:minutes} faster.")
