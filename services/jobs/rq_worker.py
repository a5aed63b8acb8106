"""Waiting for jobs on Redis. Only imported where there is one."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar

from django.db import close_old_connections
from redis import RedisError
from rq import SimpleWorker
from rq.exceptions import DequeueTimeout

from services.jobs.broker import queue

logger = logging.getLogger(__name__)


class WakeUpListener(SimpleWorker):
    """Never forks, so the compiled kernels stay warm."""

    on_call: ClassVar[Callable[[], None]]
    leaving: ClassVar[threading.Event]

    def subscribe(self) -> None:
        """Jobs are stopped by their rows, so RQ's channel for commands is not needed."""

    def request_stop(self, *_: Any, **__: Any) -> None:
        """RQ would let the job run to its end. Ours hears of it, and goes back to the queue."""
        self.leaving.set()

    def dequeue_job_and_maintain_ttl(self, timeout: int | None, max_idle_time: int | None = None) -> Any:
        """RQ would wait for Redis to come back, deaf to all else. None ends its loop instead."""
        with suppress(RedisError):
            while not self.leaving.is_set():
                self.heartbeat()
                with suppress(DequeueTimeout):
                    return self.queue_class.dequeue_any(self.queues, 1, connection=self.connection)
        return None


def answer_calls(on_call: Callable[[], None], leaving: threading.Event) -> None:
    """Returns when the worker is leaving, or Redis is away."""
    WakeUpListener.on_call, WakeUpListener.leaving = on_call, leaving
    try:
        calls = queue()
        WakeUpListener([calls], connection=calls.connection).work(logging_level="WARNING")
    except RedisError as error:
        logger.warning("Redis is away, so the worker looks for jobs by itself: %s", error)


def wake_up() -> None:
    """What RQ runs for each call."""
    close_old_connections()
    WakeUpListener.on_call()
