"""Redis, where there is one. Its queue holds wake-up calls, not jobs, so losing it loses nothing."""

import logging
from typing import TYPE_CHECKING

from django.conf import settings
from redis import RedisError

if TYPE_CHECKING:
    from rq import Queue

logger = logging.getLogger(__name__)


def queue() -> "Queue":
    # django-rq cannot be imported without its settings.
    from django_rq.queues import get_queue

    return get_queue("default")


def wake_worker(*, unless_waiting: int | None = None) -> None:
    """Have one worker look for a job, unless that many calls are waiting. Without Redis, workers look by themselves."""
    if not settings.REDIS_URL:
        return
    try:
        calls = queue()
        if unless_waiting is None or calls.count < unless_waiting:
            calls.enqueue("services.jobs.rq_worker.wake_up", result_ttl=0, failure_ttl=3600)
    except RedisError as error:
        logger.warning("Could not wake a worker; the sweep will try again: %s", error)


def broker_is_away() -> bool:
    try:
        return bool(settings.REDIS_URL) and not queue().connection.ping()
    except RedisError:
        return True
