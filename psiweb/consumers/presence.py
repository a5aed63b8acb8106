"""Tells a planner who else has the scenario open. The browser says `{"run": …}` on connecting and on each choice."""

import asyncio
import json
from contextlib import suppress
from typing import Any

from channels.db import database_sync_to_async
from django.contrib.auth.models import User

from psiweb.consumers.base import Message, RowConsumer
from psiweb.consumers.callers import unchanged
from services.disk import skipped_if_disk_is_full
from services.drafts.models import Room
from services.drafts.presence import RENEW_EVERY_S, leave, renew, stay, visitors
from services.errors import RefusedError


class PresenceConsumer(RowConsumer):
    model = Room
    is_shared = True
    _run = ""
    _visit: int | None = None
    _renewer: asyncio.Task[None] | None = None

    def describe(self, user: User, pk: int) -> Message:
        return visitors(user=user, pk=pk)

    def for_own_user(self, message: Message) -> Message:
        return message | {"present": [one for one in message["present"] if one["user"] != self.caller.user.username]}

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None, **_: Any) -> None:
        try:
            run = json.loads(text_data or "")["run"]
        except (ValueError, TypeError, KeyError, RecursionError):
            return
        self._run = run if isinstance(run, str) else ""
        await database_sync_to_async(self._stay)()
        self._renewer = self._renewer or asyncio.create_task(self._renew())

    async def disconnect(self, code: int) -> None:
        if self._renewer:
            self._renewer.cancel()
        if self._visit:
            await database_sync_to_async(self._leave)(self._visit)

    async def _renew(self) -> None:
        while True:
            await asyncio.sleep(RENEW_EVERY_S)
            await database_sync_to_async(self._stay_on)()

    def _stay_on(self) -> None:
        with skipped_if_disk_is_full():
            if not (self._visit and renew(pk=self._pk, visit=self._visit)):
                self._stay()

    def _stay(self) -> None:
        with suppress(RefusedError), skipped_if_disk_is_full():
            if unchanged([self.caller]):
                self._visit = stay(user=self.caller.user, pk=self._pk, visit=self._visit, run=self._run)

    def _leave(self, visit: int) -> None:
        with skipped_if_disk_is_full():
            leave(pk=self._pk, visit=visit)
