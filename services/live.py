"""Tells open pages that a row has changed. A message names the row and its revision, and never carries content."""

import logging

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.db import models, transaction

logger = logging.getLogger(__name__)


class Live(models.Model):
    """A row that a socket can follow. Every write that a viewer would notice raises `revision` and announces it."""

    revision = models.PositiveIntegerField(default=1)

    class Meta:
        abstract = True

    @classmethod
    def group(cls, pk: int) -> str:
        return f"{cls._meta.label_lower}.{pk}"

    def announce(self) -> None:
        group, message = self.group(self.pk), {"type": "row.changed", "id": self.pk, "revision": self.revision}

        def send() -> None:
            try:
                async_to_sync(get_channel_layer().group_send)(group, message)
            except Exception as error:  # The watcher's poll makes up for a lost message.
                logger.warning("Could not announce %s: %s", group, error)

        transaction.on_commit(send)
