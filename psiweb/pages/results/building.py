"""The tab "What to build" of the Conflicts page: the measures, and the cheapest sets of them."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from psiweb.pages.forms import refusals_as_toasts
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.conflicts import FailedSolve
from psiweb.pages.results.corridors import chosen_corridor, corridor_panel
from psiweb.pages.results.schemes import ShownScheme
from services.errors import WrongStateError, found
from services.remedies.actions import stop_seeking
from services.remedies.building import (
    lacks_room,
    measures_for,
    open_as_branch,
    schemes_of,
    seek_building,
    visible_schemes,
)
from services.remedies.models import Goal
from services.remedies.selectors import latest_search
from services.solves.models import Solve
from services.solves.options import LONGEST_TIME_LIMIT_S, SolveOptions
from services.solves.outdated import is_outdated
from services.solves.selectors import solves_of
from services.teams.rates import rates_of
from solver.text.message import phrase


def _solve_on(frame: Frame) -> Solve | None:
    if trouble := FailedSolve.on(frame):
        return trouble.solve
    return frame.solve if frame.solve and lacks_room(frame.solve) else None


def _schemes(frame: Frame, solve: Solve) -> tuple[list[ShownScheme], ShownScheme | None]:
    """All of them, and the one that the address chooses."""
    schemes = [ShownScheme(frame, scheme) for scheme in schemes_of(user=frame.user, solve=solve)]
    named = (one for one in schemes if str(one.row.pk) == frame.request.GET.get("scheme"))
    return schemes, next(named, schemes[0] if schemes else None)


@scenario_page
def building(frame: Frame) -> HttpResponse:
    solve = _solve_on(frame)
    context: dict[str, Any] = {"solve": solve, "rates": rates_of(user=frame.user, team=frame.scenario.team)}
    if solve and (search := latest_search(user=frame.user, solve=solve, goal=Goal.BUILDING)):
        schemes, chosen = _schemes(frame, solve)
        measures = measures_for(user=frame.user, solve=solve)
        context |= {"search": search, "schemes": schemes, "chosen": chosen}
        context["measures_changed"] = not search.is_active and measures != search.given["measures"]
        context |= _panel(frame, solve, chosen) if chosen else {}
    return frame.render("scenarios/building.html", context | {"has_changed": solve and is_outdated(solve)})


def _panel(frame: Frame, solve: Solve, chosen: ShownScheme) -> dict[str, Any]:
    site, query = chosen.site, frame.request.GET.copy()
    source = {"solve": solve.pk, "scheme": chosen.row.pk, "measure": site.number if site else "", "day": chosen.day}
    url = reverse("pages:scheme-figure", args=[frame.scenario.pk], query=source | {"times": chosen.times_key})
    if not (query.get("corridor") or any(query.getlist("via"))):
        query.setlist("via", list(chosen.corridor.nodes))
    return corridor_panel(chosen.scenario, query, url) | {"diagram_key": url, "day_name": chosen.day_name}


@scenario_page
def figure(frame: Frame) -> HttpResponse:
    solve = _solve_on(frame)
    if solve is None or (chosen := _schemes(frame, solve)[1]) is None:
        raise WrongStateError(phrase("This solve has no set of measures to draw."))
    corridor = chosen_corridor(chosen.scenario, frame.request.GET) or chosen.corridor
    return JsonResponse(chosen.figure(corridor, swapped=frame.request.GET.get("axes") == "swapped"))


@scenario_page
def seek(frame: Frame, solve_id: int) -> HttpResponse:
    """With `longer`, for twice as long as the last time. With `stop`, it stops."""
    solve, posted = found(solves_of(user=frame.user, scenario=frame.scenario), pk=solve_id), frame.request.POST
    with refusals_as_toasts(frame.request):
        if "stop" in posted:
            stop_seeking(user=frame.user, solve=solve, goal=Goal.BUILDING)
        else:
            last = solve.remedy_searches.filter(goal=Goal.BUILDING).first()
            limit = last.time_limit * (1 + ("longer" in posted)) if last else SolveOptions.time_limit
            limit = min(limit, LONGEST_TIME_LIMIT_S)
            seek_building(user=frame.user, solve=solve, propose="propose" in posted, time_limit=limit)
    return redirect(frame.url("pages:building", **dict.fromkeys(("corridor", "via", "from", "to"))))


@scenario_page
def branch(frame: Frame, scheme_id: int) -> HttpResponse:
    schemes = visible_schemes(user=frame.user).filter(search__solve__version__scenario=frame.scenario)
    with refusals_as_toasts(frame.request):
        scheme, name = found(schemes, pk=scheme_id), frame.request.POST.get("name", "")
        opened = open_as_branch(user=frame.user, scheme=scheme, name=name)
        messages.success(
            frame.request, phrase("“{name}” is a branch of its own, with the measures built.", name=opened.name)
        )
        if "dossier" in frame.request.POST:
            return redirect("pages:dossier", frame.scenario.pk)
        return redirect("pages:result", opened.pk)
    return redirect(frame.url("pages:building"))


urlpatterns = [
    path("scenarios/<int:pk>/conflicts/building/", building, name="building"),
    path("scenarios/<int:pk>/conflicts/building/figure/", gzip_page(figure), name="scheme-figure"),
    path("scenarios/<int:pk>/solves/<int:solve_id>/building/", require_POST(seek), name="seek-building"),
    path("scenarios/<int:pk>/schemes/<int:scheme_id>/branch/", require_POST(branch), name="branch-scheme"),
]
