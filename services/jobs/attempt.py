"""One attempt by one worker to run a job. A job whose worker is lost gets another."""

import logging
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from django.db.models import F
from django.utils.module_loading import import_string

from services.disk import is_full_disk
from services.fields import storable
from services.jobs import messages
from services.jobs.actions import end, hand_back, this_attempt, update_job
from services.jobs.models import Job, State
from services.jobs.outage import DATABASE_AWAY, patiently
from services.jobs.repeating import repeating
from solver.model.errors import BadInputError
from solver.text.faults import faults_in

logger = logging.getLogger(__name__)

Kind = TypeVar("Kind", bound=Job)
LOOK_EVERY_S = 0.2
LOOKS_TO_A_HEARTBEAT = 5


class Attempt(Generic[Kind]):
    """What a job's runner gets. It returns when done or told to stop, and raises `BadInputError` to fail."""

    def __init__(self, job: Kind, leaving: threading.Event) -> None:
        self.job = job
        self.interrupted = False
        """The runner was told to stop because the worker is leaving. Another attempt will follow."""
        self._leaving = leaving
        self._unwanted = False
        self._looks = 0

    def should_stop(self) -> bool:
        """Cheap, and safe from any thread."""
        self.interrupted = self._leaving.is_set()
        return self._unwanted or self.interrupted

    def save(self, **fields: Any) -> bool:
        """Write to the job's row, unless this attempt was given up on.

        To write other rows too, call this first within a transaction, and go on only if it is true.
        """
        return update_job(self.job, this_attempt(self.job), **fields)

    def patiently(self, write: Callable[[], object]) -> None:
        """For the write that holds the job's outcome: it is repeated while the database is away."""
        patiently(write, self._leaving)

    def run(self) -> None:
        try:
            with repeating(self._keep_in_touch, LOOK_EVERY_S):
                runner: Callable[[Attempt[Kind]], None] = import_string(self.job.runner)
                runner(self)
        except DATABASE_AWAY:
            raise  # The database is away, which is not the job's fault. The sweep will queue it again.
        except BadInputError as error:
            self._fail(storable(faults_in(error)))
        except MemoryError:
            self._fail(messages.OUT_OF_MEMORY())
        except Exception as error:
            logger.exception("%s failed", self.job)
            self._fail(messages.OUT_OF_DISK() if is_full_disk(error) else messages.OUR_FAULT())
        else:
            self.patiently(self._conclude)

    def _fail(self, error: str) -> None:
        self.patiently(lambda: end(self.job, State.FAILED, error))

    def _conclude(self) -> None:
        if self.interrupted:
            hand_back(self.job, worker_lost=False)
        else:
            self.job.refresh_from_db(fields=["stop_requested"])
            end(self.job, State.STOPPED if self.job.stop_requested else State.FINISHED)

    def _keep_in_touch(self) -> None:
        mine = type(self.job)._default_manager.filter(pk=self.job.pk, **this_attempt(self.job))
        self._unwanted = not mine.filter(stop_requested=False).exists()
        self._looks += 1
        if self._looks % LOOKS_TO_A_HEARTBEAT == 0:
            mine.update(heartbeat=F("heartbeat") + 1)
