"""The slow part of a page is drawn by a worker where the scenario is large, and the page shows its progress."""

import re
from collections.abc import Callable, Sequence
from http import HTTPStatus
from typing import Any

from django.http import HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect
from django.utils.safestring import SafeString

from psiweb.in_worker import is_in_worker
from psiweb.pages.frame import Frame
from services.comparisons.models import Study
from services.comparisons.replies import discard_study, reply_of, reply_parameters
from services.comparisons.sides import Side
from services.comparisons.studies import StudyRequest, request_study, study_of
from services.jobs.models import State
from solver.text.languages import readers_code

Context = dict[str, Any]
_CSRF_TOKEN = re.compile(r'(?<=<input type="hidden" name="csrfmiddlewaretoken" value=")\w+')


def render_by_worker(
    frame: Frame,
    page: str,
    part: str,
    work_out: Callable[[], Context],
    *,
    seen: object = None,
    sides: Sequence[Side] = (),
    context: Context | None = None,
) -> HttpResponse:
    """`page` includes components/by_worker.html in place of the template `part`, whose context is `work_out`'s.

    `seen` is all that the part depends on, besides the address, the user and the timetables of `sides`.
    """
    request, user, context = frame.request, frame.user, context or {}
    if is_in_worker(request):
        return frame.render(part, context | work_out())
    asked = reply_parameters(
        user=user, scenario=frame.scenario, address=request.get_full_path(), language=readers_code()
    )
    question = StudyRequest(sides, Study.Kind.PAGE, asked | {"seen": seen}, frame.scenario)
    if request.method == "POST":
        return start_study(frame, question)
    study, drawn = study_of(user=user, question=question), None
    if study and study.state == State.FINISHED:
        reply = reply_of(user=user, study=study)
        if reply.status != HTTPStatus.OK:
            return HttpResponse(bytes(reply.content), status=reply.status, headers=reply.headers)
        drawn = SafeString(_CSRF_TOKEN.sub(get_token(request), bytes(reply.content).decode()))
    return frame.render(page, context | {"is_by_worker": True, "study": study, "drawn": drawn})


def start_study(frame: Frame, question: StudyRequest | None) -> HttpResponse:
    """Answers the POST of comparing/study.html."""
    study = request_study(user=frame.user, question=question) if question else None
    if "cancel" in frame.request.POST:
        if study:
            discard_study(study)
        return redirect(frame.url("pages:result"))  # The page itself would start it again.
    return redirect(frame.request.get_full_path()) if "again" in frame.request.POST else show_progress(frame, study)


def show_progress(frame: Frame, study: Study | None) -> HttpResponse:
    if study is None or study.state == State.FINISHED:
        return HttpResponse(headers={"Refresh": "0"})
    return frame.render("comparing/study.html", {"study": study})
