"""The options of a solve that a user may set."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.model.errors import BadInputError, Fault
from solver.model.result import Formulation, Method, Options
from solver.model.timetable import Times

LONGEST_TIME_LIMIT_S = 24 * 3600
LONGEST_PERIOD_MIN = 48 * 60
LARGEST_SEED = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    time_limit: float = 60
    """Seconds."""
    method: str = Method.EXACT
    period: float | str | None = None
    """Minutes, `auto` or `none`, for the periodic method. None takes the scenario's own, else `auto`."""
    formulation: str = Formulation.CYCLES
    seed: int = 0
    keep_trains: bool = False
    """Move the trains of the timetable that the solve starts from as little as possible."""

    def __post_init__(self) -> None:
        if faults := [Fault(name, cause, (name,)) for name, cause in self._faults()]:
            raise BadInputError(faults)

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not 0 < self.time_limit <= LONGEST_TIME_LIMIT_S:
            yield "time_limit", f"must be above 0 and at most {LONGEST_TIME_LIMIT_S} seconds"
        if self.method not in list(Method):
            yield "method", f"must be {' or '.join(Method)}"
        is_minutes = isinstance(self.period, int | float) and 1 / 60 <= self.period <= LONGEST_PERIOD_MIN
        if not is_minutes and self.period not in (None, "auto", "none"):
            yield "period", f"must be auto, none, or minutes from one second up to {LONGEST_PERIOD_MIN}"
        if self.formulation not in list(Formulation):
            yield "formulation", f"must be {' or '.join(Formulation)}"
        if not 0 <= self.seed <= LARGEST_SEED:
            yield "seed", f"must be from 0 to {LARGEST_SEED}"

    def for_solver(self, *, spent_s: float, start_from: Times | None) -> Options:
        """A solve that was interrupted gets the rest of its time, and at least a moment to pick up its timetable."""
        period = self.period
        return Options(
            time_limit_s=max(self.time_limit - spent_s, min(self.time_limit, 2)),
            method=Method(self.method),
            period=("auto" if period == "auto" else "none") if isinstance(period, str) else period,
            formulation=Formulation(self.formulation),
            seed=self.seed,
            start_from=start_from,
        )
