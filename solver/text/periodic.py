"""What the periodic method says of its period and its two assumptions."""

from solver.text.message import template

RAN_AT = template("periodic.ran_at", "The periodic method ran at T = {period:minutes}.")
RAN_UNFOLDED = template("periodic.ran_unfolded", "The periodic method ran with the period none, which folds nothing.")
HOLD_AT = template("periodic.hold_at", "Both assumptions hold at T = {period:minutes}.")
HOLD_UNFOLDED = template("periodic.hold_unfolded", "Both assumptions hold with the period none, which folds nothing.")
PERIOD = template("name.period", "period {period:minutes}")

FIRST_FAILS = template(
    "periodic.first_fails", "Assumption 1 fails in 1 place.", "Assumption 1 fails in {count:number} places."
)
WIDE_SLOT = template("periodic.wide_slot", "The slot of {event} is {width:minutes} wide ({start:clock}–{end:clock}).")
ABOVE_SLOT = template("periodic.above_slot", "T must be above that.")
ABOVE_SLOT_AND_RANGE = template(
    "periodic.above_slot_and_range", "Since {step} may vary by {span:minutes}, T must be above {total:minutes}."
)
TRIP = template("name.trip", "the trip from {origin} to {destination}")
DWELL = template("name.dwell", "the dwell at {station}")

SECOND_FAILS = template(
    "periodic.second_fails",
    "At T = {period:minutes} Assumption 2 fails in 1 place, so the periodic model may lose timetables and proves "
    "nothing.",
    "At T = {period:minutes} Assumption 2 fails in {count:number} places, so the periodic model may lose timetables "
    "and proves nothing.",
)
RUNS_MEET = template(
    "periodic.runs_meet",
    "{run} and {other} can meet between {start} and {end} at about {time:minute}, and so need a headway.",
)
TRAINS_MEET = template(
    "periodic.trains_meet",
    "Two trains of {run} can meet between {start} and {end} at about {time:minute}, and so need a headway.",
)
CLEAR_OF_ITSELF = template(
    "periodic.clear_of_itself", "Repeated every period, that would also keep a train clear of itself."
)
CLEAR_OF_LATER = template(
    "periodic.clear_of_later",
    "Repeated every period, that would also keep {run} clear of a train of {other} {gap:minutes} later, "
    "which it never meets.",
)
CLEAR_OF_EARLIER = template(
    "periodic.clear_of_earlier",
    "Repeated every period, that would also keep {run} clear of a train of {other} {gap:minutes} earlier, "
    "which it never meets.",
)
