"""The planners' inbox by state and deadline, which is also the home of an operator or an observer."""

from collections import defaultdict
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from psiweb.pages.frame import Frame, scenario_page, user_of
from psiweb.pages.team_frame import render_team_page
from services.errors import WrongStateError, found
from services.inbox.selectors import inbox_of
from services.offers.actions import set_terms, take_and_solve
from services.offers.drafting import create_request
from services.offers.example import open_example, take_side
from services.offers.models import PathRequest, Terms
from services.offers.promises import endangered
from services.offers.review import Shift, offered_shifts, shifts_in
from services.offers.selectors import terms_of, visible_requests, waits_for
from services.offers.states import CLOSED, IN_WORK, PROMISED, State
from services.scenarios.models import Scenario
from services.scenarios.selectors import visible_scenarios
from services.solves.models import Solve
from services.solves.options import LONGEST_TIME_LIMIT_S, SolveOptions
from services.solves.selectors import latest_solves, visible_solves
from services.teams.models import Role, Team
from services.teams.rules import NEGOTIATE, SEE_PLANS, SEE_TEAM, require
from services.teams.selectors import get_team
from solver.formats.scenario import on_screen
from solver.model.clock import to_seconds
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import phrase


class TermsForm(forms.Form):
    passenger = forms.FloatField(label=phrase("Usual shift of a passenger train, ± min"), min_value=0, max_value=1440)
    freight = forms.FloatField(label=phrase("Usual shift of a freight train, ± min"), min_value=0, max_value=1440)
    comment_days = forms.IntegerField(label=phrase("Days for comments on a draft offer"), min_value=1, max_value=365)


class TogetherForm(forms.Form):
    time_limit = forms.FloatField(min_value=0.1, max_value=LONGEST_TIME_LIMIT_S)
    keep_trains = forms.BooleanField(required=False)


def board(user: User, team: Team, scenario: Scenario | None = None, *, only_waiting: bool = False) -> dict[str, Any]:
    """The context of requests/board.html."""
    member, news = require(user, SEE_TEAM, team), inbox_of(user=user).revision
    plans, terms = member.role in SEE_PLANS.roles, terms_of(team)
    scenarios = visible_scenarios(user=user).filter(team=team, **{"pk": scenario.pk} if scenario else {})
    rows = list(
        visible_requests(user=user).filter(scenario__in=scenarios).order_by(F("due_at").asc(nulls_last=True), "-pk")
    )
    side = Role.PLANNER if plans else member.role
    rows = [row for row in rows if not only_waiting or waits_for(row) == side]
    in_talks = dict.fromkeys(row.scenario for row in rows if plans and row.state not in (State.SUBMITTED, *CLOSED))
    latest = latest_solves(user=user, scenarios=list(in_talks)).defer(None)
    latest = latest.defer("version__document", "version__scenario__document")
    solves = {solve.version.scenario_id: solve for solve in latest}
    entries = [_entry(row, side, solves.get(row.scenario_id), terms) for row in rows]
    groups: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: State.values.index(entry["row"].state)):
        groups[entry["row"].state, entry["row"].state_in_words].append(entry)
    initial = {"passenger": terms.passenger_shift_s / 60, "freight": terms.freight_shift_s / 60}
    return {
        "member": member,
        "news": news,
        "plans": plans,
        "negotiates": member.role in NEGOTIATE.roles,
        "groups": [(*heading, group) for heading, group in groups.items()],
        "waiting": sum(entry["waits"] for entry in entries),
        "can_solve": any(entry["solvable"] for entry in entries),
        "scenarios": scenarios.filter(archived_at=None),
        "likeliest": _likeliest(user, scenarios.filter(archived_at=None), rows) if member.operator else None,
        "solves": list(solves.values()),
        "endangered": list(endangered(*in_talks).items()),
        "terms": TermsForm(initial=initial | {"comment_days": terms.comment_days}),
    }


def _likeliest(user: User, scenarios: QuerySet[Scenario], own: list[PathRequest]) -> int | None:
    """Where a new request most likely belongs: with the company's last one, or else in the last published timetable."""
    ids = list(scenarios.values_list("pk", flat=True))
    if len(ids) == 1:
        return ids[0]
    if last := max((row for row in own if row.scenario_id in ids), key=lambda row: row.pk, default=None):
        return last.scenario_id
    published = visible_solves(user=user).filter(version__scenario__in=ids).order_by("-published_at")
    return published.values_list("version__scenario", flat=True).first()


def _entry(row: PathRequest, side: str, solve: Solve | None, terms: Terms) -> dict[str, Any]:
    shifts: list[Shift] = []
    clashes = gave_way = False
    if solve and row.state in IN_WORK:
        shifts = shifts_in(row, solve, solve.result.solution, terms)
        clashes = any(name in clash["runs"] for clash in solve.result.conflicts for name in row.names["runs"].values())
        gave_way = (times := solve.result.solution) is not None and not times.dropped.isdisjoint(
            row.names["runs"].values()
        )
    elif row.offer and row.state in PROMISED:
        shifts = offered_shifts(row, row.offer)
    lost = sum(loss.is_whole for shift in shifts for loss in shift.losses)
    return {
        "row": row,
        "waits": waits_for(row) == side,
        "solvable": row.state in (State.SUBMITTED, *IN_WORK) and not row.scenario.archived_at,
        "trains": row.asked.train_count - lost,
        "requested_trains": row.asked.train_count if lost and side != Role.OBSERVER else None,
        "shift": max(
            shifts, key=lambda shift: (shift.is_large, bool(shift.losses), abs(shift.largest_s)), default=None
        ),
        "clashes": clashes,
        "gave_way": gave_way,
    }


@never_cache
@login_required
def team_requests(request: HttpRequest, slug: str) -> HttpResponse:
    team = get_team(user=user_of(request), slug=slug)
    return render_team_page(request, team, "requests/of_team.html", {"board": board(user_of(request), team)})


@scenario_page
def scenario_requests(frame: Frame) -> HttpResponse:
    team = frame.scenario.team
    return frame.render("requests/of_scenario.html", {"team": team, "board": board(frame.user, team, frame.scenario)})


@require_POST
@login_required
def new_request(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    scenarios = visible_scenarios(user=user).filter(team=get_team(user=user, slug=slug))
    scenario = found(scenarios, pk=(_ids(request, "scenario") or [0])[0])
    row = create_request(
        user=user, scenario=scenario, title=request.POST.get("title", "").strip() or phrase("Untitled"), parts={}
    )
    return redirect("pages:request-runs", row.pk)


@require_POST
@login_required
def solve_together(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    require(user, NEGOTIATE, team := get_team(user=user, slug=slug))
    rows = list(visible_requests(user=user).filter(scenario__team=team, pk__in=_ids(request, "requests")))
    if not ((form := TogetherForm(request.POST)).is_valid() and rows):
        messages.error(request, phrase("Tick the requests to solve together, and give a time limit."))
        return redirect("pages:requests", slug)
    try:
        take_and_solve(
            user=user,
            requests=rows,
            options=SolveOptions(**form.cleaned_data, stop_early=True),
            may_give_way="may_give_way" in request.POST,
        )
    except (BadInputError, WrongStateError) as error:
        messages.error(request, phrase("Nothing was taken up. {cause}", cause=reason_of(on_screen(error))))
    return redirect("pages:requests", slug)


@require_POST
@login_required
def save_terms(request: HttpRequest, slug: str) -> HttpResponse:
    user = user_of(request)
    require(user, NEGOTIATE, team := get_team(user=user, slug=slug))
    if (form := TermsForm(request.POST)).is_valid():
        passenger_s, freight_s = (to_seconds(form.cleaned_data[name]) for name in ("passenger", "freight"))
        days = form.cleaned_data["comment_days"]
        set_terms(user=user, team=team, passenger_shift_s=passenger_s, freight_shift_s=freight_s, comment_days=days)
        messages.success(request, phrase("These terms hold for offers from now on."))
        return redirect("pages:requests", slug)
    return render_team_page(request, team, "requests/of_team.html", {"board": board(user, team) | {"terms": form}}, 400)


@require_POST
@login_required
def example(request: HttpRequest) -> HttpResponse:
    team = open_example(user=user_of(request), afresh="afresh" in request.POST)
    return redirect("pages:requests", team.slug)


@require_POST
@login_required
def change_side(request: HttpRequest, slug: str) -> HttpResponse:
    """The user stays on the request that they were reading, if the new side may see it."""
    user = user_of(request)
    take_side(user=user, team=get_team(user=user, slug=slug), side=request.POST.get("side", ""))
    row = visible_requests(user=user).filter(pk__in=_ids(request, "request")).first()
    return redirect(row) if row else redirect("pages:requests", slug)


def _ids(request: HttpRequest, name: str) -> list[int]:
    return [int(text) for text in request.POST.getlist(name) if text.isdecimal() and len(text) < 18]
