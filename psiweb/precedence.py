"""Serves users' own requests before the background refreshes of open pages."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from time import monotonic

from psiweb.asgi_types import Application, Receive, Scope, Send

LONGEST_WAIT_S = 6
"""Of all pages together that wait for one drawing. It then goes ahead, whoever else is at work."""
SLOW_S = 0.5
"""A request that takes longer, such as a large download, no longer holds refreshes up."""
LOOK_EVERY_S = 0.05
REFRESH = b"psiweb-background"


class Precedence:
    """Refreshes go one by one, while no other request is at work. All threads share one core, so none is lost by it."""

    def __init__(self, application: Application) -> None:
        self.application = application
        self._at_work: set[object] = set()
        self._refreshing: object = None
        self._waiting: dict[asyncio.Future[None], list[float]] = {}
        self._next_look: asyncio.TimerHandle | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async with self.turn([monotonic()] if REFRESH in dict(scope["headers"]) else None):
            await self.application(scope, receive, send)

    @asynccontextmanager
    async def turn(self, asked_at: list[float] | None) -> AsyncIterator[None]:
        """For a refresh, `asked_at` says since when each of its pages waits. More may join while it does."""
        loop = asyncio.get_running_loop()
        request, timer = loop.create_future(), None
        try:
            if asked_at is None:
                self._at_work.add(request)
            else:
                self._waiting[request] = asked_at
                self._admit()
                await request
            timer = loop.call_later(SLOW_S, self._leave, request)
            yield
        finally:
            if timer:
                timer.cancel()
            self._leave(request)

    def _leave(self, request: "asyncio.Future[None]") -> None:
        self._waiting.pop(request, None)
        self._at_work.discard(request)
        self._admit()

    def _admit(self) -> None:
        """The refresh for which pages have waited longest in all, so that what many watch is drawn most often."""
        if self._next_look:
            self._next_look.cancel()
        now = monotonic()
        waited_s = {one: len(own) * now - sum(own) for one, own in self._waiting.items() if not one.done()}
        if not waited_s or self._refreshing in self._at_work:
            return
        # A page that has its address to itself would else never outweigh those that many share.
        overdue = [one for one in waited_s if now - self._waiting[one][0] >= LONGEST_WAIT_S]
        request = overdue[0] if overdue else max(waited_s, key=waited_s.__getitem__)
        if self._at_work and waited_s[request] < LONGEST_WAIT_S:
            self._next_look = asyncio.get_running_loop().call_later(LOOK_EVERY_S, self._admit)
            return
        self._at_work.add(request)
        self._refreshing = request
        request.set_result(None)
