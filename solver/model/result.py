"""What goes into a solve besides the scenario, and what comes out on the way and at the end."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from solver.model.demand import USUAL_DAY
from solver.model.solution import Solution
from solver.model.timetable import Conflict, Status, Times, Train


class Method(StrEnum):
    EXACT = "exact"
    PERIODIC = "periodic"


class Engine(StrEnum):
    SEARCH = "search"
    CP_SAT = "cp-sat"


class Formulation(StrEnum):
    NODES = "nodes"
    CYCLES = "cycles"


Period = float | Literal["auto", "none"]


@dataclass(frozen=True, kw_only=True)
class Options:
    time_limit_s: float = 60
    seed: int = 0
    method: Method = Method.EXACT
    engine: Engine = Engine.SEARCH
    period: Period | None = None
    """T in minutes, for the periodic method. None takes the scenario's own, else `auto`."""
    formulation: Formulation = Formulation.CYCLES
    first: bool = False
    """Stop at the first timetable."""
    stop_early: bool = False
    """Stop before the time limit once more time is unlikely to help. A solve for passengers cools over all its time."""
    workers: int | None = None
    """Threads to use; by default one for each core."""
    start_from: Times | None = None
    """An earlier timetable to start from. Runs that it lacks, or whose times no longer fit, are placed anew."""
    close_to: tuple[Train, ...] | None = None
    """Earlier trains to stay close to: the least summed shift comes first, and the objective second."""
    for_passengers: bool = False
    """Seek the least passenger minutes plus objective. The scenario needs a demand; one without flows is estimated."""
    day: str = USUAL_DAY
    """The weekday or date whose passengers count."""


class SolveStep(StrEnum):
    PROPAGATE = "propagate"
    PROJECT = "project"
    SOLVE = "solve"
    EXPLAIN = "explain"
    ROLL_OUT = "roll_out"
    CHECK = "check"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Where a solve stands. `times` is the best timetable so far, not yet checked. Figures are in minutes."""

    step: SolveStep
    elapsed_s: float
    floor: float
    objective: float | None = None
    bound: float | None = None
    times: Times | None = None
    passenger_minutes: float | None = None
    """Only in a solve for passengers, whose `objective` may rise while the sum of the two falls."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """How a solve ended. `solution` has passed the check; `partial` holds the runs that fit where not all do."""

    status: Status
    floor: float
    elapsed_s: float = 0
    objective: float | None = None
    bound: float | None = None
    solution: Solution | None = None
    conflicts: tuple[Conflict, ...] = ()
    partial: Solution | None = None
    closest: Conflict | None = None
    """Where nothing was found or proven: where the closest attempt fails. Its sentences are among the notes."""
    notes: tuple[str, ...] = ()
    """What the user should know besides: lapsed links, a failed assumption."""
    passenger_minutes: float | None = None
    """Only of a solve for passengers, on its day. They are no part of `objective`."""

    @property
    def times(self) -> Times | None:
        """A plain mapping, unless there are platforms: `roll_out` needs those too."""
        return self.solution if self.solution is None or self.solution.platforms else self.solution.times


OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]
