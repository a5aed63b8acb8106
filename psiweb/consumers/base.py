"""A socket that follows one row."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from typing import Any, ClassVar

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncJsonWebsocketConsumer
from django.contrib.auth.models import User

from psiweb.consumers.callers import Scope, caller, comes_from_our_pages
from psiweb.consumers.watcher import Listener, watcher
from services.errors import RefusedError
from services.live import Live
from services.teams.models import Membership
from services.teams.selectors import memberships_of

logger = logging.getLogger(__name__)

Message = dict[str, Any]
NO_LONGER_VISIBLE = 4404
TRY_AGAIN = 4500


class RowConsumer(AsyncJsonWebsocketConsumer):  # type: ignore[misc]
    """Sends the row as its own user may see it: on connecting, and after each change. A slow reader skips revisions."""

    model: ClassVar[type[Live]]
    channel_layer_alias = None  # The watcher listens for all sockets.

    def describe(self, user: User, pk: int) -> Message:
        """The row's JSON with its `revision`, read through a selector that refuses whoever may not see it."""
        raise NotImplementedError

    async def __call__(self, scope: Scope, receive: Any, send: Any) -> None:
        self._pk: int = scope["url_route"]["kwargs"]["pk"]
        self._sent_revision = 0
        self._changed = asyncio.Event()
        self._guards: list[Listener] = []
        self._access_changed = False
        self._sender: asyncio.Task[None] | None = None
        try:
            await super().__call__(scope, receive, send)
        finally:
            for listener in (self._hear, *self._guards):
                watcher.remove(listener)
            if self._sender:
                self._sender.cancel()

    async def connect(self) -> None:
        memberships = await database_sync_to_async(self._memberships)()  # First, so that no change slips between.
        message = await database_sync_to_async(self._read)() if comes_from_our_pages(self.scope) else None
        if message is None:
            await self.close()
            return
        await self.accept()
        await self._send(message)
        self._sender = asyncio.create_task(self._send_changes())
        watcher.add(self._hear, (self.model, self._pk))
        for membership in memberships:
            self._guard(membership)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None, **_: Any) -> None:
        """Changes go through pages and the API, not through sockets."""

    def _hear(self, revision: int | None) -> None:
        if revision is None or revision > self._sent_revision:
            self._changed.set()

    def _guard(self, membership: Membership) -> None:
        """A new role, a removal, a new password or a revoked token ends the socket, though its row stands still."""

        def hear(revision: int | None) -> None:
            if revision is None or revision > membership.revision:
                self._access_changed = True
                self._changed.set()

        self._guards.append(hear)
        watcher.add(hear, (Membership, membership.pk))

    def _memberships(self) -> list[Membership]:
        return list(memberships_of(user=user)) if (user := caller(self.scope)) else []

    async def _send_changes(self) -> None:
        try:
            while await self._changed.wait():
                self._changed.clear()
                access_changed = self._access_changed
                if (message := await database_sync_to_async(self._read)()) is None:
                    await self.close(NO_LONGER_VISIBLE)
                    return
                if access_changed:
                    await self.close(TRY_AGAIN)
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
        await self.send_json(message)

    def _read(self) -> Message | None:
        try:
            return self.describe(user, self._pk) if (user := caller(self.scope)) else None
        except RefusedError:
            return None


async def refuse(scope: Scope, receive: Callable[[], Awaitable[Any]], send: Callable[[Any], Awaitable[None]]) -> None:
    """For a path that has no socket."""
    await receive()
    await send({"type": "websocket.close"})
