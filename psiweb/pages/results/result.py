"""Solving: the Result page, and starting and stopping."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from psiweb.pages.forms import SolveForm, faults_shown_in
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.diagram import diagram_panel
from psiweb.pages.results.found_connections import connections
from psiweb.pages.results.giving_way import giving_way_panel
from psiweb.pages.results.moves import moves_panel
from psiweb.pages.results.publishing import publish, publishing_panel, unpublish
from psiweb.pages.results.verdicts import STEP_NAMES
from psiweb.pages.results.waits import waits_panel
from services.comparisons.passengers import AFTER
from services.errors import found
from services.jobs.models import State
from services.jobs.selectors import missing_parts
from services.solves.actions import request_solve, solve_working_copy, stop_solve
from services.solves.figures import figures_of
from services.solves.models import Solve
from services.solves.options import SolveOptions
from services.solves.passengers import passenger_figures
from services.solves.selectors import remarks_on, solves_of
from services.teams.rules import SOLVE, require
from solver.model.links import is_tie
from solver.model.result import SolveStep
from solver.plots.progress import passenger_progress_figure, progress_figure


@scenario_page
def result(frame: Frame) -> HttpResponse:
    return frame.render("scenarios/result.html", _context(frame))


@scenario_page
def state(frame: Frame) -> HttpResponse:
    """The frame's live regions, for pages that have none of their own."""
    return frame.render("scenarios/frame.html")


@scenario_page
def start(frame: Frame) -> HttpResponse:
    require(frame.user, SOLVE, frame.scenario.team)
    form = SolveForm(frame.request.POST, auto_id="solve-%s")
    if form.is_valid():
        with faults_shown_in(form):
            solve_working_copy(user=frame.user, scenario=frame.scenario, options=form.options())
            if frame.request.POST.get("stay") == "graphic":
                query = frame.request.GET.copy()
                query.pop("solve", None)
                return redirect(reverse("pages:graphic", args=[frame.scenario.pk], query=query))
            return _to_latest(frame)
    return frame.render("scenarios/result.html", _context(frame) | {"refused_options": form}, status=400)


@scenario_page
def search_on(frame: Frame, solve_id: int) -> HttpResponse:
    """Another go at the same version, from its best timetable and with the next seed, for its whole time limit."""
    solve = _solve(frame, solve_id)
    seed = (solve.options.get("seed", 0) + 1) % 2**31
    options = SolveOptions(**solve.options | {"seed": seed, "keep_trains": False, "stop_early": False})
    request_solve(user=frame.user, version=solve.version, options=options, start_from=solve)
    return _to_latest(frame)


@scenario_page
def stop(frame: Frame, solve_id: int) -> HttpResponse:
    stop_solve(user=frame.user, solve=_solve(frame, solve_id))
    return redirect(frame.url("pages:result"))


def _solve(frame: Frame, solve_id: int) -> Solve:
    return found(solves_of(user=frame.user, scenario=frame.scenario), pk=solve_id)


def _to_latest(frame: Frame) -> HttpResponse:
    return redirect(frame.url("pages:result", solve=None))


def _context(frame: Frame) -> dict[str, Any]:
    about = {"link_count": sum(not is_tie(link) for link in frame.offer.links) if frame.offer else 0}
    if (solve := frame.solve) is None:
        return about
    figures = figures_of(user=frame.user, solve=solve)
    panels = diagram_panel(frame) | publishing_panel(frame) | waits_panel(frame) | moves_panel(frame)
    panels |= about | giving_way_panel(frame)
    if passengers := passenger_figures(user=frame.user, solve=solve):
        progress = passenger_progress_figure(passengers.history, solve.elapsed_s)
        panels |= {"passengers": passengers, "passengers_url": _passengers_url(frame, solve, passengers.day)}
    else:
        progress = progress_figure(figures.history, solve.elapsed_s)
    return panels | {
        "solve": solve,
        "remarks": remarks_on(user=frame.user, solve=solve),
        "figures": figures,
        "steps": STEP_NAMES,
        "step": SolveStep.SOLVE if solve.step == SolveStep.EXPLAIN else solve.step or SolveStep.PROPAGATE,
        "progress": progress,
        "no_worker": solve.state == State.QUEUED and "worker" in missing_parts(),
    }


def _passengers_url(frame: Frame, solve: Solve, day: str) -> str:
    """To the comparison with the timetable that it started from, or else to its own figures."""
    if solve.start_from_id is None:
        return frame.url("pages:analysis", solve=solve.pk, day=day, demand=AFTER)
    sides = {"before": f"solve-{solve.start_from_id}", "after": f"solve-{solve.pk}", "day": day, "demand": AFTER}
    return reverse("pages:compare", args=[frame.scenario.pk], query=sides)


urlpatterns = [
    path("scenarios/<int:pk>/", result, name="result"),
    path("scenarios/<int:pk>/state/", state, name="state"),
    path("scenarios/<int:pk>/connections/", connections, name="found-connections"),
    path("scenarios/<int:pk>/solve/", require_POST(start), name="solve"),
    path("scenarios/<int:pk>/solves/<int:solve_id>/search-on/", require_POST(search_on), name="search-on"),
    path("scenarios/<int:pk>/solves/<int:solve_id>/stop/", require_POST(stop), name="stop"),
    path("scenarios/<int:pk>/solves/<int:solve_id>/publish/", require_POST(publish), name="publish"),
    path("scenarios/<int:pk>/solves/<int:solve_id>/unpublish/", require_POST(unpublish), name="unpublish"),
]
