"""Links that lapse because one of their trains does not run. No result may hide them."""

from collections.abc import Iterator

from solver.model.clock import short_clock
from solver.model.holding import holdings
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text.names import link_name, sentence

_TIMES_LISTED = 6
_NO_TRAIN = ", where a train does not run: "
_OTHER_TRAIN = ", where the train belongs to another run that does not keep it: "
_STORED_EARLIER = ", where a train is cancelled: "


def lapse_notes(scenario: Scenario, times: Times | None) -> Iterator[str]:
    for link in scenario.links:
        occurrences = holdings(scenario, link, times)
        holds = f"it holds {sum(not one.lapsed for one in occurrences)} of {len(occurrences)} times"
        for replaced, because in ((False, _NO_TRAIN), (True, _OTHER_TRAIN)):
            if not (lapsed := [one.source for one in occurrences if one.lapsed and one.replaced is replaced]):
                continue
            when = ""
            if times is not None:
                first_s, run = times[link.source.run][link.source.event], scenario.runs[link.source.run]
                listed = ", ".join(short_clock(first_s + run.shift_s(n)) for n in lapsed[:_TIMES_LISTED])
                when = f" at {listed}{', …' * (len(lapsed) > _TIMES_LISTED)}"
            yield sentence(f"{link_name(scenario, link)} lapses{when}{because}{holds}")


def tells_of_lapse(note: str) -> bool:
    return any(because in note for because in (_NO_TRAIN, _OTHER_TRAIN, _STORED_EARLIER))
