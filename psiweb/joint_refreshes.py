"""Answers all pages that wait for the same refresh with one request to Django.

A shared drawing costs nothing the second time, but a request's way through sessions and middleware takes milliseconds.
Here, as for sockets, three queries tell for any number of pages that their users still have the same roles.
"""

import asyncio
from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic

from channels.db import database_sync_to_async
from django.http import parse_cookie

from psiweb.asgi_types import Event, Receive, Scope, Send
from psiweb.consumers.callers import Caller, caller_of, remembered, unchanged
from psiweb.pages.sharing import SHARED_IN
from psiweb.precedence import REFRESH, Precedence
from services.jobs.outage import DATABASE_AWAY

_MAX_AGE, _LANGUAGE = b"psiweb-max-age", b"psiweb-language"
_MUST_AGREE = (b"host", b"accept-encoding", _LANGUAGE)


@dataclass
class _JointRefresh:
    asked_at: list[float] = field(default_factory=list)
    callers: list[Caller] = field(default_factory=list)
    drawn_since: float = 0.0
    """The latest of the moments that its pages have named."""
    is_done: asyncio.Event = field(default_factory=asyncio.Event)
    answer: list[Event] = field(default_factory=list)
    """For the other pages. Empty if it cannot be shared."""
    unchanged: set[Caller] = field(default_factory=set)


class JointRefreshes:
    def __init__(self, precedence: Precedence) -> None:
        self._precedence = precedence
        self._waiting: dict[object, _JointRefresh] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers: dict[bytes, bytes] = dict(scope["headers"])
        age_ms = headers.get(_MAX_AGE, b"")
        is_refresh = scope["method"] == "GET" and REFRESH in headers and age_ms.isdigit() and len(age_ms) < 12
        if not (is_refresh and b"authorization" not in headers and (caller := await _caller(scope, headers))):
            await self._precedence(scope, receive, send)
            return
        key = (scope["scheme"], scope["path"], scope["query_string"], caller.sight, *map(headers.get, _MUST_AGREE))
        joint = self._waiting.setdefault(key, _JointRefresh())
        joint.asked_at.append(now := monotonic())
        joint.callers.append(caller)
        joint.drawn_since = max(joint.drawn_since, now - int(age_ms) / 1000)
        if len(joint.callers) == 1:
            await self._lead(key, joint, scope, receive, send)
            return
        await joint.is_done.wait()
        if joint.answer and {caller, joint.callers[0]} <= joint.unchanged:
            for message in joint.answer:
                await send(message)
        else:
            await self._precedence(scope, receive, send)

    async def _lead(self, key: object, joint: _JointRefresh, scope: Scope, receive: Receive, send: Send) -> None:
        sent: list[Event] = []

        async def noting(message: Event) -> None:
            sent.append(message)
            await send(message)

        try:
            async with self._precedence.turn(joint.asked_at):
                del self._waiting[key]
                age_ms = str(int(1000 * (monotonic() - joint.drawn_since))).encode()
                headers = [(name, age_ms if name == _MAX_AGE else value) for name, value in scope["headers"]]
                heard = receive if len(joint.callers) == 1 else _staying()
                await self._precedence.application({**scope, "headers": headers}, heard, noting)
            if len(joint.callers) > 1:
                # Only now: what was drawn for a user whose role changed meanwhile may be of either role.
                joint.unchanged = await database_sync_to_async(unchanged)(joint.callers)
                for caller in set(joint.callers) - joint.unchanged:
                    remembered.forget(caller)
                joint.answer = _for_others(sent, dict(headers).get(_LANGUAGE))
        finally:
            if self._waiting.get(key) is joint:
                del self._waiting[key]
            joint.is_done.set()


async def _caller(scope: Scope, headers: dict[bytes, bytes]) -> Caller | None:
    scope = {**scope, "cookies": parse_cookie(headers.get(b"cookie", b"").decode("latin-1"))}
    if caller := remembered.recall(scope):
        return caller
    with suppress(*DATABASE_AWAY):  # Django will meet that too, and its answer explains it.
        if caller := await database_sync_to_async(caller_of)(scope):
            remembered.remember(scope, caller)
    return caller


def _staying() -> Receive:
    """A request without a body, whose page never gives up: others wait for its answer."""
    messages: asyncio.Queue[Event] = asyncio.Queue()
    messages.put_nowait({"type": "http.request"})
    return messages.get


def _for_others(sent: list[Event], language: bytes | None) -> list[Event]:
    """Only a whole answer that was drawn to be shared, and in their language."""
    if len(sent) < 2 or sent[-1].get("more_body") or sent[0]["status"] != 200:
        return []
    headers = [(name, value) for name, value in sent[0]["headers"] if name.lower() != b"set-cookie"]
    is_shared = any((name.lower(), value) == (SHARED_IN.lower().encode(), language) for name, value in headers)
    return [{**sent[0], "headers": headers}, *sent[1:]] if is_shared else []
