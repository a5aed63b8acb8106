"""Tells open pages that a row has changed. A message names the row and its revision, and never carries content."""

import logging
import sqlite3
import time

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.db import connection, models, transaction

logger = logging.getLogger(__name__)

GROUP = "changes"
LOOK_ANYWAY_EVERY_S = 0.5


class Live(models.Model):
    """A row that a socket can follow. Every write that a viewer would notice raises `revision` and announces it."""

    revision = models.PositiveIntegerField(default=1)

    class Meta:
        abstract = True

    def announce(self) -> None:
        message = {"type": "row.changed", "model": self._meta.label, "id": self.pk, "revision": self.revision}

        def send() -> None:
            try:
                async_to_sync(get_channel_layer().group_send)(GROUP, message)
            except Exception as error:  # The watcher's poll makes up for a lost message.
                logger.warning("Could not announce %s: %s", self, error)

        transaction.on_commit(send)


class CommitSensor:
    """Spares a poll its queries while nobody writes. Only SQLite can tell that, and it takes microseconds."""

    def __init__(self) -> None:
        self._path = connection.settings_dict["NAME"] if connection.vendor == "sqlite" else None
        self._database: sqlite3.Connection | None = None
        self._version: int | None = None
        self._due_at = 0.0

    def has_news(self) -> bool:
        """Whether anything may have been committed since the last yes. It never waits, so an event loop may ask."""
        version, now = self._data_version(), time.monotonic()
        if version is not None and version == self._version and now < self._due_at:
            return False
        self._version, self._due_at = version, now + LOOK_ANYWAY_EVERY_S
        return True

    def _data_version(self) -> int | None:
        """On a connection of its own, since a connection does not count its own commits."""
        if self._path is None:
            return None
        try:
            self._database = self._database or sqlite3.connect(self._path, 0, check_same_thread=False, uri=True)
            return int(self._database.execute("PRAGMA data_version").fetchone()[0])
        except sqlite3.Error:
            return None
