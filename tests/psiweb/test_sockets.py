"""Who may follow a solve. That changes arrive from a real worker is tried in test_running."""

import asyncio
import json
from socket import create_server

import pytest
import uvicorn
from asgiref.sync import async_to_sync, sync_to_async
from asgiref.testing import ApplicationCommunicator
from websockets.asyncio.client import connect
from websockets.exceptions import InvalidHandshake

from psiweb.asgi import application
from psiweb.consumers.watcher import watcher
from services.inbox.actions import notify
from services.jobs.actions import update_job
from services.solves.models import Result
from services.teams.accounts import revoke_api_token
from services.teams.actions import issue_api_token
from services.teams.members import remove_member
from tests.servers import PATIENCE_S
from tests.two_operators import SECRET

pytestmark = pytest.mark.django_db(transaction=True)


def token_of(user):
    return {"authorization": f"Token {issue_api_token(user=user, name='test')}"}


@async_to_sync
async def follow(path, headers, then=None):
    """What the socket says first, or after `then` has happened: a solve, or None where it closes."""
    headers = [(name.encode(), value.encode()) for name, value in {"host": "localhost:8000", **headers}.items()]
    socket = ApplicationCommunicator(application, {"type": "websocket", "path": path, "headers": headers})
    await socket.send_input({"type": "websocket.connect"})
    if (message := await socket.receive_output(PATIENCE_S))["type"] == "websocket.accept":
        message = await socket.receive_output(PATIENCE_S)
        if then:
            await sync_to_async(then)()
            await watcher.poll()
            message = await socket.receive_output(PATIENCE_S)
    await socket.send_input({"type": "websocket.disconnect", "code": 1000})
    await socket.wait(PATIENCE_S)
    return json.loads(message["text"]) if message["type"] == "websocket.send" else None


def test_members_follow_what_they_may_see(admin, planner, operator, observer, outsider, queued, published):
    def followers(solve):
        users = (admin, planner, operator, observer, outsider)
        return [user.username for user in users if follow(f"/ws/solves/{solve.pk}/", token_of(user))]

    assert followers(queued) == ["admin", "planner"]
    assert followers(published) == ["admin", "planner", "operator", "observer"]


def test_strangers_and_unknown_paths_are_refused(planner, published):
    assert follow(f"/ws/solves/{published.pk}/", {}) is None
    assert follow(f"/ws/solves/{published.pk}/", {"authorization": "Token wrong"}) is None
    assert follow(f"/ws/solves/{published.pk}/", {"cookie": "sessionid=wrongwrong"}) is None
    assert follow(f"/ws/solves/{10**30}/", token_of(planner)) is None
    assert follow("/ws/nothing/", token_of(planner)) is None


def test_the_cookie_counts_only_from_our_own_pages(client, planner, queued):
    client.force_login(planner)
    cookie = {"cookie": f"sessionid={client.cookies['sessionid'].value}"}
    origins = ["http://localhost:8000", "http://localhost:8001", "https://elsewhere.example", "null", "http://["]
    accepted = [origin for origin in origins if follow(f"/ws/solves/{queued.pk}/", cookie | {"origin": origin})]
    assert accepted == ["http://localhost:8000"]


def test_a_cookie_that_was_known_counts_only_as_its_user_is_now(client, planner, queued, published):
    client.force_login(planner)
    cookie = {"cookie": f"sessionid={client.cookies['sessionid'].value}"}

    def followed():
        return [solve for solve in (queued, published) if follow(f"/ws/solves/{solve.pk}/", cookie)]

    assert followed() == [queued, published]
    planner.memberships.update(role="observer")
    assert followed() == [published]
    client.logout()
    assert followed() == []


def test_an_operator_hears_nothing_that_names_a_rival(operator, published):
    Result.objects.update(notes=[f"{SECRET} lapses"])
    assert follow(f"/ws/solves/{published.pk}/", token_of(operator))["notes"] == []


def test_a_change_arrives_but_not_to_a_removed_member(planner, queued):
    def advance():
        update_job(queued, {}, step="project")

    def remove_and_advance():
        planner.memberships.all().delete()
        advance()

    assert follow(f"/ws/solves/{queued.pk}/", token_of(planner), then=advance)["step"] == "project"
    assert follow(f"/ws/solves/{queued.pk}/", token_of(planner), then=remove_and_advance) is None


def test_a_socket_ends_with_its_token_and_its_membership_though_nothing_else_happens(admin, planner, queued):
    def revoke():
        revoke_api_token(user=planner, pk=planner.api_tokens.get().pk)

    def remove():
        remove_member(user=admin, member=planner.memberships.get())

    for then in (revoke, remove):
        assert follow(f"/ws/solves/{queued.pk}/", token_of(planner), then=then) is None


def test_an_inbox_tells_only_its_owner(admin, planner):
    def remind():
        notify(planner.memberships.all(), kind="deadline", title="Due", path="/")

    assert follow(f"/ws/inbox/{planner.pk}/", token_of(planner), then=remind)["unread"] == 1
    assert follow(f"/ws/inbox/{planner.pk}/", token_of(admin)) is None
    assert follow(f"/ws/inbox/{admin.pk}/", token_of(admin))["roles"] == {"railway": ["admin", ""]}


def test_a_browser_that_leaves_just_as_it_is_accepted_is_no_error(planner, queued, caplog):
    headers = token_of(planner)

    async def leaving(scope, receive, send):
        async def send_too_late(message):
            if message["type"] == "websocket.accept":
                send.__self__.transport.close()  # As asyncio does on reading the end of the stream.
            await send(message)

        await application(scope, receive, send_too_late)

    @async_to_sync
    async def visit():
        server = uvicorn.Server(uvicorn.Config(leaving, ws="websockets-sansio", lifespan="off", log_config=None))
        with create_server(("127.0.0.1", 0)) as port:
            serving = asyncio.create_task(server.serve([port]))
            url = f"ws://127.0.0.1:{port.getsockname()[1]}/ws/solves/{queued.pk}/"
            with pytest.raises(InvalidHandshake, match="did not receive a valid HTTP response"):
                await connect(url, additional_headers=headers, proxy=None, open_timeout=PATIENCE_S)
            server.should_exit = True
            await serving

    visit()
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []
