"""The threads of one solve."""

import threading
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from solver.engine.monitor import thread_count
from solver.engine.pesp.race import Race
from solver.engine.pesp.search import Search
from solver.model.result import Options, ShouldStop


class Crew:
    """A thread that is compiling cannot be stopped: the answer does not wait for it, and it ends by itself."""

    def __init__(self, search: Search, race: Race, exactly: Callable[[], None], seed: int, workers: int | None) -> None:
        self._search, self._race, workers = search, race, thread_count(Options(workers=workers))
        self._failures: list[Exception] = []
        # CP-SAT borrows the first worker's core. Where that is the only one, it shares it with the search.
        first, *others = np.random.SeedSequence(abs(seed)).spawn(max(2, workers))
        self._solving = self._start(exactly)
        self._searching = [self._start(partial(search.run, other)) for other in others]
        if workers > 1:
            self._searching.append(self._start(partial(self._search_afterwards, first)))

    def oversee(self, on_improvement: Callable[[float], None], should_stop: ShouldStop) -> None:
        race, told = self._race, None
        try:
            while race.seconds_left and not should_stop():
                race.over.wait(min(0.05, race.seconds_left))
                if (best := race.best) and best is not told:
                    told = best
                    on_improvement(best[0])
        finally:
            race.over.set()
            patience = time.monotonic() + 0.2
            for thread in [self._solving, *(self._searching if self._search.compiled else [])]:
                thread.join(max(0, patience - time.monotonic()))
        if self._failures:
            raise self._failures[0]

    def _start(self, work: Callable[[], None]) -> threading.Thread:
        def guarded() -> None:
            try:
                work()
            except Exception as failure:
                self._failures.append(failure)
                self._race.over.set()

        thread = threading.Thread(target=guarded)
        thread.start()
        return thread

    def _search_afterwards(self, seed: np.random.SeedSequence) -> None:
        self._solving.join()
        if self._race.seconds_left:
            self._search.run(seed)
