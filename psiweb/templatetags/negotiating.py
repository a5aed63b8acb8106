"""What other pages show of requests."""

from typing import Any

from django import template

from psiweb.pages.requests.listing import board
from services.offers.example import SIDES, side_taken
from services.offers.states import State
from services.teams.models import Team
from services.teams.rules import SEE_PLANS, may
from solver.text.words import signed_minutes

register = template.Library()
register.filter("signed_minutes", signed_minutes)

_TONES = {
    State.DRAFT_OFFER: "info",
    State.FINAL_OFFER: "info",
    State.OBSERVATIONS: "warn",
    State.AGREED: "good",
    State.REJECTED: "bad",
}


@register.filter
def state_tone(state: State) -> str:
    return _TONES.get(state, "")


@register.simple_tag(takes_context=True)
def home_board(context: template.Context, team: Team) -> dict[str, Any]:
    """A planner's home has only what waits for them. An operator's and an observer's has all that they see."""
    user = context["user"]
    return board(user, team, only_waiting=may(user, SEE_PLANS, team))


@register.inclusion_tag("requests/sides.html", takes_context=True)
def side_switch(context: template.Context, team: Team | None) -> dict[str, Any]:
    taken = team and side_taken(user=context["user"], team=team)
    return {
        "team": team,
        "sides": SIDES,
        "taken": taken,
        **{key: context.get(key) for key in ("request_frame", "request")},
    }
