"""The page "Save a vehicle": asking for a search, its progress, and its answer beside the timetable as it is."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils import timezone
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from psiweb.pages.comparing.blocks import shown_block
from psiweb.pages.comparing.changes import diagrams
from psiweb.pages.comparing.fields import Choices, least_turn_field, one_of
from psiweb.pages.comparing.topic import ViewedSides, in_order
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.vehicles.charts import common_span, shown_chart
from services.comparisons.passengers import Pricing
from services.comparisons.sides import solve_side
from services.errors import EditClashError, NotFoundError, WrongStateError, found
from services.remedies.actions import apply_remedy, undo_remedy
from services.remedies.models import Remedy
from services.remedies.selectors import remedied_document, state_of_remedy
from services.scenarios.parsing import parsed
from services.solves.models import Solve
from services.solves.options import LONGEST_TIME_LIMIT_S
from services.teams.rules import SEE_PLANS, require
from services.vehicles.actions import seek_saving, stop_saving
from services.vehicles.models import SavingSearch
from services.vehicles.selectors import visible_searches
from solver.analysis.comparison import Filter, compare
from solver.analysis.fleet import fleets
from solver.formats.scenario import on_screen
from solver.model.days import Day
from solver.model.errors import BadInputError
from solver.reports.changes import gain_tables, loss_tables
from solver.reports.passengers import passenger_blocks
from solver.text.faults import reason_of
from solver.text.message import paragraph, phrase, value_phrase

SEARCHES_LISTED = 10
_REFUSALS = (BadInputError, EditClashError, WrongStateError)


def _searches(frame: Frame) -> QuerySet[SavingSearch]:
    return visible_searches(user=frame.user).filter(job__solve__version__scenario=frame.scenario)


@scenario_page
def page(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    query = frame.request.POST if frame.request.method == "POST" else frame.request.GET
    context: dict[str, Any] = {"searches": _searches(frame).select_related("job__solve__version")[:SEARCHES_LISTED]}
    if frame.shown:
        least_turn_s = Choices(query, {"turn": least_turn_field()}).value("turn")
        plan = solve_side(user=frame.user, pk=frame.shown.pk).plan
        counts = {one.name: one.vehicles for one in fleets(plan, frame.day, least_turn_s)}
        names = in_order(counts)
        field = one_of(phrase("Fleet"), [(name, f"{name} ({counts[name]})") for name in names], next(iter(names), ""))
        choices = Choices(query, {"fleet": field, "turn": least_turn_field()})
        if frame.request.method == "POST" and choices.is_valid():
            return _seek(frame, frame.shown, fleet=choices.value("fleet"), day=frame.day, least_turn_s=least_turn_s)
        context["choices"] = choices if names else None
    return frame.render("vehicles/saving.html", context)


def _seek(frame: Frame, solve: Solve, **asked: Any) -> HttpResponse:
    try:
        search = seek_saving(user=frame.user, solve=solve, **asked)
    except _REFUSALS as error:
        messages.error(frame.request, reason_of(on_screen(error)))
        return redirect(frame.url("pages:save-vehicle"))
    return redirect(reverse("pages:saving", args=[frame.scenario.pk, search.pk], query={"day": search.day}))


@scenario_page
def answer(frame: Frame, search_id: int) -> HttpResponse:
    search = found(_searches(frame), pk=search_id)
    before = solve_side(user=frame.user, pk=search.job.solve_id)
    day = before.scenario.choose_day(search.day)
    context = _progress(search) | {
        "day_name": value_phrase(before.scenario.calendar.name(day)),
        "version": before.version,
    }
    if (remedy := search.remedy) and before.view:
        scenario = parsed(remedied_document(remedy))
        after = replace(
            before, scenario=scenario, view=replace(before.view, scenario=scenario, solution=remedy.solution)
        )
        context |= _compared(ViewedSides(frame, [before, after]), search, day)
        context["state"] = state_of_remedy(remedy, frame.draft.document)
    return frame.render("vehicles/answer.html", context)


def _compared(viewed: ViewedSides, search: SavingSearch, day: Day) -> dict[str, Any]:
    before, after = viewed.plans
    sides = [one for plan in viewed.plans for one in fleets(plan, day, search.least_turn_s) if one.name == search.fleet]
    comparison = compare(before, after, Filter(day=day))
    tables = (*loss_tables(comparison), *gain_tables(comparison))
    blocks = (
        *passenger_blocks(viewed.plans, Pricing(viewed.frame.user, viewed.sides[:1], day).common, day, brief=True),
        *(table for table in tables if table.rows),
    )
    unfolded = viewed.frame.request.GET.getlist("all")
    return {
        "charts": [(fleet, shown_chart(fleet, common_span(sides))) for fleet in sides],
        "content": diagrams(viewed),
        "blocks": [shown_block(block, position, unfolded) for position, block in enumerate(blocks)],
    }


@scenario_page
def progress(frame: Frame, search_id: int) -> HttpResponse:
    search = found(_searches(frame), pk=search_id)
    if not search.job.is_active:
        return HttpResponse(headers={"Refresh": "0"})
    return frame.render("vehicles/progress.html", _progress(search))


def _progress(search: SavingSearch) -> dict[str, Any]:
    started = search.job.started_at
    return {"search": search, "elapsed_s": (timezone.now() - started).total_seconds() if started else 0}


@scenario_page
def press(frame: Frame, search_id: int, button: str) -> HttpResponse:
    search = found(_searches(frame), pk=search_id)
    if button == "again":
        asked = {"fleet": search.fleet, "day": search.day, "least_turn_s": search.least_turn_s}
        return _seek(frame, search.job.solve, time_limit=min(2 * search.job.time_limit, LONGEST_TIME_LIMIT_S), **asked)
    try:
        if button == "stop":
            stop_saving(user=frame.user, search=search)
        elif button in ("adopt", "undo") and search.remedy:
            messages.success(frame.request, (_adopt if button == "adopt" else _undo)(frame, search.remedy))
        else:
            raise NotFoundError(phrase("There is no such page."))
    except _REFUSALS as error:
        messages.error(frame.request, paragraph(reason_of(on_screen(error)), phrase("Nothing was changed.")))
    return redirect(reverse("pages:saving", args=[frame.scenario.pk, search.pk], query={"day": search.day}))


def _adopt(frame: Frame, remedy: Remedy) -> str:
    if apply_remedy(user=frame.user, remedy=remedy):
        return phrase("Adopted. This is now the scenario’s timetable.")
    return phrase(
        "The scenario has other changes too, so only the turnarounds are adopted. Solve again to get a timetable."
    )


def _undo(frame: Frame, remedy: Remedy) -> str:
    undo_remedy(user=frame.user, remedy=remedy)
    return phrase("The saving is undone.")


urlpatterns = [
    path("scenarios/<int:pk>/savings/", page, name="save-vehicle"),
    path("scenarios/<int:pk>/savings/<int:search_id>/", gzip_page(answer), name="saving"),
    path("scenarios/<int:pk>/savings/<int:search_id>/progress/", progress, name="saving-progress"),
    path("scenarios/<int:pk>/savings/<int:search_id>/<slug:button>/", require_POST(press), name="saving-button"),
]
