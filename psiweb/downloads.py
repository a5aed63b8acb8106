"""A download's language, and how a long one is handed over to a worker.

docs/programmers/api.md says what a caller sees of that.
"""

import threading
from http import HTTPStatus
from typing import Any, cast

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse

from psiweb.asgi_types import Application, Event, Receive, Scope, Send
from psiweb.in_worker import is_in_worker
from services.comparisons.models import Study
from services.comparisons.replies import discard_study, get_study, reply_of, request_download
from services.jobs.selectors import living_workers
from services.scenarios.models import Scenario
from services.solves.models import Solve
from solver.model.errors import BadInputError
from solver.model.scenario import Scenario as ParsedScenario
from solver.text.languages import LANGUAGES, readers_code
from solver.text.message import phrase

MOST_CALLS_AT_ONCE = {"pdf": 3_000, "xlsx": 6_000}
MOST_CALLS_OTHERWISE = 30_000
"""Of trains at stations. Each takes about a second, which is what the web process may spend."""
LOOK_EVERY_S = 0.2
LOOKS_WITHOUT_WORKER = 300
_HAS_LEFT = "psiweb.has_left"


def asked_language(request: HttpRequest) -> str:
    """That of the query, or else the reader's. A worker is given both."""
    code = request.GET.get("language") or readers_code()
    if code not in LANGUAGES:
        raise BadInputError.at("language", phrase("must be {choices:or}", choices=list(LANGUAGES)))
    return code


def is_long(form: str, *scenarios: ParsedScenario) -> bool:
    return sum(scenario.call_count for scenario in scenarios) > MOST_CALLS_AT_ONCE.get(form, MOST_CALLS_OTHERWISE)


def by_worker(request: HttpRequest, scenario: Scenario, solve: Solve | None = None) -> HttpResponse | None:
    """For a view that has checked its user's rights. None if it is to make the file itself: it then runs in a worker.

    Where no worker runs, it is made in the web process after all.
    """
    if is_in_worker(request) or not living_workers():
        return None
    user, address = cast(User, request.user), request.get_full_path()
    study = request_download(user=user, scenario=scenario, solve=solve, address=address, language=readers_code())
    if "respond-async" in request.headers.get("Prefer", ""):
        headers = {"Location": reverse("api:study", args=[study.pk])}
        return JsonResponse(described(study), status=HTTPStatus.ACCEPTED, headers=headers)
    try:
        return file_of(user, _awaited(request, user, study))
    finally:
        discard_study(study)


def described(study: Study) -> dict[str, Any]:
    file = reverse("api:study_file", args=[study.pk])
    return {"id": study.pk, "state": study.state, "progress": study.progress, "error": study.error, "file": file}


def file_of(user: User, study: Study) -> HttpResponse:
    reply = reply_of(user=user, study=study)
    return HttpResponse(bytes(reply.content), status=reply.status, headers=reply.headers)


def _awaited(request: HttpRequest, user: User, study: Study) -> Study:
    """Until it has ended, its user has left, or the workers have been gone for a minute."""
    has_left: threading.Event = getattr(request, "scope", {}).get(_HAS_LEFT) or threading.Event()
    lonely_looks = 0
    while study.is_active and lonely_looks < LOOKS_WITHOUT_WORKER and not has_left.wait(LOOK_EVERY_S):
        study = get_study(user=user, pk=study.pk)
        lonely_looks = 0 if living_workers() else lonely_looks + 1
    return study


def noticing_departures(application: Application) -> Application:
    """Django lets a view go on after its user has left, and does not tell it."""

    async def noticing(scope: Scope, receive: Receive, send: Send) -> None:
        has_left = threading.Event()

        async def heard() -> Event:
            if (message := await receive())["type"] == "http.disconnect":
                has_left.set()
            return message

        try:
            await application({**scope, _HAS_LEFT: has_left}, heard, send)
        finally:
            has_left.set()

    return noticing
