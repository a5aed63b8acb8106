"""A worker's part, played in the test's own thread and transaction."""

import threading
from contextlib import ExitStack, nullcontext
from unittest.mock import patch

from services.jobs.actions import update_job
from services.jobs.attempt import Attempt
from services.jobs.models import State

WITH_THREADS = ("jobs.attempt", "solves.running", "remedies.running", "remedies.building_search")


def work(job):
    job.refresh_from_db()
    assert update_job(job, {"state": State.QUEUED}, state=State.RUNNING, attempt=job.attempt + 1)
    # The threads for heartbeat and progress would wait for what the test has not committed.
    with ExitStack() as patches:
        for module in WITH_THREADS:
            patches.enter_context(patch(f"services.{module}.repeating", lambda *_: nullcontext()))
        Attempt(job, threading.Event()).run()
    job.refresh_from_db()
    return job
