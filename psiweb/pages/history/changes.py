"""Who changed what in the working copy; and the scenario's own details."""

from functools import cache
from zoneinfo import available_timezones

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.urls import path
from django.utils.timezone import localdate

from psiweb.pages.editing.demand import demand
from psiweb.pages.frame import Frame, scenario_page
from services.scenarios.selectors import visible_changes
from services.teams.rules import SEE_PLANS, require
from solver.model.dated import DatedCalendar, next_timetable_year

CHANGES_ON_A_PAGE = 50


@scenario_page
def changes(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    rows = visible_changes(user=frame.user).filter(scenario=frame.scenario).defer("edits")
    page = Paginator(rows, CHANGES_ON_A_PAGE).get_page(frame.request.GET.get("page"))
    return frame.render("scenarios/changes.html", {"page": page})


@scenario_page
def details(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    calendar = frame.calendar
    year = calendar if isinstance(calendar, DatedCalendar) else next_timetable_year(localdate())
    return frame.render("scenarios/details.html", {"offer": frame.offer, "timezones": _timezones(), "year": year})


@cache
def _timezones() -> list[str]:
    return sorted(name for name in available_timezones() if "/" in name or name == "UTC")


urlpatterns = [
    path("scenarios/<int:pk>/demand/", demand, name="demand"),
    path("scenarios/<int:pk>/changes/", changes, name="changes"),
    path("scenarios/<int:pk>/details/", details, name="details"),
]
