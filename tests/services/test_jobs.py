"""Claims, fences and the sweep, with a solve as the job."""

import threading

import pytest

from services.jobs.actions import claim_next, end, hand_back, request_stop
from services.jobs.attempt import Attempt
from services.jobs.messages import OUR_FAULT
from services.jobs.models import State, Worker
from services.jobs.sweep import STILL_SWEEPS, Sweeper
from services.solves.models import Solve
from solver.model.errors import BadInputError


@pytest.fixture
def worker(db):
    return Worker.objects.create(host="here", pid=1)


def state_of(job):
    return Solve.objects.get(pk=job.pk).state


def sweep_until_lost():
    sweeper = Sweeper()
    for _ in range(STILL_SWEEPS + 1):
        sweeper.sweep()


def test_a_job_is_claimed_once(queued, worker):
    assert (claim_next(worker), claim_next(worker)) == (queued, None)


def test_a_worker_that_was_given_up_on_writes_nothing(queued, worker):
    first = claim_next(worker)
    sweep_until_lost()
    second = claim_next(worker)
    assert not Attempt(first, threading.Event()).save(step="late")
    end(first, State.FAILED)
    assert state_of(queued) == "running"
    assert Attempt(second, threading.Event()).save(step="solve")


def test_a_beating_heart_is_left_alone(queued, worker):
    claim_next(worker)
    sweeper = Sweeper()
    for sweep in range(3 * STILL_SWEEPS):
        Solve.objects.update(heartbeat=sweep // STILL_SWEEPS)
        sweeper.sweep()
    assert state_of(queued) == "running"


def test_a_job_fails_with_its_second_lost_worker_but_not_for_orderly_restarts(queued, worker):
    for _ in range(3):
        hand_back(claim_next(worker), worker_lost=False)
    states = []
    for _ in range(2):
        claim_next(worker)
        sweep_until_lost()
        states.append(state_of(queued))
    assert states == ["queued", "failed"]


def test_a_job_that_was_to_stop_is_not_queued_again(queued, worker):
    claim_next(worker)
    request_stop(queued)
    sweep_until_lost()
    assert state_of(queued) == "stopped"


@pytest.mark.parametrize(
    ("error", "told"), [(BadInputError.at("period", "is too long"), "period: is too long"), (KeyError(7), OUR_FAULT())]
)
def test_a_failure_is_put_in_the_users_words(queued, worker, monkeypatch, error, told):
    def runner(attempt):
        raise error

    monkeypatch.setattr("services.solves.running.run_solve", runner)
    Attempt(claim_next(worker), threading.Event()).run()
    assert Solve.objects.values_list("state", "error").get() == ("failed", told)
