"""What becomes of a train during works. No sentence names another train, so an operator may read all of its own."""

from solver.model.clock import DAY_S
from solver.model.links import LinkKind
from solver.model.works import Possession, Treatment
from solver.text.message import template

TREATMENTS = {
    Treatment.KEEP: template("treatment.keep", "Unchanged")(),
    Treatment.RETIME: template("treatment.retime", "Retimed")(),
    Treatment.DIVERT: template("treatment.divert", "Diverted")(),
    Treatment.TURN_SHORT: template("treatment.turn_short", "Turned short")(),
    Treatment.CANCEL: template("treatment.cancel", "Cancelled")(),
}

PASSES = template("works.passes", "Passes the works at its usual times.")
LEAVES_LATER = template("works.leaves_later", "Leaves {station} at {time:clock}, {late:minutes} later.")
ARRIVES_LATER = template("works.arrives_later", "Reaches {station} at {time:clock}, {late:minutes} later.")
ON_TIME_AGAIN = template("works.on_time_again", "On time again from {station}.")
BETWEEN_STOPS = template("works.between_stops", "Its departures and its last arrival stay as they are.")
DIVERTED = template("works.diverted", "Runs by {stations:and}.")
OTHER_TRACKS = template("works.other_tracks", "Takes the parallel line.")
MISSES = template("works.misses", "Does not call at {stations:and}.")
CUT = template("works.cut", "Does not run from {first} to {last}.")
PLATFORM = template("works.platform", "Uses platform {platform} at {station}.")
BUS = template("works.bus", "A bus leaves {first} at {departure:clock} and reaches {last} at {arrival:clock}.")
LOST = {
    LinkKind.CONNECTION: template("works.lost_connection", "Its connection at {station} is lost."),
    LinkKind.TURNAROUND: template("works.lost_turnaround", "Its turnaround at {station} lapses."),
    LinkKind.COUPLING: template("works.lost_coupling", "Its coupling at {station} lapses."),
}

_RESTRICTIONS = {
    (0, False): template("restriction.closed", "Closed"),
    (1, False): template("restriction.one_track", "One track left"),
    (1, True): template("restriction.one_track_slower", "One track left, {slower:minutes} slower"),
    (2, False): template("restriction.none", "Open"),
    (2, True): template("restriction.slower", "{slower:minutes} slower"),
}


def restriction(possession: Possession) -> str:
    is_slower = possession.tracks > 0 and possession.slower_s > 0
    return _RESTRICTIONS[possession.tracks, is_slower].filled_from(slower=possession.slower_s)


_HOURS = template("works.hours", "{start:clock}–{end:clock}")
_OVERNIGHT = template("works.overnight", "{start:clock}–{end:clock} next day")


def hours(possession: Possession) -> str:
    start_s, end_s = possession.start_s, possession.end_s
    return _OVERNIGHT(start=start_s, end=end_s - DAY_S) if start_s < DAY_S < end_s else _HOURS(start=start_s, end=end_s)
