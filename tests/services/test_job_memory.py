"""Whose memory counts against a job. test_faults.py has a job that takes too much."""

import gc
import threading
import time
import weakref

import pytest

from services.jobs import worker_loop
from services.jobs.memory import MB, job_limit_mb
from services.jobs.models import State
from services.solves.models import Solve

held, cycles = [], weakref.WeakSet()


class Model:
    def __init__(self):
        self.itself = self


def keep_60_mb(attempt):
    held.append(b"x" * 60 * MB)
    time.sleep(3 * worker_loop.WEIGH_EVERY_S)


def leave_a_cycle(attempt):
    cycles.add(Model())


@pytest.fixture
def run_three(transactional_db, version, monkeypatch):
    def run(runner):
        monkeypatch.setattr(Solve, "runner", f"{__name__}.{runner.__name__}")
        monkeypatch.setattr(worker_loop.os, "_exit", lambda status: None)
        for _ in range(3):
            Solve.objects.create(version=version, options={})
        loop = worker_loop.WorkerLoop(threading.Event())
        loop.worker.save()
        loop.run_queued()
        return list(Solve.objects.values_list("state", flat=True))

    yield run
    held.clear()


def test_a_job_is_not_charged_for_what_earlier_ones_left(run_three, settings):
    settings.JOB_MEMORY_MB = 100
    assert (run_three(keep_60_mb), len(held)) == ([State.FINISHED] * 3, 3)


def test_the_worker_frees_what_a_job_leaves_in_cycles(run_three):
    gc.disable()
    try:
        assert (run_three(leave_a_cycle), len(cycles)) == ([State.FINISHED] * 3, 0)
    finally:
        gc.enable()


def test_the_workers_of_a_host_share_its_memory(settings):
    alone = job_limit_mb()
    settings.HOST_WORKERS = 2
    assert job_limit_mb() == alone // 2
    settings.JOB_MEMORY_MB = 500
    assert job_limit_mb() == 500
