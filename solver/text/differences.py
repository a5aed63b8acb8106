"""The words for what differs between two scenarios. Labels of fields are declared with them, in `solver.schema`."""

from solver.text.message import Message, Template, template

_VERBS = ("added", "removed", "changed", "renamed")
_TITLES: dict[tuple[str, str], Template] = {}


def _subject(kind: str, english: str) -> Template:
    """Each has a title for each verb, since in other languages the verb agrees with its subject."""
    subject = template(f"difference.{kind}", english)
    for verb in _VERBS:
        _TITLES[subject.id, verb] = template(f"{subject.id}.{verb}", f"{english} {verb}")
    return subject


def title(subject: Message, verb: str) -> Message:
    return _TITLES[subject.id, verb](**subject.parameters)


SCENARIO = _subject("scenario", "Scenario")
NODE = _subject("node", "Node {name}")
SECTION = _subject("section", "Section {a}–{b}")
CLOSURE = _subject("closure", "Closure of {section}")
POSSESSION = _subject("possession", "Possession “{name}”")
MEASURE = _subject("measure", "Measure “{name}”")
RUN = _subject("run", "Run {run}")
CONNECTION = _subject("connection", "Connection from {source} to {target} at {station}")
DEPENDENCY = _subject("dependency", "Dependency from {source} to {target}")
CLOCK_FACE = _subject("clock_face", "Common clock-face of {source} and {target}")
TURNAROUND = _subject("turnaround", "Turnaround from {source} to {target} at {station}")
COUPLING = _subject("coupling", "Coupling from {source} to {target} at {station}")
SYMMETRY = _subject("symmetry", "Symmetry of {one} and {other}")
CORRIDOR = _subject("corridor", "Corridor {name}")
DEMAND = _subject("demand", "Demand")
GRAPHIC = _subject("graphic", "Network graphic")

VERBS = {verb: template(f"difference.{verb}", verb) for verb in _VERBS}
DETAIL = template("difference.detail", "{field}: was {before}, now {after}")
IN_FULL = template("difference.in_full", "{title}. {details:semicolons}")
MORE_CHANGES = template("difference.more_changes", "And {count:number} more change", "And {count:number} more changes")
MORE_DETAILS = template("difference.more_details", "and {count:number} more", "and {count:number} more")

# What an added or removed element is.
COSTS = template("difference.costs", "Costs {cost}")
NO_LOOP = template("difference.no_loop", "No passing loop")
SINGLE_TRACK = template("difference.single_track", "Single track, headway {headway:minutes}")
DOUBLE_TRACK = template("difference.double_track", "Double track, headway {headway:minutes}")
LINK_HOLDS = template(
    "difference.link_holds",
    "{gap:minute_range}, {count:number} time a day",
    "{gap:minute_range}, {count:number} times a day",
)
WAY = template("difference.way", "{origin} → {destination}")
TRAIN_COUNT = template("difference.train_count", "{count:number} train", "{count:number} trains")
EVERY = template("difference.every", "every {interval:minutes}")
FIRST = template("difference.first", "first {train}")

# Labels for several keys that are told as one, and for a key at one place of a run.
NAME = template("difference.name", "Name")
COORDINATES = template("difference.coordinates", "Coordinates")
ON_SCHEMATIC = template("difference.on_schematic", "Place on the schematic")
BOX = template("difference.box", "Box for {station}")
PLACE_OF_BOX = template("difference.place_of_box", "Place of {station}")
ENDS = template("difference.ends", "Ends")
CLOSED = template("difference.closed", "Closed")
TRANSFER_TIME = template("difference.transfer_time", "Transfer time")
BETWEEN_DEPARTURES = template("difference.between_departures", "Time between departures")
TURNAROUND_TIME = template("difference.turnaround_time", "Turnaround time")
COUPLING_TIME = template("difference.coupling_time", "Time to split or join")
FIRST_TRAIN_FROM = template("difference.first_train_from", "First train, from")
FIRST_TRAIN_TO = template("difference.first_train_to", "First train, to")
VISIT_FROM = template("difference.visit_from", "Visit, from")
VISIT_TO = template("difference.visit_to", "Visit, to")
AT_STOP = template("difference.at_stop", "{field} at {station}")
AT_VISIT = template("difference.at_visit", "{field} at {station} (visit {visit:number})")
ON_LEG = template("difference.on_leg", "{field} {origin} → {destination}")
TRAINS = template("difference.trains", "Train {trains:commas}", "Trains {trains:commas}", counted="trains")
HALT = template("difference.halt", "Halt at {station}")
NO_HALT = template("difference.no_halt", "not there")
STOPS_THERE = template("difference.stops_there", "a stop")
ROUTE = template("difference.route", "Route")
ROUTE_AFTER = template("difference.route_after", "Route after {station}")
ROUTE_BEFORE = template("difference.route_before", "Route before {station}")

# Values.
NUMBERING = template("difference.numbering", "from {first:digits} in steps of {step:digits}")
CANCELLED = template("difference.cancelled", "cancelled")
NOT_PLANNED = template("difference.not_planned", "not planned")
STARTS_THERE = template("difference.starts_there", "starts there")
ENDS_THERE = template("difference.ends_there", "ends there")
DIRECT = template("difference.direct", "direct")

# One train of a run that the subject has named.
BY_NUMBER = template("difference.train.by_number", "no. {number}")
BY_TIME = template("difference.train.by_time", "{time:minute} from {station}")
BY_DEPARTURE_SLOT = template("difference.train.by_departure_slot", "{slot:clock_range} from {station}")
BY_ARRIVAL_SLOT = template("difference.train.by_arrival_slot", "{slot:clock_range} at {station}")
AFTER_THE_FIRST = template("difference.train.after_the_first", "{shift:minutes} after the first")
FIRST_OF_THE_DAY = template("difference.train.first_of_the_day", "first of the day")
