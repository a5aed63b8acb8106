"""Stores a running solve's progress from a thread of its own, so that the solver need not wait."""

import logging
import threading
import time
from dataclasses import replace

from django.db import transaction

from services.jobs.attempt import Attempt
from services.scenarios.parsing import ParsedScenario
from services.solves.models import Result, Solve
from solver.check import check
from solver.engine.passengers.routing import passenger_minutes
from solver.formats.timetable import conflict_document
from solver.model.days import Day
from solver.model.result import Progress
from solver.model.result import Result as Outcome
from solver.model.rollout import roll_out
from solver.model.solution import Solution
from solver.model.timetable import Status, Times

logger = logging.getLogger(__name__)

FIGURES_EVERY_S = 0.25
CLOCK_EVERY_S = 1
TIMETABLE_EVERY_S = 0.5
REST_FOR_EACH_CHECK = 10
"""A check competes with the search. Resting this many times as long keeps its share small on any scenario."""
LONGEST_HISTORY = 240
NOISE = 1e-6


class Recorder:
    """The stored timetable only ever gets better, across attempts too.

    Where trains are kept, better means closer, and in a solve for passengers their minutes count too. The solver
    judges that, and it starts from what is stored.
    """

    def __init__(
        self,
        attempt: Attempt[Solve],
        scenario: ParsedScenario,
        *,
        keeps_trains: bool = False,
        passengers_day: Day | None = None,
    ) -> None:
        self._attempt = attempt
        self._takes_latest = keeps_trains or passengers_day is not None
        self._passengers_day = passengers_day
        self._scenario = scenario
        self._result = Result.objects.get(solve=attempt.job)
        self._began_at = time.monotonic() - attempt.job.elapsed_s
        self._lock = threading.Lock()
        self._latest: Progress | None = None
        self._stored: Progress | None = None
        self._checked: Times | None = None
        self._is_unsaved = False
        self._stored_at = self._next_check_at = 0.0

    def note(self, progress: Progress) -> None:
        """For the solver's threads: returns at once."""
        with self._lock:
            if progress.times is None and self._latest:
                progress = replace(progress, times=self._latest.times, objective=self._latest.objective)
            self._latest = progress

    def store_progress(self) -> None:
        progress, now = self._latest, time.monotonic()
        if progress is None:
            return
        if (
            progress.times is not None
            and now >= self._next_check_at
            and self._is_better(progress.times, progress.objective)
        ):
            self._check_and_take(progress.times)
        pause_s = CLOCK_EVERY_S if progress is self._stored else FIGURES_EVERY_S
        if self._is_unsaved or now >= self._stored_at + pause_s:
            self._take_bound(progress.floor, progress.bound)
            self._save(step=progress.step)
            self._stored, self._stored_at = progress, now

    def store_outcome(self, outcome: Outcome) -> None:
        """The solver has checked this timetable itself."""
        result = self._result
        solution, objective = outcome.solution, outcome.objective
        if solution is not None and objective is not None and self._is_better(solution, objective):
            self._take(solution, objective)
        self._take_bound(outcome.floor, outcome.bound)
        result.notes = list(outcome.notes)
        if outcome.status is Status.OPTIMAL:
            result.status, result.bound = Status.OPTIMAL, result.objective
        elif not result.has_timetable and not self._attempt.interrupted:
            result.status, result.bound = outcome.status, None
            result.conflicts = list(map(conflict_document, outcome.conflicts or filter(None, [outcome.closest])))
            result.partial = outcome.partial
        self._save(step="")

    def _is_better(self, times: Times, objective: float | None) -> bool:
        if self._takes_latest:
            latest: Solution | None = self._result.solution
            return Solution.of(times) != latest
        best = self._result.objective
        return best is None or (objective is not None and objective < best - NOISE)

    def _check_and_take(self, times: Times) -> None:
        if times is self._checked:
            return
        self._checked, began_at = times, time.monotonic()
        verdict = check(self._scenario, roll_out(self._scenario, times), Solution.of(times).dropped)
        if verdict.violations:
            logger.error("%s found a timetable that fails the check: %s", self._attempt.job, verdict.violations[0])
        else:
            self._take(times, verdict.objective)
        now = time.monotonic()
        self._next_check_at = now + max(TIMETABLE_EVERY_S, REST_FOR_EACH_CHECK * (now - began_at))

    def _take(self, times: Times, objective: float) -> None:
        result = self._result
        result.solution, result.objective, result.status = Solution.of(times), objective, Status.FEASIBLE
        if self._passengers_day:
            result.passenger_minutes = round(passenger_minutes(self._scenario, times, self._passengers_day), 2)
        result.revision += 1
        self._is_unsaved = True

    def _take_bound(self, floor: float, bound: float | None) -> None:
        result = self._result
        result.floor = floor
        result.bound = max(figure for figure in (floor, bound, result.bound) if figure is not None)
        if result.objective is not None:
            result.bound = min(result.bound, result.objective)

    def _save(self, step: str) -> None:
        result, elapsed_s = self._result, round(time.monotonic() - self._began_at, 2)
        figures = [result.objective, result.bound, *[result.passenger_minutes] * (result.passenger_minutes is not None)]
        if not result.history or result.history[-1][1:] != figures:
            kept = result.history[::2] if len(result.history) >= LONGEST_HISTORY else result.history
            result.history = [*kept, [elapsed_s, *figures]]
        fields = ["status", "objective", "bound", "floor", "partial", "conflicts", "notes", "history"]
        with transaction.atomic():
            if self._attempt.save(step=step, elapsed_s=elapsed_s):
                result.save(
                    update_fields=[*fields, "solution", "revision", "passenger_minutes"] if self._is_unsaved else fields
                )
        self._is_unsaved = False
