"""Tells open pages that a row has changed. A message names the row and its revision, and never carries content."""

import logging

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.db import models, transaction

logger = logging.getLogger(__name__)

GROUP = "changes"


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
