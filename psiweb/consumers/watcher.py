"""Tells this process's sockets the revisions of the rows that they follow."""

from collections import defaultdict
from collections.abc import Callable

from channels.db import database_sync_to_async
from channels.layers import get_channel_layer
from django.apps import apps
from django.conf import settings
from django.db import connection

from services.live import GROUP, CommitSensor, Live

Row = tuple[type[Live], int]
Listener = Callable[[int | None], None]
"""Hears a row's revision, changed or not; None once the row is gone."""


class Watcher:
    """It alone uses the channel layer, so sockets go on by its poll while Redis is away."""

    def __init__(self) -> None:
        self.poll_every_s = 1 if settings.REDIS_URL else 0.05
        self._listeners: dict[Listener, Row] = {}
        self._commits = CommitSensor()
        self._has_new_listeners = False

    def add(self, listener: Listener, row: Row) -> None:
        self._listeners[listener] = row
        self._has_new_listeners = True

    def remove(self, listener: Listener) -> None:
        self._listeners.pop(listener, None)

    async def listen(self) -> None:
        layer = get_channel_layer()
        channel = await layer.new_channel()
        await layer.group_add(GROUP, channel)
        while message := await layer.receive(channel):
            changed = (apps.get_model(message["model"]), message["id"])
            for listener, row in self._listeners.items():
                if row == changed:
                    listener(message["revision"])

    async def poll(self) -> None:
        """Without Redis no message from a worker arrives, and with it one can be lost."""
        if self._listeners and (self._commits.has_news() or self._has_new_listeners):
            listeners, self._has_new_listeners = dict(self._listeners), False
            revisions = await database_sync_to_async(_revisions)(set(listeners.values()))
            for listener, row in listeners.items():
                listener(revisions.get(row))


def _revisions(rows: set[Row]) -> dict[Row, int]:
    """One query for each model, however many sockets are open."""
    keys = defaultdict(list)
    for model, pk in rows:
        keys[model].append(pk)
    revisions = {
        (model, pk): revision
        for model, pks in keys.items()
        for pk, revision in model._default_manager.filter(pk__in=pks).values_list("pk", "revision")
    }
    # All sockets share this thread. Its connection now stays until it breaks, since opening one costs several queries.
    connection.close_at, connection.health_check_enabled = None, True
    return revisions


watcher = Watcher()
