from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from psiweb.pages.editing.perimeter import perimeter_answer
from psiweb.pages.forms import refusals_as_toasts
from psiweb.pages.frame import Frame, scenario_page, user_of
from psiweb.pages.importing.form import ChoicesForm
from psiweb.pages.importing.table_form import TableForm
from psiweb.pages.results.line_tables import printed_tables
from psiweb.pages.team_frame import render_team_page
from services.errors import NotFoundError
from services.imports.actions import choose, discard_import, save_import, start_import
from services.imports.checking import check_timetable, inferred_in
from services.imports.models import Import
from services.imports.options import BROWSER_DEFAULTS
from services.imports.selectors import get_import, visible_imports
from services.jobs.models import State
from services.jobs.selectors import missing_parts
from services.scenarios.actions import save_network_to_library
from services.scenarios.parsing import parsed
from services.scenarios.selectors import working_copy
from solver.analysis.line_tables import line_tables, runs_by_line
from solver.formats.archive import UPLOAD_BYTES
from solver.formats.documents import refuse_oversized
from solver.formats.perimeter import PERIMETER_LISTS
from solver.formats.reading import Action, FileKind
from solver.model.rollout import roll_out
from solver.text.message import phrase

KINDS: dict[str, str] = {
    FileKind.GTFS: phrase("GTFS feed"),
    FileKind.NETZGRAFIK: phrase("Netzgrafik", context="kind of file"),
    FileKind.TABLE: phrase("Table of trains"),
    FileKind.WORKBOOK: phrase("psiweb workbook"),
    FileKind.SCENARIO: phrase("Scenario file"),
}
ACTIONS = {
    Action.CLASH: phrase("Clash"),
    Action.LEFT_OUT: phrase("Left out"),
    Action.CHANGED: phrase("Changed"),
    Action.INFERRED: phrase("Inferred"),
}
MOST_VIOLATIONS = 100


@never_cache
@login_required
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_import(user=user_of(request), pk=pk)
    if job.scenario_id and request.method == "POST":
        return redirect("pages:result", job.scenario_id)
    shown = _table_shown(request, job)
    is_table = job.kind == FileKind.TABLE
    form = TableForm(request.POST or None, job, shown) if is_table else ChoicesForm(request.POST or None, job)
    if form.is_valid():
        return _choose_or_save(request, job, form)
    if not form.is_bound:
        for fault in job.faults:
            if fault["place"] in form.fields:
                form.fields[fault["place"]].widget.attrs["aria-invalid"] = "true"
    context = {
        "job": job,
        "form": form,
        "shown": shown,
        "clashes": sum(len(note["subjects"]) for note in job.report if note["action"] == Action.CLASH),
        "perimeter_is_at_fault": any(fault["place"] in PERIMETER_LISTS for fault in job.faults),
        "kind": KINDS.get(job.kind),
        "report": [
            (action, label, [note for note in job.report if note["action"] == action])
            for action, label in ACTIONS.items()
        ],
        "no_worker": job.state == State.QUEUED and "worker" in missing_parts(),
    }
    if job.document is not None:
        context |= _outcome(job)
    template = "imports/saved.html" if job.scenario_id else "imports/preview.html"
    return render_team_page(request, job.team, template, context, 400 if form.errors else 200)


@never_cache
@login_required
def minutes(request: HttpRequest, pk: int) -> HttpResponse:
    """One line's tables, by which a planner knows their railway."""
    job = get_import(user=user_of(request), pk=pk)
    context = {}
    if job.times is not None:
        offer = parsed(job.document)
        line = offer.only([run.id for run in runs_by_line(offer).get(request.GET.get("line", ""), ())])
        context = printed_tables(line_tables(line, roll_out(line, job.solution)), offer.calendar.every_day)
    return render(request, "imports/minutes.html", context)


@never_cache
@login_required
def perimeter(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_import(user=user_of(request), pk=pk)
    if job.whole_network is None:  # It was saved while the page was still asking.
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    return perimeter_answer(parsed(job.whole_network), request.GET)


@scenario_page
def lay_trains(frame: Frame) -> HttpResponse:
    """Saves the scenario's network to the library, and begins to import a file onto it."""
    request, scenario = frame.request, frame.scenario
    with refusals_as_toasts(request), transaction.atomic():
        network = save_network_to_library(user=frame.user, scenario=scenario, name=request.POST.get("name", ""))
        if file := request.FILES.get("file"):
            name = file.name or "the file"
            refuse_oversized(file.size or 0, name, UPLOAD_BYTES)
            job = start_import(
                user=frame.user,
                team=scenario.team,
                name=name,
                content=file.read(),
                options=BROWSER_DEFAULTS,
                network=network,
            )
            return redirect("pages:import", job.pk)
    return redirect(frame.url("pages:network"))


@require_POST
@login_required
def discard(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_import(user=user_of(request), pk=pk)
    with refusals_as_toasts(request):
        discard_import(user=user_of(request), job=job)
    return redirect("pages:team", job.team.slug)


@scenario_page
def check(frame: Frame) -> HttpResponse:
    """For the Result page of times that a file gave."""
    document = working_copy(user=frame.user, pk=frame.scenario.pk).document
    if frame.shown is None:
        raise NotFoundError(phrase("There is no timetable to check."))
    findings = check_timetable(user=frame.user, solve=frame.shown)
    context = {
        "findings": findings,
        "listed": findings.violations[:MOST_VIOLATIONS],
        "inferred": inferred_in(document),
        "origin": visible_imports(user=frame.user).filter(scenario=frame.scenario).first(),
    }
    return frame.render("imports/findings.html", context)


def _choose_or_save(request: HttpRequest, job: Import, form: ChoicesForm) -> HttpResponse:
    """Only what was previewed is saved."""
    user, revision = user_of(request), request.POST.get("save", "")
    with refusals_as_toasts(request):
        if revision.isdecimal() and not form.has_changed():
            name = request.POST.get("name", "")
            scenario = save_import(user=user, job=job, name=name, revision=int(revision[:9]), private=True)
            return redirect("pages:result", scenario.pk)
        choose(user=user, job=job, options=form.options(), network=form.network())
        if revision:
            messages.error(
                request, phrase("Not saved yet, since your choices had changed. Look at the new preview, then save.")
            )
    return redirect(request.get_full_path())


def _table_shown(request: HttpRequest, job: Import) -> int:
    numbers = [str(number) for number in range(1, len(job.tables or ()) + 1)]
    return numbers.index(asked) if (asked := request.GET.get("table", "")) in numbers else 0


def _outcome(job: Import) -> dict[str, Any]:
    offer = parsed(job.document)
    trains = {line: sum(len(run.repetitions) for run in runs) for line, runs in runs_by_line(offer).items()}
    return {
        "offer": offer,
        "platforms": sum(len(node.platforms) for node in offer.nodes.values()),
        "lines": trains,
        "busiest": max(trains, key=trains.__getitem__, default=""),
    }


urlpatterns = [
    path("imports/<int:pk>/", preview, name="import"),
    path("imports/<int:pk>/minutes/", minutes, name="import-minutes"),
    path("imports/<int:pk>/perimeter/", perimeter, name="import-perimeter"),
    path("scenarios/<int:pk>/network/lay-trains/", require_POST(lay_trains), name="lay-trains"),
    path("imports/<int:pk>/discard/", discard, name="discard-import"),
    path("scenarios/<int:pk>/check/", check, name="check"),
]
