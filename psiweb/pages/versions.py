"""A scenario's frozen versions, each with its solves."""

from collections import defaultdict

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path

from psiweb.pages.frame import Frame, scenario_page
from services.scenarios.actions import freeze_version
from services.scenarios.selectors import visible_versions
from services.solves.selectors import solves_of
from services.teams.rules import SEE_PLANS, require

VERSIONS_ON_A_PAGE = 25


@scenario_page
def versions(frame: Frame) -> HttpResponse:
    user, scenario, request = frame.user, frame.scenario, frame.request
    require(user, SEE_PLANS, scenario.team)
    if request.method == "POST":
        version = freeze_version(user=user, scenario=scenario, message=request.POST.get("message", "").strip())
        messages.success(request, f"Saved version {version.number}.")
        return redirect(frame.url("pages:versions"))
    paginator = Paginator(visible_versions(user=user).filter(scenario=scenario), VERSIONS_ON_A_PAGE)
    page = paginator.get_page(request.GET.get("page"))
    solves = defaultdict(list)
    for solve in solves_of(user=user, scenario=scenario).filter(version__in=[version.pk for version in page]):
        solves[solve.version_id].append(solve)
    context = {"page": page, "versions": [(version, solves[version.pk]) for version in page]}
    return frame.render("scenarios/versions.html", context)


urlpatterns = [path("scenarios/<int:pk>/versions/", versions, name="versions")]
