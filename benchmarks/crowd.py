"""Stand-ins for open pages, for load.py.

They open the sockets and make the requests that static/js/live/ does.
"""

import asyncio
import gzip
import html
import json
import re
from collections import defaultdict
from collections.abc import Awaitable, Callable
from contextlib import closing
from dataclasses import dataclass, field
from random import Random
from time import monotonic
from typing import Any

from websockets.asyncio.client import connect

REST_S, REDRAW_REST_S, PATIENCE_S = 0.4, 1, 30
CSRF = "x" * 32


@dataclass
class Tally:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    errors: list[str] = field(default_factory=list)
    messages: int = 0
    edited_at: dict[int, float] = field(default_factory=dict)
    """When each revision was confirmed."""


@dataclass
class Page:
    port: int
    user: int
    session: str
    address: str
    tally: Tally
    tasks: asyncio.TaskGroup
    random: Random
    drawn_revision: int = 0
    rest_s: float = REST_S
    changed_at: float = 0
    drawn_after: float = 0
    background: asyncio.Task[None] | None = None
    figure: str = ""
    shown_figure: str = ""

    def __post_init__(self) -> None:
        self.cookie = f"sessionid={self.session}; csrftoken={CSRF}"
        self.seen: dict[str, object] = {}
        self.stale, self.redrawn, self.one_at_a_time = asyncio.Event(), asyncio.Event(), asyncio.Lock()

    async def request(self, kind: str, address: str, body: Any = None, max_age_s: float | None = None) -> str:
        headers = {"Host": "127.0.0.1", "Cookie": self.cookie, "Accept-Encoding": "gzip", "Connection": "close"}
        content = b"" if body is None else json.dumps(body).encode()
        if body is not None:
            headers |= {"X-CSRFToken": CSRF, "Content-Type": "application/json", "Content-Length": str(len(content))}
        if max_age_s is not None:
            headers["Psiweb-Max-Age"] = str(int(1000 * max_age_s))
            headers |= {} if kind == "figure" else {"Psiweb-Background": "1", "Psiweb-Language": "en"}
        lines = [f"{'POST' if content else 'GET'} {address} HTTP/1.1", *(": ".join(pair) for pair in headers.items())]
        began_at = monotonic()
        async with asyncio.timeout(PATIENCE_S):
            reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
            with closing(writer):
                writer.write("\r\n".join([*lines, "", ""]).encode() + content)
                head, _, answer = (await reader.read()).partition(b"\r\n\r\n")
        self.tally.seconds[kind].append(monotonic() - began_at)
        if not head.startswith(b"HTTP/1.1 20"):
            self.tally.errors.append(f"{address}: {head[:12]!r} {answer[:200]!r}")
        return (gzip.decompress(answer) if answer.startswith(b"\x1f\x8b") else answer).decode()

    async def open(self, scenario: int) -> None:
        await self.draw("page, opened")
        self.tasks.create_task(self._follow(f"/ws/scenarios/{scenario}/news/", self._hear_news))
        self.tasks.create_task(self._follow(f"/ws/scenarios/{scenario}/presence/", greeting={"run": None}))
        self.tasks.create_task(self._follow(f"/ws/inbox/{self.user}/"))
        self.tasks.create_task(self._throttled(self.stale, self._refresh, lambda: self.rest_s))
        self.tasks.create_task(self._throttled(self.redrawn, self._fetch_figure, lambda: REDRAW_REST_S))

    async def draw(self, kind: str, *, shared: bool = False) -> None:
        if not shared and self.background:
            self.background.cancel()
        async with self.one_at_a_time:
            as_of = max(self.drawn_after, self.changed_at)
            text = await self.request(kind, self.address, max_age_s=monotonic() - as_of if shared else None)
            self.drawn_after = monotonic()
        revision = int(re.findall(r'id="drawn-revision" data-live data-revision="(\d+)"', text)[0])
        if revision < self.drawn_revision:
            self.tally.errors.append(f"{self.address} went back from revision {self.drawn_revision} to {revision}")
        for newer in range(self.drawn_revision + 1, revision + 1):
            late_s = monotonic() - self.tally.edited_at.get(newer, monotonic())
            self.tally.seconds["until an edit shows"].append(late_s)
            whose = "an editor" if "/lines/" in self.address else "a watcher"
            self.tally.seconds[f"until an edit shows, to {whose}"].append(late_s)
        self.drawn_revision = revision
        self.figure = html.unescape("".join(re.findall(r'data-figure-url="([^"]*)"', text)))
        self.redrawn.set()

    async def _refresh(self) -> None:
        is_crowded = self.rest_s > REST_S
        drawing = self.tasks.create_task(self.draw("page, refreshed", shared=is_crowded))
        self.background = drawing if is_crowded else None
        await asyncio.wait([drawing])

    async def _fetch_figure(self) -> None:
        if (figure := self.figure) != self.shown_figure and "solve=0" not in figure:
            await self.request("figure", figure, max_age_s=5)
            self.shown_figure = figure

    async def _throttled(
        self, due: asyncio.Event, task: Callable[[], Awaitable[None]], rest_s: Callable[[], float]
    ) -> None:
        while await due.wait():
            due.clear()
            began_at = monotonic()
            await task()
            is_paced = due is self.stale and self.rest_s > REST_S
            await asyncio.sleep(max(rest_s(), 0 if is_paced else min(2 * (monotonic() - began_at), 4)))

    async def _follow(self, path: str, hear: Callable[[Any], None] | None = None, greeting: Any = None) -> None:
        address, headers = f"ws://127.0.0.1:{self.port}{path}", {"Cookie": self.cookie}
        async with connect(address, additional_headers=headers, proxy=None, open_timeout=PATIENCE_S) as socket:
            if greeting:
                await socket.send(json.dumps(greeting))
            async for message in socket:
                self.tally.messages += 1
                if hear:
                    hear(json.loads(message))
        self.tally.errors.append(f"{path} was closed")

    def _hear_news(self, news: Any) -> None:
        self.rest_s = max(REST_S, news["rest_ms"] / 1000)
        if news["solve"] != self.seen.get("followed"):
            self.seen["followed"] = news["solve"]
            follow = self._follow(
                f"/ws/solves/{news['solve']}/", lambda solve: self._notice("solve", solve["revision"])
            )
            self.tasks.create_task(follow)
        self._notice("news", (news["others"], news["edits"]))

    def _notice(self, key: str, value: object) -> None:
        if self.seen.get(key) != value:
            self.seen[key], self.changed_at = value, monotonic()
            self.stale.set()
