import asyncio
from time import monotonic

import pytest

from psiweb import precedence
from psiweb.precedence import Precedence

BACKGROUND = [(b"psiweb-background", b"1")]


def order_of(requests):
    """Each is a name, its headers, and the requests that must begin before it ends."""
    events = []

    async def application(scope, receive, send):
        events.append(f"{scope['name']} begins")
        await asyncio.sleep(0.01)
        while not all(f"{name} begins" in events for name in scope["outlasts"]):
            await asyncio.sleep(0.01)
        events.append(f"{scope['name']} ends")

    async def serve():
        gate = Precedence(application)
        scopes = [{"name": name, "headers": headers, "outlasts": outlasts} for name, headers, outlasts in requests]
        await asyncio.wait_for(asyncio.gather(*(gate(scope, None, None) for scope in scopes)), 60)

    asyncio.run(serve())
    return events


def test_refreshes_go_one_by_one_after_what_users_wait_for(monkeypatch):
    monkeypatch.setattr(precedence, "SLOW_S", 60)
    events = order_of([("edit", [], ["page"]), ("a", BACKGROUND, []), ("b", BACKGROUND, []), ("page", [], [])])
    assert events[:2] == ["edit begins", "page begins"]
    assert events[4:] == ["a begins", "a ends", "b begins", "b ends"]


@pytest.mark.parametrize(("alone_s", "expected"), [(3, ["five", "one"]), (7, ["one", "five"])])
def test_the_refresh_that_most_pages_wait_for_goes_first_unless_another_is_overdue(alone_s, expected):
    async def serve():
        async def refresh(name, waits_s):
            async with gate.turn([monotonic() - wait_s for wait_s in waits_s]):
                order.append(name)

        gate, order = Precedence(None), []
        async with gate.turn(None):
            waiting = asyncio.gather(refresh("one", [alone_s]), refresh("five", [3] * 5))
            await asyncio.sleep(0)
        await waiting
        return order

    assert asyncio.run(serve()) == expected


def test_a_long_download_holds_no_refresh_up():
    assert order_of([("download", [], ["refresh"]), ("refresh", BACKGROUND, [])])[1] == "refresh begins"
