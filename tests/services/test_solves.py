import threading

import pytest

from services.jobs.actions import claim_next, hand_back
from services.jobs.attempt import Attempt
from services.jobs.models import Worker
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from services.scenarios.parsing import parsed
from services.solves import reserving, running
from services.solves.actions import keep_given_times, solve_working_copy
from services.solves.models import Result, Solve
from services.solves.options import SolveOptions
from services.solves.recorder import Recorder
from services.solves.selectors import timetable_view
from solver.model.errors import BadInputError
from solver.model.result import Progress, SolveStep
from solver.model.result import Result as Outcome
from solver.model.solution import Solution
from solver.model.timetable import Status
from tests.two_operators import OBJECTIVE, TIMES, two_operators

# S1 waits a minute longer at B, so its two trains take longer and the two transfers are shorter: the same sum.
# The other run's extra minute at B, for two trains, adds 2.
SLOWER = dict(zip(TIMES, ([21600, 22020, 22140, 22680], [23400, 23940, 24060, 24480]), strict=True))
TOO_FAST = TIMES | {"S1": [21600, 21660, 22080, 22620]}


def next_attempt(leaving=None):
    return Attempt(claim_next(Worker.objects.create(host="here", pid=1)), leaving or threading.Event())


def report(attempt, times, objective, **how):
    recorder = Recorder(attempt, parsed(two_operators()), **how)
    recorder.note(Progress(step=SolveStep.SOLVE, elapsed_s=1, floor=70, objective=objective, times=times))
    recorder.store_progress()
    return recorder


def test_the_solve_button_freezes_only_what_changed_and_starts_from_the_last_timetable(planner, scenario, solved):
    same = solve_working_copy(user=planner, scenario=scenario, options=SolveOptions())
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("scenario", "period", None, 60)])
    changed = solve_working_copy(user=planner, scenario=scenario, options=SolveOptions())
    assert [(solve.version.number, solve.start_from) for solve in (same, changed)] == [(1, solved), (2, solved)]


def test_a_timetable_that_breaks_a_rule_is_not_stored(queued):
    report(next_attempt(), TOO_FAST, OBJECTIVE)
    assert Result.objects.values_list("solution", "objective", "status").get() == (None, None, "")


def test_where_trains_are_kept_a_closer_timetable_replaces_a_cheaper_one(queued):
    attempt = next_attempt()
    report(attempt, TIMES, OBJECTIVE, keeps_trains=True)
    recorder = report(attempt, SLOWER, OBJECTIVE + 2, keeps_trains=True)
    recorder.store_outcome(
        Outcome(status=Status.FEASIBLE, floor=70, objective=OBJECTIVE + 2, solution=Solution(SLOWER))
    )
    assert Result.objects.values_list("solution", "objective", "revision").get() == (SLOWER, OBJECTIVE + 2, 2)


def test_only_better_timetables_are_stored_and_their_history_is_kept(queued):
    attempt = next_attempt()
    report(attempt, SLOWER, OBJECTIVE + 2)
    report(attempt, TIMES, OBJECTIVE)
    recorder = report(attempt, SLOWER, OBJECTIVE + 2)
    recorder.store_outcome(Outcome(status=Status.UNKNOWN, floor=70))
    result = Result.objects.get()
    assert (result.solution, result.revision, result.status) == (TIMES, 2, "feasible")
    assert [point[1:] for point in result.history] == [[OBJECTIVE + 2, 70], [OBJECTIVE, 70]]


def test_an_interrupted_solve_goes_on_from_its_best_with_the_rest_of_its_time(queued, monkeypatch):
    first = next_attempt()
    report(first, SLOWER, OBJECTIVE + 2)
    first.save(elapsed_s=12)
    hand_back(first.job, worker_lost=True)
    given, real = [], reserving.solve

    def solve(scenario, options, *_):
        given.append(options)
        return real(scenario, options, lambda progress: None, lambda: False)

    monkeypatch.setattr(reserving, "solve", solve)
    running.run_solve(next_attempt())
    assert [(options.start_from, options.time_limit_s) for options in given] == [(SLOWER, 30 - 12)]
    assert Result.objects.values_list("status", "objective", "bound").get() == ("optimal", OBJECTIVE, OBJECTIVE)


@pytest.mark.django_db(transaction=True)
def test_a_worker_that_leaves_puts_its_solve_back(queued):
    leaving = threading.Event()
    leaving.set()
    next_attempt(leaving).run()
    assert Solve.objects.values_list("state", "workers_lost").get() == ("queued", 0)
    assert Result.objects.get().status != "unknown"


def test_times_from_a_file_are_kept_as_they_are_and_claim_nothing(planner, version):
    view = timetable_view(
        user=planner, solve=keep_given_times(user=planner, version=version, times=TOO_FAST, source="a")
    )
    assert (view.solution, view.status, view.objective) == (TOO_FAST, None, None)
    with pytest.raises(BadInputError, match="run S1"):
        keep_given_times(user=planner, version=version, times={"S1": [0, 60]}, source="today.csv")
