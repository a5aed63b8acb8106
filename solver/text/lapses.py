"""Links that lapse because one of their trains does not run. No result may hide them."""

from collections.abc import Iterator
from itertools import filterfalse

from solver.model.holding import holdings
from solver.model.links import is_tie
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text.message import template
from solver.text.names import link_name

_TIMES_LISTED = 6
_CLOCK = template("name.clock", "{time:clock}")
_HOLDS = "it holds {held:digits} of {total:digits} times."
_NO_TRAIN = template("lapse.no_train", f"{{link}} lapses, where a train does not run: {_HOLDS}")
_NO_TRAIN_AT = template(
    "lapse.no_train_at", f"{{link}} lapses at {{times:commas}}, where a train does not run: {_HOLDS}"
)
_OTHER_TRAIN = template(
    "lapse.other_train", f"{{link}} lapses, where the train belongs to another run that does not keep it: {_HOLDS}"
)
_OTHER_TRAIN_AT = template(
    "lapse.other_train_at",
    f"{{link}} lapses at {{times:commas}}, where the train belongs to another run that does not keep it: {_HOLDS}",
)
_THINNED = template(
    "lapse.thinned",
    "{link} is offered 1 time fewer, in the hours in which a line runs less often.",
    "{link} is offered {count:number} times fewer, in the hours in which a line runs less often.",
)
_IN_ENGLISH = template("lapse.in_english", "{text}")
"""What a migration has made of a note that release 0.1.0 stored."""


def lapse_notes(scenario: Scenario, times: Times | None) -> Iterator[str]:
    """A tie to a line's clock-face holds for all trains as long as it holds for two, so it is not told."""
    for link in filterfalse(is_tie, scenario.links):
        asked = holdings(scenario, link, times)
        occurrences = [one for one in asked if not one.thinned]
        if len(occurrences) < len(asked):
            yield _THINNED(link=link_name(scenario, link), count=len(asked) - len(occurrences))
        for replaced, untimed, timed in ((False, _NO_TRAIN, _NO_TRAIN_AT), (True, _OTHER_TRAIN, _OTHER_TRAIN_AT)):
            if not (lapsed := [one.source for one in occurrences if one.lapsed and one.replaced is replaced]):
                continue
            held = sum(not one.lapsed for one in occurrences)
            facts = {"link": link_name(scenario, link), "held": held, "total": len(occurrences)}
            if times is None:
                yield untimed(**facts)
                continue
            first_s, run = times[link.source.run][link.source.event], scenario.runs[link.source.run]
            listed = [_CLOCK(time=first_s + run.shift_s(n)) for n in lapsed[:_TIMES_LISTED]]
            yield timed(times=[*listed, "…"] if len(lapsed) > _TIMES_LISTED else listed, **facts)


def tells_of_lapse(note: str) -> bool:
    return any(one.made(note) for one in (_NO_TRAIN, _NO_TRAIN_AT, _OTHER_TRAIN, _OTHER_TRAIN_AT, _IN_ENGLISH))
