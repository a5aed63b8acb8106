"""What the search for infrastructure gives, on the way and at the end."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.model.days import Days
from solver.model.solution import Solution
from solver.model.timetable import Conflict, Status, TrainKey


@dataclass(frozen=True, kw_only=True)
class Need:
    """The trains of a timetable that would break a rule without one measure."""

    measure: str
    trains: tuple[TrainKey, ...]
    """In the order in which they first need it."""
    time_s: int | None = None
    days: Days | None = None
    """With `time_s`, when the first of them does."""
    reason: str = ""
    """A sentence on that first time."""


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A set of measures, and a checked timetable on the network that has them. It drops no run."""

    built: tuple[str, ...]
    cost: float
    solution: Solution
    objective: float
    needs: tuple[Need, ...] = ()
    """One for each measure."""
    is_proven: bool = False
    """No set is cheaper, but for those that hold all measures of an earlier scheme."""


@dataclass(frozen=True, kw_only=True)
class Infrastructure:
    """`status` and `bound` speak of the least cost. `infeasible`: no timetable exists even with all measures."""

    status: Status
    bound: float | None = None
    schemes: tuple[Scheme, ...] = ()
    """The cheapest first. None holds all measures of another."""
    conflicts: tuple[Conflict, ...] = ()
    """Without a scheme: what stands in the way even with all measures, or for `unknown` where it is tight."""
    elapsed_s: float = 0

    @property
    def cost(self) -> float | None:
        return self.schemes[0].cost if self.schemes else None

    @property
    def built(self) -> tuple[str, ...]:
        return self.schemes[0].built if self.schemes else ()


OnInfrastructure = Callable[[Infrastructure], None]
