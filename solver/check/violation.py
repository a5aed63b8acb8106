"""What the check finds, and the trains that it looks at."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from solver.model.clock import DAY_S
from solver.model.days import Days
from solver.model.rules import Rule
from solver.model.scenario import Scenario
from solver.model.timetable import Train, TrainKey
from solver.text.names import train_name


@dataclass(frozen=True, kw_only=True, slots=True)
class Violation:
    """One broken rule. `time_s` counts from the midnight of `days`; `missing_s` is how far the rule is missed."""

    rule: Rule
    message: str
    trains: tuple[TrainKey, ...] = ()
    node: str | None = None
    section: str | None = None
    link: str | None = None
    closure: str | None = None
    platform: str | None = None
    time_s: int | None = None
    days: Days | None = None
    missing_s: int | None = None

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class CheckedTrains:
    """The trains that were asked for and follow their run's route."""

    scenario: Scenario
    trains: Mapping[TrainKey, Train]
    nearest: int | None = None
    """For a drawing: at one place, a train is held against only so many of those that come too close."""

    @cached_property
    def times(self) -> dict[TrainKey, list[int]]:
        return {key: train.event_times() for key, train in self.trains.items()}

    def days(self, key: TrainKey) -> Days:
        return self.scenario.runs[key[0]].days(key[1])

    def name(self, key: TrainKey) -> str:
        return train_name(self.scenario.runs[key[0]], self.trains[key])

    def place(self, node: str) -> str:
        return self.scenario.nodes[node].name


def nearest_to_draw(trains: int) -> int:
    """Before a solve, hundreds of trains may stand at one time. Among a few dozen, every pair is told."""
    return max(3, 4000 // max(trains, 1))


def as_seen(days: Days) -> Iterator[tuple[int, Days]]:
    """Something is seen on its own days, and 24 hours earlier on the days after. Yields each shift with its days."""
    yield 0, days
    yield -DAY_S, days.day_after()
