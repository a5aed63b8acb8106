"""Links that lapse because one of their trains is cancelled. No result may hide them."""

from collections.abc import Iterator

from solver.model.clock import short_clock
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text.names import link_name, sentence

_TIMES_LISTED = 6
_BECAUSE = ", where a train is cancelled: "


def lapse_notes(scenario: Scenario, times: Times | None) -> Iterator[str]:
    for link in scenario.links:
        occurrences = list(scenario.occurrences(link))
        lapsed = [occurrence.source for occurrence in occurrences if occurrence.lapsed]
        if not lapsed:
            continue
        when = ""
        if times is not None:
            first_s, run = times[link.source.run][link.source.event], scenario.runs[link.source.run]
            listed = ", ".join(short_clock(first_s + run.shift_s(n)) for n in lapsed[:_TIMES_LISTED])
            when = f" at {listed}{', …' * (len(lapsed) > _TIMES_LISTED)}"
        holds = f"it holds {len(occurrences) - len(lapsed)} of {len(occurrences)} times"
        yield sentence(f"{link_name(scenario, link)} lapses{when}{_BECAUSE}{holds}")


def tells_of_lapse(note: str) -> bool:
    return _BECAUSE in note
