from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.gzip import gzip_page

from psiweb.downloads import asked_language, by_worker, is_long
from psiweb.pages.by_worker import render_by_worker, show_progress, start_study
from psiweb.pages.comparing import changes, choice, delays, figures, passengers
from psiweb.pages.comparing.blocks import shown_block
from psiweb.pages.comparing.topic import Content, ViewedSides
from psiweb.pages.frame import Frame, scenario_page
from services.comparisons.models import Study
from services.comparisons.studies import study_of
from services.errors import NotFoundError, WrongStateError, found
from services.solves.models import Solve
from solver.formats.exports import FORMATS
from solver.reports.pdf import report_pdf
from solver.reports.report import Report
from solver.reports.workbook import report_book
from solver.text.languages import readers_code, reading_in
from solver.text.message import joined, phrase, said


class Topic(NamedTuple):
    label: str
    content: Callable[[ViewedSides], Content]
    is_slow: bool = False
    """A worker draws it for large timetables. Topics that start studies of their own are not marked."""

    @property
    def after_colon(self) -> str:
        """The label in the reader's language. German nouns keep their capital."""
        return said(self.label) if readers_code() == "de" else said(self.label).lower()


ANALYSES = {
    "passengers": Topic(phrase("Passengers"), passengers.passengers),
    "travel-times": Topic(phrase("Travel times"), figures.travel),
    "connections": Topic(phrase("Connections"), figures.connections, is_slow=True),
    "lines": Topic(phrase("Lines"), figures.lines, is_slow=True),
    "vehicles": Topic(phrase("Vehicles"), figures.vehicles, is_slow=True),
    "sections": Topic(phrase("Sections"), figures.sections, is_slow=True),
    "one-delay": Topic(phrase("One delay"), delays.one_delay, is_slow=True),
    "random-delays": Topic(phrase("Random delays"), delays.random_delays),
}
COMPARISONS = {
    "passengers": ANALYSES["passengers"],
    "changes": Topic(phrase("Changes"), changes.changes),
    "diagrams": Topic(phrase("Diagrams"), changes.diagrams),
    **ANALYSES,
}
WRITERS: dict[str, Callable[[Report], bytes]] = {"xlsx": report_book, "pdf": report_pdf}
MOST_CALLS_AT_ONCE = 120_000
_SIDES = {"before": phrase("Before"), "after": phrase("After")}
_KEPT_ACROSS_TOPICS = ("before", "after", "day", "solve", "line", "operator", "corridor", "axes")


@scenario_page
def compare(frame: Frame, topic: str = "") -> HttpResponse:
    """It opens with the passengers, or where a side has no timetable with what was asked."""
    user, query = frame.user, frame.request.GET
    after = choice.named(user, query["after"]) if query.get("after") else choice.newest(frame)
    before = choice.named(user, query["before"]) if query.get("before") else after and choice.forerunner(user, after)
    before, after = (one and choice.at_its_best(user, one) for one in (before, after))
    topic = topic or ("passengers" if isinstance(before, Solve) and isinstance(after, Solve) else "changes")
    context = _tabs(frame, "pages:compare", COMPARISONS, topic)
    chosen = {"before": before and choice.address(before), "after": after and choice.address(after)}
    if before and after and any(query.get(name) != value for name, value in chosen.items()):
        # So that the address which is shared keeps its meaning when there are newer versions.
        exact = query.copy()
        for name, value in chosen.items():
            exact[name] = str(value)
        return redirect(f"{frame.request.path}?{exact.urlencode()}")
    context |= {
        "chosen": [(name, _SIDES[name], value) for name, value in chosen.items()],
        "options": choice.options(frame, [one for one in (before, after) if one]),
    }
    if not (before and after):
        return frame.render("comparing/compare.html", context)
    viewed = ViewedSides(frame, [choice.side_of(user, before), choice.side_of(user, after)])
    context |= {"viewed": viewed, "swapped": {"before": chosen["after"], "after": chosen["before"]}}
    if topic != "changes" and not all(side.has_timetable for side in viewed.sides):
        return frame.render("comparing/compare.html", context)
    return _respond(viewed, COMPARISONS[topic], "comparing/compare.html", context)


@scenario_page
def analysis(frame: Frame, topic: str = "passengers") -> HttpResponse:
    context = _tabs(frame, "pages:analysis", ANALYSES, topic)
    if frame.shown is None:
        return frame.render("comparing/analysis.html", context)
    viewed = ViewedSides(frame, [choice.side_of(frame.user, frame.shown)])
    kept = _kept(frame) | {"after": choice.address(frame.shown)}
    context |= {"viewed": viewed, "compare_url": reverse("pages:compare", args=[frame.scenario.pk, topic], query=kept)}
    return _respond(viewed, ANALYSES[topic], "comparing/analysis.html", context)


@scenario_page
def analysis_state(frame: Frame, solve_id: int) -> HttpResponse:
    """For an open analysis of that solve. Its figures are not worked out again, so it says when they grow old."""
    return frame.render("comparing/state.html", {"is_superseded": frame.shown and frame.shown.pk != solve_id})


def _kept(frame: Frame) -> dict[str, str]:
    return {name: str(frame.request.GET[name]) for name in _KEPT_ACROSS_TOPICS if frame.request.GET.get(name)}


def _tabs(frame: Frame, route: str, topics: dict[str, Topic], current: str) -> dict[str, Any]:
    if current not in topics:
        raise NotFoundError(phrase("There is no such page."))
    tabs = [
        (topic.label, reverse(route, args=[frame.scenario.pk, name], query=_kept(frame)), name == current)
        for name, topic in topics.items()
    ]
    return {"tabs": tabs, "topic": topics[current]}


def _respond(viewed: ViewedSides, topic: Topic, template: str, context: dict[str, Any]) -> HttpResponse:
    """The page; or with `download`, the same as a file; or to a POST, the start of the worker's part."""
    frame, scenarios = viewed.frame, [side.scenario for side in viewed.sides]
    if frame.request.method == "GET" and (format := frame.request.GET.get("download")) is not None:
        last = viewed.sides[-1]
        if (
            format in WRITERS
            and is_long("", *scenarios)
            and (answer := by_worker(frame.request, last.version.scenario, last.solve))
        ):
            return answer
        with reading_in(asked_language(frame.request)):
            return _download(viewed, topic, topic.content(viewed), format)
    context |= {"formats": [(name, FORMATS[name].label) for name in WRITERS]}
    if topic.is_slow and sum(one.call_count for one in scenarios) > MOST_CALLS_AT_ONCE:
        work_out = partial(_shown, viewed, topic)
        seen = viewed.is_provisional, frame.day
        return render_by_worker(
            frame, template, "comparing/content.html", work_out, seen=seen, sides=viewed.sides, context=context
        )
    if frame.request.method == "POST":
        return start_study(frame, topic.content(viewed).awaited)
    return frame.render(template, context | _shown(viewed, topic))


def _shown(viewed: ViewedSides, topic: Topic) -> dict[str, Any]:
    frame, content = viewed.frame, topic.content(viewed)
    unfolded = frame.request.GET.getlist("all")
    return {
        "content": content,
        "blocks": [shown_block(block, position, unfolded) for position, block in enumerate(content.blocks)],
        "study": content.awaited and study_of(user=frame.user, question=content.awaited),
        "formats": [(name, FORMATS[name].label) for name in WRITERS if content.blocks or name == "pdf"],
    }


def _download(viewed: ViewedSides, topic: Topic, content: Content, format: str) -> HttpResponse:
    if format not in WRITERS:
        raise NotFoundError(phrase("There is no such format."))
    if content.awaited:
        raise WrongStateError(phrase("The figures are not ready yet. Open the page, and download when it shows them."))
    is_outdated = len(viewed.sides) == 1 and viewed.frame.is_outdated
    report = Report(
        title=phrase("Comparison: {topic}", topic=topic.after_colon)
        if len(viewed.sides) == 2
        else phrase("Analysis: {topic}", topic=topic.after_colon),
        captions=[
            phrase("{timetable} · out of date: the scenario has changed since", timetable=side.caption)
            if is_outdated
            else side.caption
            for side in viewed.sides
        ],
        scope=joined(" · ", filter(None, content.scope)),
        blocks=content.blocks,
        diagram=content.printed() if format == "pdf" else None,
    )
    versions = " ".join(f"v{side.version.number}" for side in viewed.sides)
    name = slugify(f"{viewed.sides[-1].scenario.name[:60]} {versions} {topic.label}", allow_unicode=True)
    response = HttpResponse(WRITERS[format](report), content_type=FORMATS[format].media_type)
    response["Content-Disposition"] = content_disposition_header(True, name + FORMATS[format].suffix) or ""
    return response


@scenario_page
def progress(frame: Frame, study_id: int) -> HttpResponse:
    return show_progress(frame, found(Study.objects.filter(created_by=frame.user).defer("outcomes"), pk=study_id))


urlpatterns = [
    path("scenarios/<int:pk>/compare/", gzip_page(compare), name="compare"),
    path("scenarios/<int:pk>/compare/<slug:topic>/", gzip_page(compare), name="compare"),
    path("scenarios/<int:pk>/analysis/", gzip_page(analysis), name="analysis"),
    path("scenarios/<int:pk>/analysis/<slug:topic>/", gzip_page(analysis), name="analysis"),
    path("scenarios/<int:pk>/state/analysis/<int:solve_id>/", analysis_state, name="analysis-state"),
    path("scenarios/<int:pk>/studies/<int:study_id>/", progress, name="study"),
]
