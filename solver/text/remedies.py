"""A remedy's title, what it changes, and who suffers."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from solver.model.days import Days
from solver.text.message import Template, template
from solver.text.phrases import CONNECTIONS, RUNS, TRAINS

WIDEN = template("remedy.widen", "Widen by {added:minutes}")
SHORTEN = template("remedy.shorten", "Cut {trains} short")
SHORTEN_AND_CANCEL = template("remedy.shorten_and_cancel", "Cut {trains} short and cancel {others}")
BUILD = template("remedy.build", "Build 1 measure for {cost}", "Build {count:number} measures for {cost}")
AS_IT_IS = template("remedy.as_it_is", "Change nothing")
_CUTS = {
    "connections": "Give up {connections}",
    "trains": "Cancel {trains}",
    "runs": "Drop {runs}",
    "connections_trains": "Give up {connections} and cancel {trains}",
    "connections_runs": "Give up {connections} and drop {runs}",
    "trains_runs": "Cancel {trains} and drop {runs}",
    "connections_trains_runs": "Give up {connections}, cancel {trains} and drop {runs}",
}
_CUT_TITLES = {
    (cuts, when): template(f"remedy.{cuts}.{when}", title + ending)
    for cuts, title in _CUTS.items()
    for when, ending in {"daily": "", "same_days": " on {days:days}", "other_days": " on some days"}.items()
    if when == "daily" or "connections" not in cuts  # A connection is given up on every day.
}


def title_of_cuts(connections: int, trains: int, runs: Sequence[str], days: Collection[Days | None]) -> str:
    """`days` are the different days that the cuts hold on."""
    cuts = "_".join(name for name, cut in (("connections", connections), ("trains", trains), ("runs", runs)) if cut)
    when = "daily" if None in days else "same_days" if len(days) == 1 else "other_days"
    return _CUT_TITLES[cuts, when].filled_from(
        connections=CONNECTIONS(count=connections),
        trains=TRAINS(count=trains),
        runs=runs[0] if len(runs) == 1 else RUNS(count=len(runs)),
        days=next(iter(days)),
    )


GIVE_UP = template("cut.give_up", "Give up {link}.")
CANCEL = template("cut.cancel", "Cancel {trains:and}.")
CANCEL_ON_DAYS = template("cut.cancel_on_days", "Cancel {trains:and} on {days:days}.")
DROP = template("cut.drop", "Drop {run}, with its 1 train.", "Drop {run}, with its {count:number} trains.")
DROP_ON_DAYS = template("cut.drop_on_days", "Drop {run} on {days:days}. It runs on its other days.")
CUT_SHORT = template(
    "cut.cut_short",
    "1 train of {run} runs only from {origin} to {destination}.",
    "{count:number} trains of {run} run only from {origin} to {destination}.",
)
CUT_SHORT_ON_DAYS = template(
    "cut.cut_short_on_days",
    "On {days:days}, 1 train of {run} runs only from {origin} to {destination}.",
    "On {days:days}, {count:number} trains of {run} run only from {origin} to {destination}.",
)
MEASURE_FOR = template("cut.measure_for", "{name}, at a cost of {cost}, for {runs:and}.")
NEW_SLOT = template("cut.new_slot", "{run} had its times from a link, and gets the slot {slot:clock_range} instead.")

WIDER_LINK = template("widening.link", "{link} may take {after:minute_range} instead of {before:minute_range}.")
WIDER_SLOT = template("widening.slot", "{event} gets the slot {after:clock_range} instead of {before:clock_range}.")
WIDER_DWELL = template(
    "widening.dwell", "{run} may stand {after:minute_range} at {station} instead of {before:minute_range}."
)
WIDER_TRIP = template(
    "widening.trip", "{run} may take {after:minute_range} from {origin} to {station} instead of {before:minute_range}."
)

BEYOND_ASKED = template(
    "effect.beyond_asked",
    "{run}: up to {added:minutes} beyond what was asked, 1 train.",
    "{run}: up to {added:minutes} beyond what was asked, {count:number} trains.",
)
LEAST_WIDENING = template("effect.least_widening", "No smaller widening helps.")
MAY_BE_SMALLER = template("effect.may_be_smaller", "A smaller widening may exist.")
CHEAPEST = template("effect.cheapest", "Every train runs, and nothing cheaper helps.")
MAY_BE_CHEAPER = template("effect.may_be_cheaper", "Every train runs. Something cheaper may help too.")
EXACT_FINDS_ONE = template("effect.exact_finds_one", "A new search by the exact method has found a timetable.")
NOTHING_MOVES = template("effect.nothing_moves", "No train of the last timetable moves.")
MOVES = template(
    "effect.moves",
    "Moves 1 train of {runs:and}, by up to {shift:minutes}.",
    "Moves {count:number} trains of {runs:and}, by up to {shift:minutes}.",
)


class LossTemplates(NamedTuple):
    daily: Template
    one_day: Template
    some_days: Template
    some_dates: Template

    def of(self, count: int, days: Days, **names: str) -> str:
        """`count` are lost on each of the days."""
        several = self.some_dates if days.calendar.is_dated else self.some_days
        told = self.daily if days.is_every_day else self.one_day if len(days) == 1 else several
        return told.filled_from(count=count, days=days, weekly=count * len(days), total=count * len(days), **names)


LOST_TRAINS = LossTemplates(
    template("loss.trains_daily", "{run} loses 1 train a day.", "{run} loses {count:number} trains a day."),
    template(
        "loss.trains_one_day",
        "{run} loses 1 train on {days:days}.",
        "{run} loses {count:number} trains on {days:days}.",
    ),
    template(
        "loss.trains_some_days",
        "{run} loses 1 train a day on {days:days}, which is {weekly:number} a week.",
        "{run} loses {count:number} trains a day on {days:days}, which is {weekly:number} a week.",
    ),
    template(
        "loss.trains_some_dates",
        "{run} loses 1 train a day on {days:days}, which is {total:number} in all.",
        "{run} loses {count:number} trains a day on {days:days}, which is {total:number} in all.",
    ),
)
LOST_CONNECTIONS = LossTemplates(
    template(
        "loss.connections_daily",
        "Passengers lose 1 connection a day.",
        "Passengers lose {count:number} connections a day.",
    ),
    template(
        "loss.connections_one_day",
        "Passengers lose 1 connection on {days:days}.",
        "Passengers lose {count:number} connections on {days:days}.",
    ),
    template(
        "loss.connections_some_days",
        "Passengers lose 1 connection a day on {days:days}, which is {weekly:number} a week.",
        "Passengers lose {count:number} connections a day on {days:days}, which is {weekly:number} a week.",
    ),
    template(
        "loss.connections_some_dates",
        "Passengers lose 1 connection a day on {days:days}, which is {total:number} in all.",
        "Passengers lose {count:number} connections a day on {days:days}, which is {total:number} in all.",
    ),
)
