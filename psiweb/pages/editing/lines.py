"""The Lines screen: the line editor on a scenario's working copy."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from psiweb.pages.editing.line_editor import render_line_editor
from psiweb.pages.frame import Frame, scenario_page
from services.drafts.copying import copy_runs
from services.drafts.draft import WorkingCopy
from services.errors import NotFoundError
from services.scenarios.selectors import visible_scenarios
from solver.formats.scenario import on_screen
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import paragraph, phrase


@scenario_page
def lines(frame: Frame) -> HttpResponse:
    draft = frame.draft if frame.plans else frame.offer
    if draft is None:
        return frame.render("scenarios/unpublished.html")
    targets = visible_scenarios(user=frame.user).filter(team=frame.scenario.team, archived_at=None)
    context = {"frame": frame, "other_scenarios": targets.exclude(pk=frame.scenario.pk)}
    return render_line_editor(frame.request, "scenarios/lines.html", context, draft, frame.view, whole_lines=True)


@scenario_page
def copy_to_scenario(frame: Frame) -> HttpResponse:
    given = frame.request.POST
    source = WorkingCopy(frame.user, frame.scenario.pk)
    if not ((target := given.get("target", "")).isdecimal() and len(target) < 18):
        raise NotFoundError(phrase("There is no such scenario."))
    try:
        outcome = copy_runs(source, given.get("run", ""), whole_line="whole_line" in given, into=int(target))
    except BadInputError as error:
        messages.error(frame.request, phrase("Nothing was copied. {reason}", reason=reason_of(on_screen(error))))
        return redirect(frame.url("pages:lines"))
    messages.success(
        frame.request, paragraph(phrase("Copied from {scenario}.", scenario=frame.scenario.name), *outcome.notes)
    )
    return redirect(reverse("pages:lines", args=[int(target)], query={"run": outcome.selected}))


urlpatterns = [
    path("scenarios/<int:pk>/lines/", lines, name="lines"),
    path("scenarios/<int:pk>/lines/copy/", require_POST(copy_to_scenario), name="copy-runs"),
]
