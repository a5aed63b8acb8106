"""The answer to a scenario: trains with their times, or the reason why there are none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import chain
from typing import NamedTuple

from solver.model.days import WEEK, Days

Times = Mapping[str, Sequence[int]]
"""A timetable in short: for each run id, the seconds of its first repetition's events. `roll_out` makes the day."""


Platforms = tuple[str | None, ...]
"""For each of a train's calls the id of its platform, or None at a station that has no platforms."""

TrainKey = tuple[str, int]
"""A run's id and a repetition."""


class Call(NamedTuple):
    """A train at a node. The first call has no arrival, the last no departure."""

    node: str
    arrival_s: int | None
    departure_s: int | None


@dataclass(frozen=True, slots=True)
class Train:
    run: str
    repetition: int
    calls: tuple[Call, ...]
    platforms: Platforms = ()
    """Empty where the train has none. They are not in `calls`, whose three values programs unpack."""

    @property
    def key(self) -> TrainKey:
        return self.run, self.repetition

    def platform_at(self, stop: int) -> str | None:
        return self.platforms[stop] if self.platforms else None

    def time_of(self, event: int) -> int:
        """The time of an event, as `solver.model.runs` numbers them."""
        call = self.calls[(event + 1) // 2]
        time_s = call.arrival_s if event % 2 else call.departure_s
        if time_s is None:
            raise ValueError(f"repetition {self.repetition} of {self.run} has no time at {call.node}")
        return time_s

    def event_times(self) -> list[int]:
        """Every time that the train has, in the order of its events."""
        return [time_s for time_s in chain.from_iterable(self.calls) if isinstance(time_s, int)]


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """One clash: the ids of what takes part in it, sentences for a planner, and where to look."""

    runs: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    closures: tuple[str, ...] = ()
    nodes: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    """Where one more loop or track would let these runs fit."""
    is_smallest: bool = False
    """Whether it is proven that without any one of the runs, the others fit."""
    trains: tuple[TrainKey, ...] = ()
    """Those of the first occurrence, which is at `time_s` on `days`."""
    days: Days = WEEK.every_day
    time_s: int | None = None
    occurrences: int = 1
    missing_s: int | None = None
    near_miss: Times = field(default_factory=dict)
    """The times with which the runs come closest to fitting."""


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """What a timetable file holds. Times that were only read, not solved, have no status, objective or bound."""

    trains: tuple[Train, ...] | None = None
    status: Status | None = None
    objective: float | None = None
    bound: float | None = None
    conflicts: tuple[Conflict, ...] = ()
    partial: tuple[Train, ...] | None = None
    closest: Conflict | None = None
    """Where nothing was found or proven: where the closest attempt fails."""
    dropped: tuple[str, ...] = ()
    """The ids of the runs that were left out whole."""
    notes: tuple[str, ...] = ()
    passenger_minutes: float | None = None
    """Only of a solve for passengers."""
