"""The comments panel and the page of all threads. Both draw one board, whose forms post to the API."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse

from psiweb.pages.frame import Frame, scenario_page, user_of
from services.comments.models import SubjectKind, Thread
from services.comments.selectors import get_thread, visible_threads
from services.comments.subjects import PLANNERS, find_subject, train_names
from services.disk import skipped_if_disk_is_full
from services.inbox.actions import mark_read
from services.teams.rules import COMMENT, require
from solver.model.errors import BadInputError
from solver.text.message import joined, phrase

MOST_THREADS, MOST_TRAINS, MOST_VERSIONS = 200, 300, 10
FILTERS = {"open": phrase("Open", context="threads"), "mine": phrase("With me"), "resolved": phrase("Resolved")}


class SubjectChoice(NamedTuple):
    """A subject that a new comment can be about."""

    label: str
    kind: str
    ref: str = ""
    repetition: int | None = None

    @property
    def value(self) -> str:
        return json.dumps(self[1:], ensure_ascii=False, separators=(",", ":"))

    def covers(self, thread: Thread) -> bool:
        """A run and its trains are discussed together."""
        of_a_run = {self.kind, thread.kind} <= {SubjectKind.RUN, SubjectKind.TRAIN}
        return self.ref == thread.ref and (of_a_run or self.kind == thread.kind)


@scenario_page
def all_threads(frame: Frame) -> HttpResponse:
    require(frame.user, COMMENT, frame.scenario.team)
    shown = frame.request.GET.get("show", "")
    return frame.render("comments/all.html", {"filters": FILTERS, "shown": shown if shown in FILTERS else "open"})


@scenario_page
def board(frame: Frame) -> HttpResponse:
    """Takes the selection, the subject of a half-typed comment as `about`, and the threads to `keep` in sight."""
    require(frame.user, COMMENT, frame.scenario.team)
    query = frame.request.GET
    selected = list(_selected(frame))
    topics = list(
        dict.fromkeys([*_pinned(frame), *selected, SubjectChoice(phrase("The whole scenario"), SubjectKind.SCENARIO)])
    )
    # Threads with a page of their own, such as a request's, are shown there.
    threads = list(visible_threads(user=frame.user).filter(scenario=frame.scenario, page=""))
    kept = [thread for thread in threads if str(thread.pk) in query.getlist("keep")]
    if (shown := query.get("show")) in FILTERS:
        groups = [("", [thread for thread in threads if thread in kept or _passes(frame, thread, shown)])]
    else:
        groups = _by_selection(threads, kept, selected or topics[:-1])
    context = {
        "topics": topics,
        "more_topics": {label: [t for t in more if t not in topics] for label, more in _more(frame, selected).items()},
        "groups": [(title, each[:MOST_THREADS], len(each[MOST_THREADS:])) for title, each in groups if each],
        "open_count": sum(not thread.resolved_at for thread in threads),
        "names": json.dumps([m.user.username for m in PLANNERS.members(frame.scenario.team) if m.user != frame.user]),
    }
    return frame.render("comments/board.html", context)


@login_required
def thread_link(request: HttpRequest, pk: int) -> HttpResponse:
    """Leads to the thread's subject, with the thread open beside it."""
    thread = get_thread(user=user_of(request), pk=pk)
    with skipped_if_disk_is_full():
        mark_read(user=user_of(request), path=thread.get_absolute_url())
    places: dict[str, tuple[str, dict[str, Any]]] = {
        SubjectKind.RUN: ("pages:lines", {"run": thread.ref}),
        SubjectKind.TRAIN: ("pages:diagram", {"run": thread.ref, "corridor": thread.ref}),
        SubjectKind.STATION: ("pages:network", {"chosen": thread.ref}),
        SubjectKind.VERSION: ("pages:versions", {}),
    }
    route, query = places.get(thread.kind, ("pages:comments", {}))
    return redirect(thread.page or reverse(route, args=[thread.scenario_id], query=query | {"thread": pk}))


def _topic(frame: Frame, kind: str, ref: str, repetition: int | None = None) -> Iterator[SubjectChoice]:
    """Nothing, if the scenario no longer has it."""
    with suppress(BadInputError):
        name = find_subject(user=frame.user, scenario=frame.scenario, kind=kind, ref=ref, repetition=repetition).name
        labels: dict[str, str] = {
            SubjectKind.TRAIN: joined(": ", [ref, name]),
            SubjectKind.RUN: phrase("Run {ref}", ref=ref),
            SubjectKind.VERSION: phrase("Version {ref}", ref=ref),
        }
        yield SubjectChoice(
            phrase("The whole scenario") if kind == SubjectKind.SCENARIO else labels.get(kind, name),
            kind,
            ref,
            repetition,
        )


def _selected(frame: Frame) -> Iterator[SubjectChoice]:
    query = frame.request.GET
    if station := query.get("station") or query.get("chosen"):
        yield from _topic(frame, SubjectKind.STATION, station)
    if run := query.get("run"):
        if (repetition := query.get("repetition", "")).isdecimal():
            yield from _topic(frame, SubjectKind.TRAIN, run, int(repetition[:9]))
        yield from _topic(frame, SubjectKind.RUN, run)


def _pinned(frame: Frame) -> Iterator[SubjectChoice]:
    with suppress(ValueError):
        match json.loads(frame.request.GET.get("about", "")[:600]):
            case [str(kind), str(ref), int() | None as repetition]:
                yield from _topic(frame, kind, ref, repetition)


def _more(frame: Frame, selected: list[SubjectChoice]) -> dict[str, list[SubjectChoice]]:
    numbers = frame.scenario.versions.filter(is_works=False).values_list("number", flat=True)[:MOST_VERSIONS]
    more: dict[str, list[SubjectChoice]] = {
        phrase("Versions"): [
            SubjectChoice(phrase("Version {number}", number=number), SubjectKind.VERSION, str(number))
            for number in numbers
        ]
    }
    if frame.offer and selected and selected[-1].kind == SubjectKind.RUN:
        run = frame.offer.runs[selected[-1].ref]
        names = enumerate(train_names(frame.user, frame.scenario, run)[:MOST_TRAINS], 1)
        trains: dict[str, list[SubjectChoice]] = {
            phrase("Its trains"): [
                SubjectChoice(joined(": ", [run.id, name]), SubjectKind.TRAIN, run.id, n) for n, name in names
            ]
        }
        return trains | more
    return more


def _passes(frame: Frame, thread: Thread, shown: str) -> bool:
    if shown == "mine":
        return any(each.author == frame.user or frame.user.username in each.mentions for each in thread.comments.all())
    return bool(thread.resolved_at) == (shown == "resolved")


def _by_selection(
    threads: list[Thread], kept: list[Thread], topics: list[SubjectChoice]
) -> list[tuple[str, list[Thread]]]:
    here = [thread for thread in threads if any(topic.covers(thread) for topic in topics)]
    rest = [thread for thread in threads if thread not in here and (thread in kept or not thread.resolved_at)]
    here.sort(key=lambda thread: bool(thread.resolved_at))
    return [
        (phrase("On what is selected"), here),
        (phrase("Elsewhere in the scenario") if topics else phrase("Open threads"), rest),
    ]


urlpatterns = [
    path("scenarios/<int:pk>/comments/", all_threads, name="comments"),
    path("scenarios/<int:pk>/comments/board/", board, name="comment-board"),
    path("threads/<int:pk>/", thread_link, name="thread"),
]
