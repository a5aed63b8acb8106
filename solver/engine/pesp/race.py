"""What the threads of one solve share: the clock, the best timetable so far, and what is proven."""

import math
import threading
import time
from collections.abc import Sequence


class Race:
    def __init__(self, seconds: float) -> None:
        self.deadline = time.monotonic() + seconds
        self.over = threading.Event()
        self.best: tuple[float, list[int]] | None = None
        """The cost and the times of a timetable that violates nothing."""
        self.bound = 0.0
        self.proven = False
        """Whether it is proven that `best` is optimal or, without one, that there is none."""
        self._lock = threading.Lock()

    @property
    def seconds_left(self) -> float:
        return 0 if self.over.is_set() else max(0, self.deadline - time.monotonic())

    def offer(self, cost: float, times: Sequence[int]) -> None:
        with self._lock:
            if self.best is None or cost < self.best[0]:
                self.best = (cost, list(times))
        self.raise_bound(0)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            if self.best and (self.best[0] <= self.bound or math.isclose(self.best[0], self.bound, rel_tol=1e-14)):
                self.settle()

    def settle(self) -> None:
        self.proven = True
        self.over.set()
