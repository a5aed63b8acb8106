"""A worker process from its first job to its last."""

import logging
import os
import socket
import threading

import psutil
from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection

from services.jobs.actions import claim_next, hand_back
from services.jobs.attempt import Attempt
from services.jobs.models import State, Worker, jobs_where
from services.jobs.repeating import repeating

logger = logging.getLogger(__name__)

POLL_EVERY_S = 0.05
REPORT_EVERY_S = 5


class Shift:
    """Takes jobs one by one until `leaving` is set; a job in hand then goes back to the queue."""

    def __init__(self, leaving: threading.Event) -> None:
        self.leaving = leaving
        self.worker = Worker(host=socket.gethostname(), pid=os.getpid())

    def work(self) -> None:
        self._relieve_the_dead()
        self.worker.save()
        try:
            with repeating(self.worker.save, REPORT_EVERY_S):
                self.run_queued()
                self._wait_for_jobs()
        finally:
            self.worker.delete()

    def run_queued(self) -> None:
        try:
            while not self.leaving.is_set() and (job := claim_next(self.worker)):
                logger.info("Starting %s, attempt %d", job, job.attempt)
                Attempt(job, self.leaving).run()
                logger.info("%s is %s", job, job.state)
        except (DatabaseError, InterfaceError) as error:
            logger.warning("The database is away: %s", error)
            connection.close()
            self.leaving.wait(1)

    def _wait_for_jobs(self) -> None:
        if settings.REDIS_URL:
            from services.jobs.rq_worker import answer_calls

            answer_calls(self.run_queued, self.leaving)
        else:
            while not self.leaving.wait(POLL_EVERY_S):
                self.run_queued()

    def _relieve_the_dead(self) -> None:
        """On its own host a worker can see who has died, and need not wait for the sweep."""
        for worker in Worker.objects.filter(host=self.worker.host):
            if worker.pid == self.worker.pid or not _is_alive(worker.pid):
                for job in jobs_where(state=State.RUNNING, worker=worker):
                    hand_back(job, worker_lost=True)
                worker.delete()


def _is_alive(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return psutil.pid_exists(pid)
