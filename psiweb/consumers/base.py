"""A socket that follows one row."""

import asyncio
import logging
from typing import Any, ClassVar

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncJsonWebsocketConsumer
from django.contrib.auth.models import User

from psiweb.asgi_types import Receive, Scope, Send
from psiweb.consumers.callers import Caller, caller_of, comes_from_our_pages, remembered
from psiweb.consumers.rounds import Message, PendingMessage, rounds
from psiweb.consumers.watcher import Listener, watcher
from services.disk import skipped_if_disk_is_full
from services.errors import RefusedError
from services.live import Live
from services.teams.models import Membership

__all__ = ["Message", "RowConsumer", "refuse"]

logger = logging.getLogger(__name__)

NO_LONGER_VISIBLE = 4404
TRY_AGAIN = 4500


class RowConsumer(AsyncJsonWebsocketConsumer):  # type: ignore[misc]
    """Sends the row as its own user may see it: on connecting, and after each change. A slow reader skips revisions."""

    model: ClassVar[type[Live]]
    is_shared: ClassVar[bool] = False
    """Whether `describe` depends on role and company alone, so that one reading serves all who have the same."""
    channel_layer_alias = None  # The watcher listens for all sockets.

    def describe(self, user: User, pk: int) -> Message:
        """The row's JSON with its `revision`, read through a selector that refuses whoever may not see it."""
        raise NotImplementedError

    def for_own_user(self, message: Message) -> Message:
        """Makes a shared message this socket's own, without changing it and without the database."""
        return message

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        self._pk: int = scope["url_route"]["kwargs"]["pk"]
        self._sent_revision = 0
        self._changed = asyncio.Event()
        self._guards: list[Listener] = []
        self._sender: asyncio.Task[None] | None = None
        try:
            await super().__call__(scope, receive, send)
        finally:
            for listener in (self._hear, *self._guards):
                watcher.remove(listener)
            if self._sender:
                self._sender.cancel()

    async def connect(self) -> None:
        first = None
        with skipped_if_disk_is_full():  # Some rows are made at the first look. The browser will try again.
            first = await self._read_first() if comes_from_our_pages(self.scope) else None
        if first is None:
            await self.close()
            return
        self.caller, message = first
        await self.accept()
        await asyncio.sleep(0)  # Until uvicorn notices that a browser has just left, it logs a send as an error.
        await self._send(message)
        self._sender = asyncio.create_task(self._send_changes())
        watcher.add(self._hear, (self.model, self._pk))
        for access in self.caller.accesses:
            if access.membership and access.revision:
                self._guard(access.membership, access.revision)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None, **_: Any) -> None:
        """Changes go through pages and the API, not through sockets."""

    def _hear(self, revision: int | None) -> None:
        if revision is None or revision > self._sent_revision:
            self._changed.set()

    def _guard(self, membership: int, seen_revision: int) -> None:
        """A new role, a removal, a new password or a revoked token ends the socket, though its row stands still."""

        def hear(revision: int | None) -> None:
            if revision is None or revision > seen_revision:
                self._changed.set()

        self._guards.append(hear)
        watcher.add(hear, (Membership, membership))

    def _question(self, caller: Caller) -> PendingMessage:
        topic = (type(self), self._pk, caller.sight if self.is_shared else caller.user.pk)
        return PendingMessage(caller, topic, lambda user: self.describe(user, self._pk))

    async def _read_first(self) -> tuple[Caller, Message] | None:
        """When a solve begins, all open pages connect to it at once, so those that are known share a round."""
        if known := remembered.recall(self.scope):
            if message := await rounds.ask(self._question(known)):
                return known, message
            remembered.forget(known)
        first: tuple[Caller, Message] | None = await database_sync_to_async(self._read_afresh)()
        if first:
            remembered.remember(self.scope, first[0])
        return first

    async def _send_changes(self) -> None:
        question = self._question(self.caller)
        try:
            while await self._changed.wait():
                self._changed.clear()
                if (message := await rounds.ask(question)) is None:
                    is_visible = await database_sync_to_async(self._read_afresh)()
                    await self.close(TRY_AGAIN if is_visible else NO_LONGER_VISIBLE)
                    return
                if message["revision"] > self._sent_revision:
                    await self._send(message)
        except OSError:
            pass  # The browser has just left.
        except Exception:
            logger.exception("Could not update a socket; its browser will reconnect")
            await self.close(TRY_AGAIN)

    async def _send(self, message: Message) -> None:
        self._sent_revision = message["revision"]
        await self.send_json(self.for_own_user(message))

    def _read_afresh(self) -> tuple[Caller, Message] | None:
        """The caller is read first, so that no change to their roles slips between."""
        try:
            return (caller, self.describe(caller.user, self._pk)) if (caller := caller_of(self.scope)) else None
        except RefusedError:
            return None


async def refuse(scope: Scope, receive: Receive, send: Send) -> None:
    """For a path that has no socket."""
    await receive()
    await send({"type": "websocket.close"})
