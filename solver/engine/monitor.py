"""Keeps a solve's time limit, notices a request to stop, and reports progress. Any thread may call it."""

import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from typing import TypeVar

from solver.model.result import OnProgress, Options, Progress, ShouldStop, SolveStep
from solver.model.timetable import Times

Value = TypeVar("Value")

_GRACE_S = 0.3
_LEAST_PATIENCE_S = 10
_NOTABLE_SHARE = 0.005
"""Of the excess. Where the timetable and the bound together have moved by less, that is no progress."""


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
        self._kept_for_failure_s = 0.0
        self._lock = threading.Lock()
        self._progress = Progress(step=SolveStep.PROPAGATE, elapsed_s=0, floor=floor)
        self._stops_early = options.stop_early and not options.for_passengers
        self._notable = self._progress
        """The last report that was progress."""
        self.has_stalled = False
        """Whether it is over because more time was unlikely to help."""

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

    def keep_back_for_failure(self, seconds: float) -> None:
        """End that much sooner unless a timetable has been found by then."""
        self._kept_for_failure_s = seconds

    def is_over(self) -> bool:
        kept_s = self._kept_for_failure_s if self._progress.objective is None else 0
        return self.left_s <= kept_s or (self._should_stop is not None and self._should_stop()) or self._stalls()

    def leave_if_over(self) -> None:
        if self.is_over():
            raise TimeIsUp

    def wait_for(self, work: Callable[[], Value]) -> Value:
        """As `unless_stopped`, but it leaves if the time is over first."""
        if (done := unless_stopped(self.is_over, lambda: [work()])) is None:
            raise TimeIsUp
        return done[0]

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

    def found(
        self, excess: float, times: Times, *, is_closer: bool = False, passenger_minutes: float | None = None
    ) -> None:
        """A timetable that is closer to an earlier one, or better for passengers, counts whatever it costs."""
        counts = is_closer or passenger_minutes is not None

        def better(progress: Progress) -> Progress | None:
            objective = progress.floor + excess
            if not counts and progress.objective is not None and progress.objective <= objective:
                return None
            bound = progress.bound or progress.floor
            return replace(progress, objective=objective, bound=bound, times=times, passenger_minutes=passenger_minutes)

        self._report(better, is_notable=is_closer)

    def proved(self, least_excess: float) -> None:
        def better(progress: Progress) -> Progress | None:
            bound = progress.floor + least_excess
            return replace(progress, bound=bound) if bound > (progress.bound or progress.floor) else None

        self._report(better)

    def _stalls(self) -> bool:
        """A search may go without progress for as long as it took to make its last. So a large one gets longer."""
        if self._stops_early and self._notable.objective is not None:
            since_s = self._notable.elapsed_s
            self.has_stalled |= self.elapsed_s > since_s + max(since_s, _LEAST_PATIENCE_S)
        return self.has_stalled

    def _report(self, change: Callable[[Progress], Progress | None], *, is_notable: bool = False) -> None:
        with self._lock:
            if (changed := change(self._progress)) is not None:
                self._progress = replace(changed, elapsed_s=self.elapsed_s)
                if is_notable or _is_notable(self._notable, self._progress):
                    self._notable = self._progress
                if self._on_progress is not None:
                    self._on_progress(self._progress)


def unless_stopped(should_stop: ShouldStop, work: Callable[[], Value]) -> Value | None:
    """For work on arrays that cannot be interrupted, and takes seconds where millions of trains can meet.

    It runs in a thread of its own, which is left to end by itself after a stop. So it must run no kernel and no CP-SAT.
    """
    done: Future[Value] = Future()

    def run() -> None:
        try:
            done.set_result(work())
        except BaseException as error:
            done.set_exception(error)

    threading.Thread(target=run, name="arrays", daemon=True).start()
    while wait([done], _GRACE_S).not_done:
        if should_stop():
            return None
    return done.result()


def _is_notable(before: Progress, now: Progress) -> bool:
    if before.objective is None or now.objective is None:
        return True
    gain = before.objective - now.objective + (now.bound or now.floor) - (before.bound or before.floor)
    return gain > _NOTABLE_SHARE * (now.objective - now.floor)


def thread_count(options: Options) -> int:
    """As asked, else the cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return options.workers or cores or 1
