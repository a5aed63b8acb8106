"""A scenario's history: its versions with their solves and branches, and what can be done with them."""

from collections import defaultdict

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from psiweb.pages.forms import SolveForm, faults_shown_in
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.history.clearing import clear, clearing_dialog
from psiweb.wording import each_worded
from services.errors import found
from services.scenarios.actions import freeze_version
from services.scenarios.history import LONGEST_NAME, name_version
from services.scenarios.models import Version
from services.scenarios.selectors import visible_versions
from services.solves.history import branch_with_timetable, restore_with_timetable, solve_versions, timetables_of_twins
from services.solves.selectors import solves_of
from services.teams.rules import SEE_PLANS, require
from solver.formats.scenario import on_screen
from solver.model.errors import BadInputError, Fault
from solver.text.faults import fault_in_words, reason_of
from solver.text.message import for_reader, phrase

VERSIONS_ON_A_PAGE = 25


@scenario_page
def versions(frame: Frame) -> HttpResponse:
    user, scenario, request = frame.user, frame.scenario, frame.request
    require(user, SEE_PLANS, scenario.team)
    if request.method == "POST":
        version = freeze_version(user=user, scenario=scenario, message=request.POST.get("message", "").strip())
        messages.success(request, phrase("Saved version {number}.", number=version.number))
        return _back(frame)
    visible = visible_versions(user=user)
    page = Paginator(visible.filter(scenario=scenario), VERSIONS_ON_A_PAGE).get_page(request.GET.get("page"))
    listed = [version.pk for version in page]
    solves, branches = defaultdict(list), defaultdict(list)
    for solve in solves_of(user=user, scenario=scenario).filter(version__in=listed):
        solves[solve.version_id].append(solve)
    for first in visible.filter(parent__in=listed).exclude(scenario=scenario):
        branches[first.parent_id].append(first.scenario)
    parents = visible.in_bulk([version.parent_id for version in page])
    shared = timetables_of_twins(user=user, versions=[one for one in page if not solves[one.pk]])
    context = {
        "page": page,
        "versions": [
            (one, parents.get(one.parent_id), solves[one.pk], shared.get(one.pk), branches[one.pk]) for one in page
        ],
        "options": SolveForm(initial=frame.latest.options if frame.latest else {}, auto_id="several-%s"),
        "longest_name": LONGEST_NAME,
    }
    return frame.render("scenarios/versions.html", context | clearing_dialog(frame))


@scenario_page
def name(frame: Frame, version_id: int) -> HttpResponse:
    try:
        name_version(user=frame.user, version=_version(frame, version_id), name=frame.request.POST.get("name", ""))
    except BadInputError as error:
        messages.error(frame.request, phrase("Not named. {cause}.", cause=reason_of(error)))
    return _back(frame)


@scenario_page
def branch(frame: Frame, version_id: int) -> HttpResponse:
    version = _version(frame, version_id)
    try:
        name = frame.request.POST.get("name", "")
        first = branch_with_timetable(user=frame.user, version=version, name=name, private=True)
    except BadInputError as error:
        messages.error(frame.request, phrase("Not branched. {cause}.", cause=reason_of(error)))
        return _back(frame)
    messages.success(frame.request, phrase("This new scenario starts from version {number}.", number=version.number))
    return redirect(reverse("pages:versions", args=[first.scenario_id]))


@scenario_page
def restore(frame: Frame, version_id: int) -> HttpResponse:
    version = _version(frame, version_id)
    try:
        restore_with_timetable(user=frame.user, version=version)
    except BadInputError as error:
        messages.error(frame.request, phrase("Not restored.\n{cause}", cause=reason_of(on_screen(error))))
    else:
        messages.success(
            frame.request, phrase("The working copy is as in version {number} again.", number=version.number)
        )
    return _back(frame)


@scenario_page
def solve_several(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    ids = {int(pk) for pk in frame.request.POST.getlist("version") if pk.isdecimal() and len(pk) < 18}
    chosen, form = [_version(frame, pk) for pk in ids], SolveForm(frame.request.POST)
    if form.is_valid():
        with faults_shown_in(form):
            solves = solve_versions(user=frame.user, versions=chosen, options=form.options())
            messages.success(
                frame.request, phrase("Solving 1 version.", "Solving {count} versions.", count=len(solves))
            )
    for field, faults in form.errors.items():
        fault = each_worded(faults)[0]
        cause = fault_in_words(Fault(for_reader(form[field].label), fault)) if field in form.fields else fault
        messages.error(frame.request, phrase("Not solved. {cause}", cause=cause))
    return _back(frame)


def _version(frame: Frame, pk: int) -> Version:
    return found(visible_versions(user=frame.user), scenario=frame.scenario, pk=pk)


def _back(frame: Frame) -> HttpResponse:
    return redirect(frame.url("pages:versions", solve=None))


urlpatterns = [
    path("scenarios/<int:pk>/versions/", versions, name="versions"),
    path("scenarios/<int:pk>/versions/clear/", clear, name="clear-versions"),
    path("scenarios/<int:pk>/versions/solve/", require_POST(solve_several), name="solve-versions"),
    path("scenarios/<int:pk>/versions/<int:version_id>/name/", require_POST(name), name="name-version"),
    path("scenarios/<int:pk>/versions/<int:version_id>/branch/", require_POST(branch), name="branch-version"),
    path("scenarios/<int:pk>/versions/<int:version_id>/restore/", require_POST(restore), name="restore-version"),
]
