"""Refuses a request that is too large while it arrives. Django would first write all of it to disk, whoever sent it."""

import json
from http import HTTPStatus

from django.conf import settings
from django.urls import Resolver404, resolve

from psiweb.asgi_types import Application, Event, Receive, Scope, Send
from solver.formats.archive import UPLOAD_BYTES
from solver.text.message import phrase

BODY_BYTES = 4 * 2**20
FILE_ROUTES = (
    "pages:upload",
    "pages:lay-trains",
    "api:imports",
    "api:scenarios",
    "api:scenario_document",
    "api:changes",
)
"""They take files, and refuse by their own limits. The margin is for the form around a file."""


def with_body_limit(application: Application) -> Application:
    async def limited(scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def refuses(size: int) -> bool:
            if size <= BODY_BYTES:
                return False
            takes_files = _takes_files(scope["path"])
            if takes_files and size <= UPLOAD_BYTES + BODY_BYTES:
                return False
            await _refuse(send, UPLOAD_BYTES if takes_files else BODY_BYTES)
            return True

        async def counted() -> Event:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            # Django drops the request of a browser that has left.
            return {"type": "http.disconnect"} if await refuses(received) else message

        if not await refuses(int(dict(scope["headers"]).get(b"content-length", 0))):
            await application(scope, counted, send)

    return limited


def _takes_files(path: str) -> bool:
    try:
        return resolve(path).view_name in FILE_ROUTES
    except Resolver404:
        return False


async def _refuse(send: Send, limit: int) -> None:
    body = json.dumps(
        {"detail": phrase("The request is larger than the limit of {megabytes} MB.", megabytes=limit // 2**20)}
    ).encode()
    headers = {
        "content-type": "application/json",
        "content-length": str(len(body)),
        "content-security-policy": settings.CONTENT_SECURITY_POLICY,
        "x-content-type-options": "nosniff",
    }
    encoded = [(name.encode(), value.encode()) for name, value in headers.items()]
    await send({"type": "http.response.start", "status": HTTPStatus.REQUEST_ENTITY_TOO_LARGE.value, "headers": encoded})
    await send({"type": "http.response.body", "body": body})
