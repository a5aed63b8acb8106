"""Tells a full disk from other failures. Nothing can be saved then, but everything can still be read."""

import errno
import logging
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import connection

logger = logging.getLogger(__name__)

LEAST_FREE_BYTES = 2**20
_POSTGRESQL_DISK_FULL = "53100"


def is_full_disk(error: BaseException | None) -> bool:
    """Django wraps the driver's error, for sessions several times over, so the whole chain is searched."""
    if error is None:
        return False
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return True
    if isinstance(error, sqlite3.OperationalError) and _sqlite_ran_out(error):
        return True
    return getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL or is_full_disk(
        error.__cause__ or error.__context__
    )


def sqlite_has_no_room() -> bool:
    if connection.vendor != "sqlite":
        return False
    return shutil.disk_usage(Path(connection.settings_dict["NAME"]).parent).free < LEAST_FREE_BYTES


@contextmanager
def skipped_if_disk_is_full() -> Iterator[None]:
    """For a write that a page makes in passing and can do without. Use it outside transactions, which it may break."""
    try:
        yield
    except Exception as error:
        if not is_full_disk(error):
            raise
        logger.warning("A write was skipped, as the disk is full.")


def _sqlite_ran_out(error: sqlite3.OperationalError) -> bool:
    """When it cannot make the files that it keeps beside the database, SQLite reports a more general error."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    is_general = code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
    return code == sqlite3.SQLITE_FULL or (is_general and sqlite_has_no_room())
