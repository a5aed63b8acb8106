"""What the pages outside a scenario have in common."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from psiweb.pages.frame import user_of
from services.teams.models import Team
from services.teams.rules import EDIT_PLANS, may
from services.teams.selectors import visible_teams
from solver.text.message import said


def last_team(request: HttpRequest) -> Team | None:
    teams = visible_teams(user=user_of(request))
    return teams.filter(slug=request.session.get("team")).first() or teams.first()


def render_team_page(
    request: HttpRequest, team: Team | None, template: str, context: dict[str, Any], status: int = 200
) -> HttpResponse:
    """For templates that extend teams/frame.html. Inbox and account open without a team too."""
    user = user_of(request)
    frame = {"team": team, "teams": visible_teams(user=user), "plans": bool(team and may(user, EDIT_PLANS, team))}
    secret = {"secret": request.session.pop("secret", None)}
    return render(request, template, frame | secret | context, status=status)


def show_once(request: HttpRequest, label: str, value: str, advice: str) -> None:
    """For components/secret.html on the page that the request is redirected to. Reloading that makes no second one."""
    request.session["secret"] = {"label": said(label), "value": value, "advice": said(advice)}
