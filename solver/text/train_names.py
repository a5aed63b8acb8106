"""A train goes by its number, or else by its time, and never by its index. Only the wording depends on the place."""

from typing import NamedTuple

from solver.model.runs import Run
from solver.text.message import Message, Template, template


class TrainNaming(NamedTuple):
    by_number: Template
    by_time: Template

    def of(self, run: Run, repetition: int, time_s: int, *, line: str | None = None, station: str = "") -> Message:
        """`time_s` is this train's own time, at `station`. A `line` takes the place of the run's id."""
        number = run.number(repetition)
        wording = self.by_time if number is None else self.by_number
        return wording.filled_from(run=line or run.id, number=str(number), time=time_s, station=station)


_NUMBERED = template("name.numbered_train", "{run} no. {number}")

IN_SENTENCE = TrainNaming(_NUMBERED, template("name.timed_train", "the {time:clock} {run}"))
IN_TABLE = TrainNaming(_NUMBERED, template("name.train_from_station", "{run} {time:minute} from {station}"))
IN_EDITOR = TrainNaming(
    template("name.time_and_number", "{time:clock} (no. {number})"), template("name.time_alone", "{time:clock}")
)
"""Among the trains of one run, which the editor lists by time."""
