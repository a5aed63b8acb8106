"""What an edit tells the planner beside its changes."""

from solver.model.links import LinkKind
from solver.text.message import template

OWN_SLOT = template("edit.own_slot", "{run} took its times from a link, and now has them as a slot of its own.")
NETWORK_GAINS = template("edit.network_gains", "The network gains {stations} and {sections}.")
FURTHER_SECTION = template(
    "edit.further_section", "{first} and {second} get a further section, beside the track that already joins them."
)
RETURN_AFTER, RETURN_BEFORE = (
    template(
        f"edit.return_{side}",
        f"The return leaves {{offset:minutes}} {side} the symmetric minute, so that the two cross where there is room.",
    )
    for side in ("after", "before")
)

LAPSES_THERE = template("edit.lapses_there", "{link} lapses there: it now holds {held:digits} of {total:digits} times.")
LINK_LACKS_RUN = template("edit.link_lacks_run", "{link} is removed: {run} is no longer there for it.")
LINK_LACKS_TRAINS = template("edit.link_lacks_trains", "{link} is removed: none of its trains is left.")
_NEW_LINK = "from {source} to {target} takes at most {longest:minutes}, and holds {held:digits} of {total:digits}"
NEW_LINK = {kind: template(f"edit.new_{kind}", f"The {kind} {_NEW_LINK}.") for kind in LinkKind}
NEW_LINK_BY_DAY = {
    kind: template(f"edit.new_{kind}_by_day", f"The {kind} {_NEW_LINK}, on some days {{fewest:digits}}.")
    for kind in LinkKind
}

ALSO_REQUIRED = template(
    "edit.also_required",
    "It is also required of {count:number} other pair of these lines’ runs.",
    "It is also required of {count:number} other pairs of these lines’ runs.",
)
LINE_TRAINS = template(
    "edit.line_trains",
    "{line} now has {count:number} train, where it had {before:number}.",
    "{line} now has {count:number} trains, where it had {before:number}.",
)
PINNED_STAY = template(
    "edit.pinned_stay",
    "{count:number} run is pinned, locked or promised, and stays as it is: {runs:and}.",
    "{count:number} runs are pinned, locked or promised, and stay as they are: {runs:and}.",
)
STOP_COSTS = template("edit.stop_costs", "Braking and starting at {station} take {loss:digits} s.")
STOP_COSTS_ASSUMED = template(
    "edit.stop_costs_assumed",
    "Braking and starting at {station} take {loss:digits} s, assuming {speed:digits} km/h. "
    "Give the line a vehicle to reckon with its own.",
)
STAND_PLANNED = template("edit.stand_planned", "{line} now has the time to stop at {station}. Solve again.")
NO_LENGTH = template(
    "edit.no_length",
    "{count:number} section has no length, so its trips stay as they are: {sections:and}.",
    "{count:number} sections have no length, so their trips stay as they are. Among them: {sections:and}.",
)

AS_PLANNED = template("hint.as_planned", "As they run now: {start:clock} to {end:clock}, {gap:minutes}.")
TRAINS_MUST_MOVE = template("hint.trains_must_move", "The trains will have to move.")
ROUTE = template("hint.route", "Route: {route}.")
MEANS_ID = template("hint.means_id", "“{text}” means the station with that id. For the other, write “{other}”.")
ROWS_READ_AS = {
    "nodes": template("hint.rows_are_stations", "These rows are read as stations."),
    "sections": template("hint.rows_are_sections", "These rows are read as sections."),
    "closures": template("hint.rows_are_closures", "These rows are read as closures."),
}
