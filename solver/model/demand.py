"""Who wants to travel, and how they weigh one journey against another."""

from dataclasses import dataclass

from solver.model.days import WEDNESDAY, WEEK, Day, Days
from solver.model.runs import Range

USUAL_DAY: str = WEDNESDAY
"""The day for which passengers are counted where none is named."""


@dataclass(frozen=True, slots=True)
class Flow:
    """Passengers who wish to leave evenly over the whole minutes from `between.low` until before `between.high`."""

    origin: str
    destination: str
    passengers: float
    between: Range
    days: Days = WEEK.every_day
    """Always weekdays: ask with `calendar.weekday(day)`."""


@dataclass(frozen=True, kw_only=True)
class Demand:
    """A journey counts its time, `wait` times the wait for its first train, and `change_s` for each change."""

    flows: tuple[Flow, ...] = ()
    wait: float = 0.5
    change_s: int = 600
    limit_s: int = 14_400
    """The most that a journey counts, and what a passenger without one counts."""
    estimated: bool = False
    """The flows were worked out from a model, and not counted."""

    @property
    def passengers(self) -> float:
        """Of all flows, whatever their days."""
        return sum(flow.passengers for flow in self.flows)

    def passengers_on(self, weekday: Day) -> float:
        return sum(flow.passengers for flow in self.flows if weekday in flow.days)
