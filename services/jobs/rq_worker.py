"""Waiting for jobs on Redis. Only imported where there is one."""

import logging
import threading
from collections.abc import Callable
from typing import Any, ClassVar

from django.db import close_old_connections
from rq import SimpleWorker

from services.jobs.broker import queue


class CalledWorker(SimpleWorker):
    """Never forks, so the compiled kernels stay warm."""

    on_call: ClassVar[Callable[[], None]]
    leaving: ClassVar[threading.Event]
    max_connection_wait_time = 2.0

    def subscribe(self) -> None:
        """Jobs are stopped by their rows, so RQ's channel for commands is not needed."""

    def request_stop(self, *_: Any, **__: Any) -> None:
        """RQ would let the job run to its end. Ours hears of it, and goes back to the queue."""
        self.leaving.set()

    def dequeue_job_and_maintain_ttl(self, timeout: int | None, max_idle_time: int | None = None) -> Any:
        while not self.leaving.is_set():
            if call := super().dequeue_job_and_maintain_ttl(timeout=1, max_idle_time=1):
                return call
        return None


def answer_calls(on_call: Callable[[], None], leaving: threading.Event) -> None:
    CalledWorker.on_call, CalledWorker.leaving = on_call, leaving
    calls = queue()
    level = logging.getLevelName(logging.getLogger().level)
    CalledWorker([calls], connection=calls.connection).work(logging_level=level)


def wake_up() -> None:
    """What RQ runs for each call."""
    close_old_connections()
    CalledWorker.on_call()
