"""A worker process from its first job to its last."""

import logging
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection
from django.db.backends.signals import connection_created

from services.jobs import messages
from services.jobs.actions import claim_next, end, hand_back
from services.jobs.attempt import Attempt
from services.jobs.memory import MemoryGauge, job_limit_mb, release_memory
from services.jobs.models import Job, State, Worker, jobs_where
from services.jobs.outage import DATABASE_AWAY, drop_locks_if_frozen, log_failure
from services.jobs.repeating import repeating
from services.jobs.selectors import has_died
from services.jobs.shares import any_waits
from services.live import CommitSensor
from solver.text.message import paragraph

logger = logging.getLogger(__name__)

POLL_EVERY_S = 0.05
POLL_WITHOUT_REDIS_S = 1
SIDE_POLL_EVERY_S = 0.15
LEAVE_TO_OTHERS_S = 0.1
"""A side worker hesitates this long. An idle worker is quicker at the job, since its code is loaded."""
REPORT_EVERY_S = 5
WEIGH_EVERY_S = 0.1


class WorkerLoop:
    """Takes jobs one by one until `leaving` is set; a job in hand then goes back to the queue."""

    def __init__(self, leaving: threading.Event, *, beside: int | None = None) -> None:
        self.leaving = leaving
        self.worker = Worker(host=socket.gethostname(), pid=os.getpid(), beside_id=beside)
        self.in_hand: Job | None = None
        self._limit_mb = job_limit_mb()

    def work(self) -> None:
        connection_created.connect(drop_locks_if_frozen)
        self._relieve_the_dead()
        self.worker.save()
        logger.info("%s is ready. A job may take %d MB", self.worker, self._limit_mb)
        try:
            with repeating(self.worker.save, REPORT_EVERY_S):
                if self.worker.beside_id:
                    self._wait_for_short_jobs()
                else:
                    self._wait_for_jobs()
        finally:
            connection.close()  # It may date from before a restart of the database.
            with suppress(*DATABASE_AWAY):
                self.worker.delete()

    def run_queued(self) -> None:
        with self._outlasting_outages():
            while not self.leaving.is_set() and self._run_next():
                release_memory()

    def _run_next(self) -> bool:
        try:
            self.in_hand = claim_next(self.worker)
            if self.in_hand:
                self._run(self.in_hand)
            return self.in_hand is not None
        finally:
            self.in_hand = None

    @contextmanager
    def _outlasting_outages(self) -> Iterator[None]:
        try:
            yield
        except (DatabaseError, InterfaceError) as error:
            log_failure("The worker must wait", error)
            connection.close()
            self.leaving.wait(1)

    def _run(self, job: Job) -> None:
        logger.info("Starting %s, attempt %d", job, job.attempt)
        began_at, memory = time.monotonic(), MemoryGauge()
        with repeating(lambda: self._die_if_overweight(job, memory), WEIGH_EVERY_S):
            Attempt(job, self.leaving).run()
        logger.info("%s is %s after %.1f s. %s", job, job.state, time.monotonic() - began_at, job.error)

    def _die_if_overweight(self, job: Job, memory: MemoryGauge) -> None:
        """Only ending the process is sure to stop native code, and to give the memory back."""
        if memory.used_mb > self._limit_mb:
            try:
                logger.error("%s needs over %d MB (PSIWEB_JOB_MEMORY_MB); its worker ends", job, self._limit_mb)
                end(
                    job,
                    State.FAILED,
                    paragraph(messages.OUT_OF_MEMORY(), messages.MEMORY_LIMIT(megabytes=self._limit_mb)),
                )
            finally:
                os._exit(1)

    def _wait_for_jobs(self) -> None:
        commits = CommitSensor()
        while not self.leaving.is_set():
            if commits.has_news():
                self.run_queued()
            if settings.REDIS_URL:
                from services.jobs.rq_worker import answer_calls

                answer_calls(self.run_queued, self.leaving)
            self.leaving.wait(POLL_WITHOUT_REDIS_S if settings.REDIS_URL else POLL_EVERY_S)

    def _wait_for_short_jobs(self) -> None:
        """By polling, with Redis too: its calls must go to workers that can take any job."""
        commits = CommitSensor()
        while not self.leaving.wait(SIDE_POLL_EVERY_S):
            with self._outlasting_outages():
                if commits.has_news() and any_waits(short=True):
                    self.leaving.wait(LEAVE_TO_OTHERS_S)
                    self.run_queued()

    def _relieve_the_dead(self) -> None:
        """On its own host a worker can see who has died, and need not wait for the sweep."""
        for worker in Worker.objects.filter(host=self.worker.host):
            if worker.pid == self.worker.pid or has_died(worker):
                for job in jobs_where(state=State.RUNNING, worker=worker):
                    logger.warning("%s has lost its worker", job)
                    hand_back(job, worker_lost=True)
                worker.delete()
