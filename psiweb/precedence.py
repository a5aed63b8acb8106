"""Serves users' own requests before the background refreshes of open pages."""

import asyncio
from contextlib import suppress

from psiweb.asgi_types import Application, Receive, Scope, Send

LONGEST_WAIT_S = 15
SLOW_S = 0.5
"""A request that takes longer, such as a large download, no longer holds refreshes up."""
_REFRESH = b"psiweb-background"


class Precedence:
    """Refreshes go one by one, while no other request is at work. All threads share one core, so none is lost by it."""

    def __init__(self, application: Application) -> None:
        self._application = application
        self._at_work: set[asyncio.Task[None] | None] = set()
        self._idle = asyncio.Event()
        self._queue = asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if _REFRESH in dict(scope["headers"]):
            with suppress(TimeoutError):
                async with asyncio.timeout(LONGEST_WAIT_S), self._queue:
                    while self._at_work:
                        await self._idle.wait()
        self._at_work.add(task := asyncio.current_task())
        self._idle.clear()
        timer = asyncio.get_running_loop().call_later(SLOW_S, self._leave, task)
        try:
            await self._application(scope, receive, send)
        finally:
            timer.cancel()
            self._leave(task)

    def _leave(self, task: "asyncio.Task[None] | None") -> None:
        self._at_work.discard(task)
        if not self._at_work:
            self._idle.set()
