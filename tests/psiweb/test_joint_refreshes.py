"""Pages that wait for the same refresh get one drawing, and only if their users may see the same."""

import asyncio

import pytest
from asgiref.sync import async_to_sync
from django.core.asgi import get_asgi_application
from django.test import Client

from psiweb.joint_refreshes import JointRefreshes
from psiweb.precedence import Precedence
from services.teams.models import Membership
from tests.conftest import member


class Crowd:
    def __init__(self):
        django, self.drawn, self.cookies = get_asgi_application(), 0, {}

        async def counting(*call):
            self.drawn += 1
            await django(*call)

        self.gate = Precedence(counting)
        self.application = JointRefreshes(self.gate)

    def refresh(self, path, *users):
        """The status and text that each gets. All ask while a user's own request is at work."""
        for user in set(users) - set(self.cookies):
            (client := Client()).force_login(user, "django.contrib.auth.backends.ModelBackend")
            self.cookies[user] = f"sessionid={client.session.session_key}"
        self.drawn = 0
        return async_to_sync(self._refresh)(path, users)

    async def _refresh(self, path, users):
        async with self.gate.turn(None):
            asking = asyncio.gather(*(self._ask(path, user) for user in users))
            while sum(len(joint.callers) for joint in self.application._waiting.values()) < len(users):
                await asyncio.sleep(0)
        return await asking

    async def _ask(self, path, user):
        async def send(message):
            sent.append(message)

        headers = {"host": "localhost", "cookie": self.cookies[user], "psiweb-background": "1"}
        headers |= {"psiweb-max-age": "0", "psiweb-language": "en"}
        scope = {"type": "http", "method": "GET", "scheme": "http", "path": path, "query_string": b""}
        scope["headers"] = [(name.encode(), value.encode()) for name, value in headers.items()]
        sent, heard = [], asyncio.Queue()
        heard.put_nowait({"type": "http.request"})
        await self.application(scope, heard.get, send)
        return sent[0]["status"], b"".join(message.get("body", b"") for message in sent[1:]).decode()


@pytest.fixture
def crowd(transactional_db, monkeypatch):
    monkeypatch.setattr("psiweb.precedence.SLOW_S", 60)
    monkeypatch.setattr("psiweb.precedence.LONGEST_WAIT_S", 600)
    return Crowd()


def test_one_drawing_serves_a_role_until_a_user_loses_it(crowd, planner, operator, scenario):
    colleague, page = member("planner", name="colleague"), f"/scenarios/{scenario.pk}/lines/"
    ours, theirs, operators = crowd.refresh(page, planner, colleague, operator)
    assert (crowd.drawn, ours[0], ours == theirs, ours == operators) == (2, 200, True, False)

    Membership.objects.filter(user=colleague).delete()
    assert [status for status, _ in crowd.refresh(page, planner, colleague)] == [200, 404]


def test_a_page_that_is_not_drawn_to_be_shared_is_drawn_for_each(crowd, planner, scenario):
    answers = crowd.refresh(f"/scenarios/{scenario.pk}/versions/", planner, member("planner", name="colleague"))
    assert (crowd.drawn, ["colleague" in text for _, text in answers]) == (2, [False, True])
