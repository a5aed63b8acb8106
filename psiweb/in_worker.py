"""Calls a view in a worker, for a study of a page or a download. The view checks the user's rights as always."""

from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

from django.contrib.auth.models import User
from django.http import HttpRequest, QueryDict
from django.template.response import SimpleTemplateResponse
from django.urls import resolve

from psiweb.language import speaking
from psiweb.refusals import status_of

OnProgress = Callable[[float], None]


class WorkersRequest(HttpRequest):
    def __init__(self, user: User, address: str, on_progress: OnProgress) -> None:
        super().__init__()
        path, _, query = address.partition("?")
        self.method, self.user, self.on_progress = "GET", user, on_progress
        self.path = self.path_info = unquote(path)
        self.GET = QueryDict(query)
        self.META = {"QUERY_STRING": query, "HTTP_HOST": "localhost"}
        self.resolver_match = resolve(self.path)


def is_in_worker(request: HttpRequest) -> bool:
    return hasattr(request, "on_progress")  # The API's requests hand such questions on to Django's.


def progress_of(request: HttpRequest) -> OnProgress:
    """To be told the share that is done. In a worker it raises once the study is cancelled."""
    return getattr(request, "on_progress", lambda share: None)


def answer(user: User, parameters: dict[str, Any], on_progress: OnProgress) -> tuple[int, dict[str, str], bytes]:
    """The status, the headers and the content."""
    request = WorkersRequest(user, parameters["address"], on_progress)
    match = resolve(request.path)
    with speaking(parameters["language"]):
        try:
            response = match.func(request, *match.args, **match.kwargs)
        except Exception as error:
            if (status := status_of(error)) is None:
                raise
            return status, {"Content-Type": "text/plain; charset=utf-8"}, str(error).encode(errors="replace")
        if isinstance(response, SimpleTemplateResponse):
            response.render()
    return response.status_code, dict(response.headers), response.content
