"""A worker's part, played in the test's own thread and transaction."""

import threading
from contextlib import nullcontext
from unittest.mock import patch

from services.jobs.actions import update_job
from services.jobs.attempt import Attempt
from services.jobs.models import State


def work(job):
    job.refresh_from_db()
    assert update_job(job, {"state": State.QUEUED}, state=State.RUNNING, attempt=job.attempt + 1)
    # The heartbeat's thread would not see what the test has not committed.
    with patch("services.jobs.attempt.repeating", lambda *_: nullcontext()):
        Attempt(job, threading.Event()).run()
    job.refresh_from_db()
    return job
