"""Keeps a solve's time limit, notices a request to stop, and reports progress. Any thread may call it."""

import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from solver.model.result import OnProgress, Options, Progress, ShouldStop, SolveStep
from solver.model.timetable import Times

Value = TypeVar("Value")


class TimeIsUp(Exception):  # noqa: N818 - not an error
    """Leaves work that is of no use half done, such as building a model."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What an engine ends with. `least_excess` is proven, in minutes."""

    times: Times | None = None
    least_excess: float = 0
    is_infeasible: bool = False
    suspects: tuple[str, ...] = ()
    """Runs that are proven not to fit together, where it is known that these are enough."""
    partial: Times | None = None
    notes: tuple[str, ...] = ()


class Monitor:
    def __init__(
        self,
        options: Options,
        floor: float = 0,
        on_progress: OnProgress | None = None,
        should_stop: ShouldStop | None = None,
    ) -> None:
        self._started = time.monotonic()
        self._limit_s = options.time_limit_s
        self._on_progress, self._should_stop = on_progress, should_stop
        self._lock = threading.Lock()
        self._progress = Progress(step=SolveStep.PROPAGATE, elapsed_s=0, floor=floor)

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started

    @property
    def left_s(self) -> float:
        return max(self._limit_s - self.elapsed_s, 0)

    @property
    def share_used(self) -> float:
        return min(self.elapsed_s / max(self._limit_s, 1e-9), 1)

    def branch(self, is_done: ShouldStop) -> "Monitor":
        """A silent monitor for some of the work: it is over when this one is, or when that work is done."""
        branch = Monitor(Options(time_limit_s=self._limit_s), should_stop=lambda: is_done() or self.is_over())
        branch._started = self._started
        return branch

    def keep_back(self, seconds: float) -> None:
        """End that much sooner, to leave time for what comes after."""
        self._limit_s -= seconds

    def is_over(self) -> bool:
        return self.left_s == 0 or (self._should_stop is not None and self._should_stop())

    def leave_if_over(self) -> None:
        if self.is_over():
            raise TimeIsUp

    def share(self, share: float, at_most_s: float = math.inf, on_progress: OnProgress | None = None) -> "Monitor":
        """A monitor for work that may take this share of the time that is left. It reports only to `on_progress`."""
        return Monitor(Options(time_limit_s=min(share * self.left_s, at_most_s)), 0, on_progress, self.is_over)

    @staticmethod
    def attempt(work: Callable[[], Value]) -> Value | None:
        """What the work gives, or None if it leaves because its time is over."""
        try:
            return work()
        except TimeIsUp:
            return None

    def begin(self, step: SolveStep) -> None:
        self._report(lambda progress: replace(progress, step=step))

    def found(self, excess: float, times: Times, *, is_closer: bool = False) -> None:
        """A timetable that is closer to an earlier one counts as better, whatever it costs."""

        def better(progress: Progress) -> Progress | None:
            objective = progress.floor + excess
            if not is_closer and progress.objective is not None and progress.objective <= objective:
                return None
            return replace(progress, objective=objective, bound=progress.bound or progress.floor, times=times)

        self._report(better)

    def proved(self, least_excess: float) -> None:
        def better(progress: Progress) -> Progress | None:
            bound = progress.floor + least_excess
            return replace(progress, bound=bound) if bound > (progress.bound or progress.floor) else None

        self._report(better)

    def _report(self, change: Callable[[Progress], Progress | None]) -> None:
        with self._lock:
            if (changed := change(self._progress)) is not None:
                self._progress = replace(changed, elapsed_s=self.elapsed_s)
                if self._on_progress is not None:
                    self._on_progress(self._progress)


def thread_count(options: Options) -> int:
    """As asked, else the cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return options.workers or cores or 1
