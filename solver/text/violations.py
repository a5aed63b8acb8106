"""What the check says of a broken rule."""

from solver.model.links import LinkKind
from solver.model.platforms import Unfit
from solver.text.message import template
from solver.text.phrases import event_templates

NO_TIMETABLE = template("violation.no_timetable", "The file holds no timetable: its status is {status}.")
NO_TIMETABLE_OR_STATUS = template("violation.no_status", "The file holds no timetable: its status is not given.")
WRONG_STATUS = template("violation.wrong_status", "The status is {status}, yet the file lists trains.")
WRONG_OBJECTIVE = template(
    "violation.wrong_objective", "The file claims the objective {claimed}, but its trains come to {objective}."
)
WRONG_BOUND = template(
    "violation.wrong_bound", "The file claims the bound {bound}, but its trains come to {objective}."
)
NOT_OPTIMAL = template(
    "violation.not_optimal", "The file claims to be optimal, but its bound {bound} is below its objective."
)

LISTED_TWICE = template("violation.listed_twice", "Repetition {repetition:digits} of {run} is listed twice.")
NOT_ASKED_FOR = template("violation.not_asked_for", "Repetition {repetition:digits} of {run} was not asked for.")
MISSING = template("violation.missing", "Repetition {repetition:digits} of {run} is missing.")
OFF_ROUTE = template("violation.off_route", "Repetition {repetition:digits} of {run} does not take the run's route.")
WRONG_ENDS = template(
    "violation.wrong_ends", "Repetition {repetition:digits} of {run} arrives where it starts, or departs where it ends."
)
LACKS_TIME = template("violation.lacks_time", "Repetition {repetition:digits} of {run} lacks a time.")

OFF_PATTERN = event_templates(
    "violation.off_pattern",
    "{train} <verb> {station} at {time:clock}, but the run's other trains make that {expected:clock}.",
)
OUTSIDE_SERVICE_DAYS = event_templates(
    "violation.outside_service_days",
    "{train} <verb> {station} at {time:clock}, which puts a repetition outside the two service days.",
)
OUTSIDE_SLOT = event_templates(
    "violation.outside_slot", "{train} <verb> {station} at {time:clock}, outside its slot {start:clock}–{end:clock}."
)
TRIP = template("violation.trip", "{train} takes {took:minutes} to {station}, not {allowed:duration_range}.")
DWELL = template("violation.dwell", "{train} stands {took:minutes} at {station}, not {allowed:duration_range}.")
LINK = {
    kind: template(
        f"violation.{kind}",
        f"The {kind} from {{source}} at {{station}} to {{target}} takes {{took:minutes}}, "
        "not {allowed:duration_range}.",
    )
    for kind in LinkKind
}
OFF_SYMMETRY = template(
    "violation.off_symmetry",
    "{arriving} reaches {station} at {arrival:clock} and {leaving} leaves at {departure:clock}, "
    "which is {off:minutes} off their symmetry.",
)

OVERTAKES = template(
    "violation.overtakes", "{place}, {when}: {train} overtakes {other}; the headway is {margin:minutes}."
)
TOO_CLOSE = template(
    "violation.too_close", "{place}, {when}: {train} is {gap:minutes} behind {other}; the headway is {margin:minutes}."
)
MEETS = template("violation.meets", "{place}, {when}: {train} meets {other} on the single track.")
ENTERS_TOO_SOON = template(
    "violation.enters_too_soon",
    "{place}, {when}: {train} enters {gap:minutes} after {other} has left the single track; "
    "the crossing margin is {margin:minutes}.",
)
OVERTAKES_WITHOUT_LOOP = template(
    "violation.overtakes_without_loop", "{place}, {when}: {train} overtakes {other} where there is no loop."
)
CROSSES_WITHOUT_LOOP = template(
    "violation.crosses_without_loop", "{place}, {when}: {train} crosses {other} where there is no loop."
)
CLOSED = template("violation.closed", "{train} enters {place} at {when}; it is closed {start:clock}–{end:clock}.")
MEETS_AT_WORKS = template(
    "violation.meets_at_works", "{place}, {when}: {train} meets {other} while only one track is left."
)
ENTERS_WORKS_TOO_SOON = template(
    "violation.enters_works_too_soon",
    "{place}, {when}: {train} enters {gap:minutes} after {other} has left the one open track; "
    "the crossing margin is {margin:minutes}.",
)
TOO_FAST = template(
    "violation.too_fast", "{place}, {when}: {train} takes {took:minutes}, but needs {least:minutes} past the works."
)
OVERFULL = template(
    "violation.overfull",
    "{station}, {when}: more trains than its 1 track ({trains:commas}).",
    "{station}, {when}: more trains than its {count:number} tracks ({trains:commas}).",
)
PLATFORM_TAKEN = template(
    "violation.platform_taken", "{station}, {when}: platform {platform} is taken twice ({trains:commas})."
)
NO_PLATFORM = template("violation.no_platform", "{train} has no platform at {station}.")
UNKNOWN_PLATFORM = template("violation.unknown_platform", "{train} takes platform {platform}, which {station} lacks.")
UNFIT_PLATFORM = {
    unfit: template(f"violation.platform_{unfit}", f"{{train}} takes platform {{platform}} at {{station}}, {ending}.")
    for unfit, ending in (
        (Unfit.OUT_OF_REACH, "which its route does not reach"),
        (Unfit.NO_BOARDING, "where nobody can board"),
        (Unfit.TOO_SHORT, "which is too short for it"),
        (Unfit.NOT_ALLOWED, "which its stop does not allow"),
    )
}
PLATFORMS_DIFFER = template(
    "violation.platforms_differ", "{trains:and} share a track at {station}, but have different platforms."
)
ROUTES_CROSS = template(
    "violation.routes_cross",
    "{station}, {when}: {train} crosses the route of {other} {gap:minutes} after it; the margin is {margin:minutes}.",
)
