"""The Conflicts page: why a solve has no timetable, what does fit, and the remedies."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.gzip import gzip_page

from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.corridors import chosen_corridor, corridor_panel
from services.errors import WrongStateError
from services.remedies.models import Remedy
from services.remedies.selectors import (
    RemedyState,
    has_no_timetable,
    latest_search,
    remedied_document,
    remedies_of,
    remedy_behind,
    state_of_remedy,
)
from services.scenarios.parsing import parsed, parsed_version
from services.scenarios.selectors import working_copy
from services.solves.models import Solve
from services.solves.outdated import ask_the_same
from services.solves.selectors import TimetableView, get_solve, timetable_view, timetables_before
from services.teams.rules import SEE_PLANS, require
from solver.analysis.differences import scenario_differences
from solver.model.rollout import roll_out
from solver.model.timetable import Conflict
from solver.plots.clash import CLASHING, REMEDIED, corridor_at, glow, moment_of, view_at
from solver.plots.corridor import default_corridors, runs_on
from solver.plots.diagram import diagram_of
from solver.plots.figure import diagram_figure
from solver.remedies.pinning import is_untouchable
from solver.text.message import phrase
from solver.text.names import section_name

_CHANGES_LISTED = 12
_ZOOM = dict.fromkeys(("from", "to", "corridor", "run"))


@dataclass
class FailedSolve:
    """A solve that ended without a timetable, and what the address chooses of it."""

    frame: Frame
    solve: Solve

    @classmethod
    def on(cls, frame: Frame) -> "FailedSolve | None":
        """After a remedy is applied the page stays with the clash that it ended, so that it can be undone."""
        require(frame.user, SEE_PLANS, frame.scenario.team)
        solve = frame.solve
        if solve and (remedy := remedy_behind(user=frame.user, solve=solve)):
            solve = get_solve(user=frame.user, pk=remedy.solve_id)
        return cls(frame, solve) if solve and has_no_timetable(solve) else None

    @cached_property
    def view(self) -> TimetableView:
        return timetable_view(user=self.frame.user, solve=self.solve)

    @cached_property
    def clash(self) -> Conflict | None:
        numbered = {str(number): clash for number, clash in enumerate(self.view.remarks.tight_spots, 1)}
        return numbered.get(self.frame.request.GET.get("clash", ""), numbered.get("1"))

    @cached_property
    def remedies(self) -> list[Remedy]:
        return remedies_of(user=self.frame.user, solve=self.solve)

    @cached_property
    def previewed(self) -> Remedy | None:
        return next((one for one in self.remedies if str(one.pk) == self.frame.request.GET.get("remedy")), None)

    def url_of(self, number: int, clash: Conflict) -> str:
        """It sets the day and the corridor, and leaves the zoom to the figure."""
        corridor = corridor_at(self.view.scenario, clash)
        query = self.frame.query.copy()
        for name in _ZOOM:
            query.pop(name, None)
        query.setlist("via", [] if corridor.run else [station.node for station in corridor.stations])
        chosen = {"corridor": corridor.run, "day": moment_of(clash)[0], "remedy": self.previewed and self.previewed.pk}
        for name, value in (chosen | {"clash": number}).items():
            query.setlist(name, [str(value)] if value else [])
        return reverse("pages:conflicts", args=[self.frame.scenario.pk], query=query)

    def lines_in(self, clash: Conflict) -> list[str]:
        """For a list of clashes, where one imported run's name would fill the row."""
        runs = self.view.scenario.runs
        return list(dict.fromkeys((runs[run].line if run in runs else None) or run for run in clash.runs))

    def place_of(self, clash: Conflict) -> str:
        scenario = self.view.scenario
        if clash.nodes:
            return scenario.nodes[clash.nodes[0]].name
        return section_name(scenario, clash.sections[0]) if clash.sections else ""


@scenario_page
def conflicts(frame: Frame) -> HttpResponse:
    if (trouble := FailedSolve.on(frame)) is None:
        return frame.render("scenarios/conflicts.html")
    view, clashes = trouble.view, list(enumerate(trouble.view.remarks.tight_spots, 1))
    if clashes and "clash" not in frame.request.GET:
        return redirect(trouble.url_of(*clashes[0]))
    document = working_copy(user=frame.user, pk=frame.scenario.pk).document
    remedies = [(remedy, state_of_remedy(remedy, document)) for remedy in trouble.remedies]
    clashing = {closure for _, clash in clashes for closure in clash.closures}
    context = {
        "trouble": trouble,
        "clashes": [
            (clash, trouble.lines_in(clash), trouble.place_of(clash), trouble.url_of(number, clash))
            for number, clash in clashes
        ],
        "unplaced": [run for run in view.scenario.runs.values() if run.id not in (view.partial or ())],
        "search": latest_search(user=frame.user, solve=trouble.solve),
        "remedies": remedies,
        "closures": [one["id"] for one in document.get("closures") or () if one["id"] in clashing],
        "pinned": _why_no_remedy(view),
        "applied": next((remedy for remedy, state in remedies if state is RemedyState.APPLIED), None),
        "has_changed": not ask_the_same(parsed(document), view.scenario),
    }
    return frame.render("scenarios/conflicts.html", context | _since_it_fitted(trouble) | _panel(trouble))


def _why_no_remedy(view: TimetableView) -> str:
    """Empty unless a clash holds only pinned runs."""
    for clash in view.remarks.conflicts:
        if is_untouchable(view.scenario, clash.runs):
            return (
                phrase(
                    "Remedies never touch pinned runs, and one clash holds nothing else. Unpin or change {runs:or}, "
                    "and solve again.",
                    runs=clash.runs,
                )
                if clash.runs
                else ""
            )
    return ""


def _since_it_fitted(trouble: FailedSolve) -> dict[str, Any]:
    if (fitted := timetables_before(trouble.solve).exclude(result__status="").first()) is None:
        return {}
    changes = scenario_differences(parsed_version(fitted.version), trouble.view.scenario, fitted.result.solution)
    return {"fitted": fitted.version, "changes": changes[:_CHANGES_LISTED], "more": len(changes[_CHANGES_LISTED:])}


def _panel(trouble: FailedSolve) -> dict[str, Any]:
    frame, query = trouble.frame, trouble.frame.request.GET
    source = {"solve": trouble.solve.pk, "day": frame.day} | {key: query.get(key, "") for key in ("clash", "remedy")}
    figure_url = reverse("pages:clash-figure", args=[frame.scenario.pk], query=source)
    return corridor_panel(trouble.view.scenario, query, figure_url) | {"diagram_key": figure_url}


@scenario_page
def figure(frame: Frame) -> HttpResponse:
    """The partial timetable with the clash's runs where they come closest; or the timetable of a remedy."""
    if (trouble := FailedSolve.on(frame)) is None:
        raise WrongStateError(phrase("This solve has no clash to draw."))
    scenario, clash, remedy = trouble.view.scenario, trouble.clash, trouble.previewed
    corridor = chosen_corridor(scenario, frame.request.GET) or default_corridors(scenario)[0]
    times = {**(trouble.view.partial or {}), **(clash.near_miss if clash else {})}
    if remedy:
        scenario, times = parsed(remedied_document(remedy)), remedy.solution
    drawn = diagram_of(scenario, roll_out(scenario.only(runs_on(scenario, corridor)), times), corridor, frame.day)
    time_s, swapped = moment_of(clash)[1] if clash else None, frame.request.GET.get("axes") == "swapped"
    marked = [*(clash.runs if clash else ()), *(remedy.runs if remedy else ())]
    beneath = glow(drawn, marked, REMEDIED if remedy else CLASHING, near_s=time_s, swapped=swapped)
    view = None if time_s is None else view_at(time_s)
    return JsonResponse(diagram_figure(drawn, swapped=swapped, view=view, beneath=beneath))


urlpatterns = [
    path("scenarios/<int:pk>/conflicts/", conflicts, name="conflicts"),
    path("scenarios/<int:pk>/conflicts/figure/", gzip_page(figure), name="clash-figure"),
]
