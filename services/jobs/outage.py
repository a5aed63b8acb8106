"""Retries while the database is unreachable or its disk is full, and copes with a frozen worker."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.db.backends.base.base import BaseDatabaseWrapper

from services.disk import is_full_disk

logger = logging.getLogger(__name__)

DATABASE_AWAY = (InterfaceError, OperationalError)
LONGEST_OUTAGE_S = 600


def log_failure(what: str, error: Exception) -> None:
    """One line for an outage, which repeats every second; the traceback for anything else."""
    if is_full_disk(error):
        logger.warning("%s, as the disk is full: %s", what, str(error).partition("\n")[0])
    elif isinstance(error, DATABASE_AWAY):
        logger.warning("%s, as the database is away: %s", what, str(error).partition("\n")[0])
    else:
        logger.error("%s", what, exc_info=error)


def drop_locks_if_frozen(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """For a worker's connections. Frozen in a transaction, it would hold its job's row against the sweep for ever."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SET idle_in_transaction_session_timeout = '{settings.LOST_AFTER_S}s'")


def patiently(write: Callable[[], object], leaving: threading.Event) -> None:
    """Try a write that is safe to repeat, until it succeeds. A worker that is leaving tries only one new connection."""
    for tried in range(LONGEST_OUTAGE_S):
        try:
            write()
        except DATABASE_AWAY as error:
            log_failure("A job's outcome must wait", error)
            connection.close()
            if tried and leaving.wait(1):
                raise
        else:
            return
    write()
