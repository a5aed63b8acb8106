"""Why a train waits. A translator gets a whole sentence for each kind of lost time with each cause."""

from typing import Any, NamedTuple

from solver.text.message import Message, Template, template


class TimeLoss(NamedTuple):
    """A way to lose time, and the beginning of the English sentences about it."""

    id: str
    opening: str
    is_late: bool
    """Whether the event would better be earlier."""

    def because(self, cause: Message, **facts: Any) -> Message:
        return _SENTENCES[self, cause.template].filled_from(**facts, **cause.parameters)


_TRANSFER = "{link} takes {lost:minutes} more than its least"
DWELL = TimeLoss("dwell", "{train} waits {lost:minutes} at {station}", True)
TRIP = TimeLoss("trip", "{train} loses {lost:minutes} from {origin} to {station}", True)
LATE_ARRIVAL = TimeLoss("late_arrival", "{train} reaches {station} {lost:minutes} later than wanted", True)
LATE_DEPARTURE = TimeLoss("late_departure", "{train} leaves {station} {lost:minutes} later than wanted", True)
EARLY_ARRIVAL = TimeLoss("early_arrival", "{train} reaches {station} {lost:minutes} earlier than wanted", False)
EARLY_DEPARTURE = TimeLoss("early_departure", "{train} leaves {station} {lost:minutes} earlier than wanted", False)
LATE_ONWARD_TRAIN = TimeLoss("late_onward_train", _TRANSFER + ": {train} leaves no sooner", True)
EARLY_FEEDER = TimeLoss("early_feeder", _TRANSFER + ": {train} comes no later", False)
TRANSFER_WITHOUT_CAUSE = template("wait.transfer.no_cause", _TRANSFER + ", though nothing is in its way.")

_OF_ONE_TRAIN = (DWELL, TRIP, LATE_ARRIVAL, LATE_DEPARTURE, EARLY_ARRIVAL, EARLY_DEPARTURE)
_LOSSES = (*_OF_ONE_TRAIN, LATE_ONWARD_TRAIN, EARLY_FEEDER)
_SENTENCES: dict[tuple[TimeLoss, Template], Template] = {}


def cause(id_: str, ending: str, *, is_late: bool = True) -> Template:
    """Declare what keeps an event from being earlier, or else later, and with it every sentence that ends so."""
    return _declare(id_, ending, *(loss for loss in _LOSSES if loss.is_late is is_late))


def with_cause(sentence: Message, other: Message) -> Message:
    """The sentence about the same lost time, with another cause."""
    loss = next(loss for (loss, _), told in _SENTENCES.items() if told.made(sentence))
    return _SENTENCES[loss, other.template].filled_from(**{**sentence.parameters, **other.parameters})


def _declare(id_: str, ending: str, *losses: TimeLoss) -> Template:
    declared = template(f"cause.{id_}", ending)
    full_stop = "" if ending.endswith(":sentences}") else "."
    for loss in losses:
        _SENTENCES[loss, declared] = template(f"wait.{loss.id}.{id_}", f"{loss.opening}, {ending}{full_stop}")
    return declared


# These hold an event without any rule between it and something else. The rules' causes are in `rules.py`.
KEEPS_SLOT = _declare("keeps_slot", "to keep its slot at {place}", *_LOSSES)
KEEPS_WANTED_TIME = _declare("keeps_wanted_time", "for its wanted time at {place}", *_LOSSES)
SHORTENS_LINK = _declare("shortens_link", "to shorten {place}", *_LOSSES)
SUITS_THE_WHOLE = _declare("suits_the_whole", "to suit the timetable as a whole", *_OF_ONE_TRAIN)
NO_CAUSE = _declare("no_cause", "though nothing is in its way", *_OF_ONE_TRAIN)
