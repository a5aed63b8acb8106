"""The options of a solve that a user may set."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.model.demand import USUAL_DAY
from solver.model.errors import BadInputError, Fault
from solver.model.result import Formulation, Method, Options
from solver.model.timetable import Times
from solver.text.message import phrase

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
    stop_early: bool = False
    """End before the time limit once more time is unlikely to help."""
    for_passengers: bool = False
    day: str | None = None
    """Whose passengers: a weekday or a date."""

    def __post_init__(self) -> None:
        if self.for_passengers and self.day is None:
            object.__setattr__(self, "day", USUAL_DAY)
        if faults := [Fault(name, cause, (name,)) for name, cause in self._faults()]:
            raise BadInputError(faults)

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not 0 < self.time_limit <= LONGEST_TIME_LIMIT_S:
            yield "time_limit", phrase("must be above 0 and at most {longest} seconds", longest=LONGEST_TIME_LIMIT_S)
        if self.method not in list(Method):
            yield "method", phrase("must be {choices:or}", choices=Method)
        is_minutes = isinstance(self.period, int | float) and 1 / 60 <= self.period <= LONGEST_PERIOD_MIN
        if not is_minutes and self.period not in (None, "auto", "none"):
            yield (
                "period",
                phrase("must be auto, none, or minutes from one second up to {longest}", longest=LONGEST_PERIOD_MIN),
            )
        if self.formulation not in list(Formulation):
            yield "formulation", phrase("must be {choices:or}", choices=Formulation)
        if not 0 <= self.seed <= LARGEST_SEED:
            yield "seed", phrase("must be from 0 to {largest_seed}", largest_seed=LARGEST_SEED)
        if self.for_passengers and (self.keep_trains or self.method != Method.EXACT):
            yield "for_passengers", phrase("needs the exact method, and trains that are free to move")
        if self.day is not None and not self.for_passengers:
            yield "day", phrase("is only for a solve for passengers")

    def for_solver(self, *, spent_s: float, start_from: Times | None) -> Options:
        """A solve that was interrupted gets the rest of its time, and at least a moment to pick up its timetable."""
        period = self.period
        return Options(
            time_limit_s=max(self.time_limit - spent_s, min(self.time_limit, 2)),
            method=Method(self.method),
            period=("auto" if period == "auto" else "none") if isinstance(period, str) else period,
            formulation=Formulation(self.formulation),
            seed=self.seed,
            stop_early=self.stop_early,
            start_from=start_from,
            for_passengers=self.for_passengers,
            day=self.day or USUAL_DAY,
        )
