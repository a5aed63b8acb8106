"""Finds the jobs that a worker or the queue has lost."""

import logging
from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from services.jobs.actions import hand_back
from services.jobs.broker import wake_worker
from services.jobs.models import State, Worker, jobs_where
from services.jobs.shares import tickets

logger = logging.getLogger(__name__)

SWEEP_EVERY_S = 2
STILL_SWEEPS = settings.LOST_AFTER_S // SWEEP_EVERY_S


class Sweeper:
    """Counts its own sweeps and compares no clocks, so a laptop's sleep kills no job and sweepers need not agree."""

    def __init__(self) -> None:
        self._still: dict[tuple[type, int, int, int], int] = {}

    def sweep(self) -> None:
        before, self._still = self._still, {}
        for job in jobs_where(state=State.RUNNING):
            pulse = (type(job), job.pk, job.attempt, job.heartbeat)
            self._still[pulse] = before.get(pulse, -1) + 1
            if self._still[pulse] >= STILL_SWEEPS:
                logger.warning("%s has lost its worker", job)
                hand_back(job, worker_lost=True)
        if queued := tickets(state=State.QUEUED):
            wake_worker(unless_waiting=len(queued))
        for worker in Worker.objects.filter(seen_at__lt=timezone.now() - timedelta(days=1)):
            worker.delete()
