"""A team's scenarios, and the ways to begin one."""

from pathlib import Path
from typing import Any, NamedTuple

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from psiweb.pages.forms import refusals_as_toasts
from psiweb.pages.frame import user_of
from psiweb.pages.team_frame import last_team, render_team_page
from services.errors import NotFoundError
from services.imports.actions import start_import
from services.imports.options import BROWSER_DEFAULTS
from services.imports.selectors import unsaved_imports
from services.inbox.selectors import unread_notifications
from services.scenarios.actions import create_scenario
from services.scenarios.selectors import visible_scenarios
from services.solves.selectors import latest_solves
from services.teams.models import Team
from services.teams.rules import EDIT_PLANS, SEE_NETWORK, may, require
from services.teams.selectors import get_team
from solver.formats.archive import UPLOAD_BYTES
from solver.formats.documents import decode_json, read_json, refuse_oversized
from solver.formats.scenario import FORMAT
from solver.model.errors import BadInputError
from solver.text.message import phrase


class Example(NamedTuple):
    title: str
    summary: str


MOST_WAITING = 5
EXAMPLES = {
    "branch-line": Example(
        phrase("Branch line"), phrase("Start here: single track, a crossing loop and two connections.")
    ),
    "valley": Example(
        phrase("Valley concept"), phrase("A year, platforms, symmetry, passengers, and a loop to build.")
    ),
    "central": Example(phrase("Central Switzerland"), phrase("538 trains a day between Zug, Luzern and Arth-Goldau.")),
}


@login_required
def home(request: HttpRequest) -> HttpResponse:
    """The team that the user was last in."""
    team = last_team(request)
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
    source = file.name or phrase("the file")
    try:
        refuse_oversized(file.size or 0, source, UPLOAD_BYTES)
        content = file.read()
        if _is_scenario_file(content):
            scenario = create_scenario(user=user, team=team, document=decode_json(content, source), private=True)
            return redirect("pages:result", scenario.pk)
    except BadInputError as error:
        return _scenarios(request, team, {"refused": source, "faults": error.faults}, status=400)
    with refusals_as_toasts(request):
        job = start_import(user=user, team=team, name=source, content=content, options=BROWSER_DEFAULTS)
        return redirect("pages:import", job.pk)
    return redirect("pages:team", slug)


def _is_scenario_file(content: bytes) -> bool:
    """It holds nothing to choose or infer, so it needs no preview. One that this misses still opens, after one."""
    return content.startswith(b"{") and f'"{FORMAT}"'.encode() in content[:200]


@require_POST
@login_required
def open_example(request: HttpRequest, slug: str, name: str) -> HttpResponse:
    user = user_of(request)
    team = get_team(user=user, slug=slug)
    if name not in EXAMPLES:
        raise NotFoundError(phrase("There is no such example."))
    document = read_json(Path(__file__).parent / "examples" / f"{name}.json")
    return redirect("pages:result", create_scenario(user=user, team=team, document=document, private=True).pk)


@require_POST
@login_required
def start_empty(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    name = request.POST.get("name", "").strip() or phrase("Untitled")
    document = {"format": FORMAT, "name": name, "nodes": [], "sections": [], "runs": []}
    scenario = create_scenario(user=user, team=get_team(user=user, slug=slug), document=document, private=True)
    return redirect("pages:network", scenario.pk)


def _scenarios(
    request: HttpRequest, team: Team, context: dict[str, Any] | None = None, status: int = 200
) -> HttpResponse:
    user = user_of(request)
    scenarios = visible_scenarios(user=user).filter(team=team)
    solves = {solve.version.scenario_id: solve for solve in latest_solves(user=user, scenarios=scenarios)}
    cards = [(scenario, solves.get(scenario.pk)) for scenario in scenarios if not scenario.archived_at]
    context = {
        "cards": cards,
        "sees_network": may(user, SEE_NETWORK, team),
        "archived": [scenario for scenario in scenarios if scenario.archived_at],
        "unread": unread_notifications(user=user).filter(membership__team=team)[:MOST_WAITING],
        "imports": unsaved_imports(user=user).filter(team=team),
        "examples": EXAMPLES,
        "largest_upload": UPLOAD_BYTES,
        **(context or {}),
    }
    return render_team_page(request, team, "teams/home.html", context, status)


urlpatterns = [
    path("", never_cache(home), name="home"),
    path("teams/<slug:slug>/", team_home, name="team"),
    path("teams/<slug:slug>/upload/", upload, name="upload"),
    path("teams/<slug:slug>/empty/", start_empty, name="start-empty"),
    path("teams/<slug:slug>/examples/<slug:name>/", open_example, name="example"),
]
