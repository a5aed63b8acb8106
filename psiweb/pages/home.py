"""A team's scenarios, and the ways to begin one."""

from pathlib import Path
from typing import Any, NamedTuple

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from psiweb.pages.frame import user_of
from services.errors import NotFoundError
from services.scenarios.actions import create_scenario
from services.scenarios.selectors import visible_scenarios
from services.solves.selectors import solves_of
from services.teams.models import Team
from services.teams.rules import EDIT_PLANS, may, require
from services.teams.selectors import get_team, visible_teams
from solver.errors import BadInputError
from solver.formats.documents import decode_json, read_json, refuse_oversized
from solver.formats.scenario import FORMAT


class Example(NamedTuple):
    title: str
    summary: str


EXAMPLES = {
    "branch-line": Example("Branch line", "Start here: single track, a crossing loop and two connections."),
    "central": Example("Central Switzerland", "538 trains a day between Zug, Luzern and Arth-Goldau."),
}


def render_team_page(
    request: HttpRequest, team: Team, template: str, context: dict[str, Any], status: int = 200
) -> HttpResponse:
    """For templates that extend teams/frame.html."""
    user = user_of(request)
    frame = {"team": team, "teams": visible_teams(user=user), "plans": may(user, EDIT_PLANS, team)}
    return render(request, template, frame | context, status=status)


@login_required
def home(request: HttpRequest) -> HttpResponse:
    """The team that the user was last in."""
    teams = visible_teams(user=user_of(request))
    team = teams.filter(slug=request.session.get("team")).first() or teams.first()
    return _scenarios(request, team) if team else render(request, "teams/none.html")


@never_cache
@login_required
def team_home(request: HttpRequest, slug: str) -> HttpResponse:
    team = get_team(user=user_of(request), slug=slug)
    request.session["team"] = slug
    return _scenarios(request, team)


@login_required
def upload(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    team = get_team(user=user, slug=slug)
    require(user, EDIT_PLANS, team)
    if (file := request.FILES.get("file")) is None:
        return redirect("pages:team", slug)
    source = file.name or "the file"
    try:
        refuse_oversized(file.size or 0, source)
        scenario = create_scenario(user=user, team=team, document=decode_json(file.read(), source))
    except BadInputError as error:
        return _scenarios(request, team, {"refused": source, "faults": error.faults}, status=400)
    return redirect("pages:result", scenario.pk)


@require_POST
@login_required
def open_example(request: HttpRequest, slug: str, name: str) -> HttpResponse:
    user = user_of(request)
    team = get_team(user=user, slug=slug)
    if name not in EXAMPLES:
        raise NotFoundError("There is no such example.")
    document = read_json(Path(__file__).parent / "examples" / f"{name}.json")
    return redirect("pages:result", create_scenario(user=user, team=team, document=document).pk)


@require_POST
@login_required
def start_empty(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    name = request.POST.get("name", "").strip() or "Untitled"
    document = {"format": FORMAT, "name": name, "nodes": [], "sections": [], "runs": []}
    scenario = create_scenario(user=user, team=get_team(user=user, slug=slug), document=document)
    return redirect("pages:network", scenario.pk)


def _scenarios(
    request: HttpRequest, team: Team, context: dict[str, Any] | None = None, status: int = 200
) -> HttpResponse:
    user = user_of(request)
    scenarios = visible_scenarios(user=user).filter(team=team)
    cards = [(scenario, solves_of(user=user, scenario=scenario).first()) for scenario in scenarios]
    context = {"cards": cards, "examples": EXAMPLES, **(context or {})}
    return render_team_page(request, team, "teams/home.html", context, status)


urlpatterns = [
    path("", never_cache(home), name="home"),
    path("teams/<slug:slug>/", team_home, name="team"),
    path("teams/<slug:slug>/upload/", upload, name="upload"),
    path("teams/<slug:slug>/empty/", start_empty, name="start-empty"),
    path("teams/<slug:slug>/examples/<slug:name>/", open_example, name="example"),
]
