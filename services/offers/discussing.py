"""Comments on a request, its runs and its single trains."""

from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.comments.actions import open_thread
from services.comments.models import SubjectKind, Thread
from services.comments.selectors import visible_threads
from services.comments.subjects import Audience, Subject
from services.offers.models import PathRequest
from services.offers.selectors import get_request
from services.offers.states import State
from services.offers.wishes import requested_times
from services.scenarios.parsing import parsed
from solver.model.errors import BadInputError, Fault
from solver.text.message import phrase
from solver.text.train_names import IN_SENTENCE

REQUEST = "request"


def threads_on(*, user: User, request: PathRequest) -> QuerySet[Thread]:
    return visible_threads(user=user).filter(scenario=request.scenario_id, page=request.get_absolute_url())


def audience_for(request: PathRequest) -> Audience:
    """What a company says of a private request stays its own, even after it is submitted."""
    return Audience(for_planners=request.state != State.PRIVATE, operator=request.operator)


def topics_of(request: PathRequest) -> dict[tuple[str, str, int | None], str]:
    """The name of each subject, by kind, run and repetition. A train goes by its number or its requested time."""
    topics: dict[tuple[str, str, int | None], str] = {(REQUEST, "", None): phrase("the whole request")}
    requested = requested_times(parsed(request.document))
    for run in request.asked.runs.values():
        topics[SubjectKind.RUN, run.id, None] = phrase("run {run}", run=run.id)
        for n in run.repetitions:
            start_s = (requested[run.id][0] + run.shift_s(n)) // 60 * 60
            topics[SubjectKind.TRAIN, run.id, n] = IN_SENTENCE.of(run, n, start_s)
    return topics


def comment_on(
    *, user: User, request: PathRequest, text: str, kind: str = REQUEST, ref: str = "", repetition: int | None = None
) -> Thread:
    request = get_request(user=user, pk=request.pk)
    if (name := topics_of(request).get((kind, ref, repetition))) is None:
        raise BadInputError([Fault("ref", f"the request has no such {kind}", ("ref",))])
    name = f"“{request}”" if kind == REQUEST else phrase("{name} in “{request}”", name=name, request=request)
    # Of a kind of its own, so that it does not follow the working copy's run of the same id.
    subject = Subject(REQUEST, ref, name, repetition, page=request.get_absolute_url())
    return open_thread(user=user, scenario=request.scenario, subject=subject, audience=audience_for(request), text=text)
