"""Engineering works that lie over a timetable. They bind no solve: `solver.works` plans a second timetable for them."""

from dataclasses import dataclass
from enum import StrEnum

from solver.model.days import WEEK, Days

SAME_TRAIN_S = 15 * 60
"""A train that has moved further since it was overruled is no longer taken for the same."""


class Treatment(StrEnum):
    """What becomes of a train on the days of the works."""

    KEEP = "keep"
    RETIME = "retime"
    DIVERT = "divert"
    TURN_SHORT = "turn_short"
    CANCEL = "cancel"


@dataclass(frozen=True, kw_only=True, slots=True)
class Overrule:
    """A planner's decision on one train. It is named by its time, which outlasts a renumbering of the run's trains."""

    run: str
    departure_s: int
    treatment: Treatment


@dataclass(frozen=True, kw_only=True, slots=True)
class Possession:
    """A closure of every section along the quickest way through `stations`."""

    id: str
    stations: tuple[str, ...]
    section: str | None = None
    """Where several sections join two of the stations, the only one that is taken."""
    start_s: int
    end_s: int
    days: Days = WEEK.every_day
    tracks: int = 0
    crossing_s: int | None = None
    slower_s: int = 0
    """Over the whole stretch."""
    overrules: tuple[Overrule, ...] = ()
