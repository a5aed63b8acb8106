"""The answer to a scenario: trains with their times, or the reason why there are none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

Times = Mapping[str, Sequence[int]]
"""A timetable in short: for each run id, the seconds of its first repetition's events. `roll_out` makes the day."""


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


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """One clash: the ids of what takes part in it, and sentences for a planner."""

    runs: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    closures: tuple[str, ...] = ()
    nodes: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """What a timetable file holds. Times that were only read, not solved, have no status, objective or bound."""

    trains: tuple[Train, ...] | None = None
    status: Status | None = None
    objective: float | None = None
    bound: float | None = None
    conflicts: tuple[Conflict, ...] = ()
    partial: tuple[Train, ...] | None = None
    notes: tuple[str, ...] = ()
