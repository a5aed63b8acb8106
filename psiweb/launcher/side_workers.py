"""A worker's side workers: processes that take only short jobs, so that those never wait for a solve.

They cost memory and seconds to start. So a worker has none until it is busy, and then keeps one more than are at work.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.utils import timezone

from psiweb.launcher.children import LOOK_EVERY_S, Child
from services.jobs.models import Job, State, Worker
from services.jobs.repeating import repeating
from services.jobs.shares import tickets
from services.jobs.worker_loop import WorkerLoop

MOST = 3
BUSY_AFTER = timedelta(seconds=1)
"""Most short jobs end sooner, and before another process could have started."""
COUNT_EVERY_S = 0.5
DISMISS_AFTER_S = 300
"""All but one leave when they have not been needed for this long."""


class SideWorkers:
    def __init__(self, loop: WorkerLoop) -> None:
        self._loop = loop
        self._children: list[Child] = []
        self._counted_at = self._needed_at = 0.0

    @contextmanager
    def kept(self) -> Iterator[None]:
        try:
            with repeating(self._look, LOOK_EVERY_S):
                yield
        finally:
            for child in self._children:
                child.ask_to_leave()
            for child in self._children:
                child.wait()

    def _look(self) -> None:
        if self._loop.leaving.is_set():
            return
        for child in self._children:
            child.keep_alive()
        now = time.monotonic()
        if not self._children or now >= self._counted_at + COUNT_EVERY_S:
            self._counted_at = now
            self._adjust(min(self._count_busy(), MOST), now)

    def _adjust(self, needed: int, now: float) -> None:
        if needed >= len(self._children):
            self._needed_at = now
        if needed > len(self._children):
            self._children.append(Child("side worker", ["worker", f"--beside={self._loop.worker.pk}"]))
        elif len(self._children) > 1 and now > self._needed_at + DISMISS_AFTER_S:
            dismissed = self._children.pop()
            dismissed.ask_to_leave()
            dismissed.wait()

    def _count_busy(self) -> int:
        """The worker and its side workers. While it is free itself, it needs none."""
        if not _keeps_busy(self._loop.in_hand):
            return 0
        own = Worker.objects.filter(beside=self._loop.worker)
        started_before = timezone.now() - BUSY_AFTER
        return 1 + len(tickets(short=True, state=State.RUNNING, worker__in=own, started_at__lt=started_before))


def _keeps_busy(job: Job | None) -> bool:
    if job is None or job.started_at is None:
        return False
    return not job.is_short or job.started_at < timezone.now() - BUSY_AFTER
