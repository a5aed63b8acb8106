from http import HTTPStatus
from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, LanguageSerializer, Sentence, View
from psiweb.api.describing import operation
from psiweb.api.remedies import RemedySerializer, RemedyView
from psiweb.api.timetables import attachment
from psiweb.downloads import asked_language, by_worker, is_long
from services.comparisons.sides import solve_side
from services.jobs.models import State
from services.solves.selectors import get_solve
from services.teams.rules import SOLVE, require
from services.vehicles.actions import seek_saving, stop_saving
from services.vehicles.models import SavingSearch
from services.vehicles.selectors import get_search
from solver.analysis.fleet import LEAST_TURN_S, LONGEST_LEAST_TURN_MIN, fleets
from solver.model.clock import to_minutes, to_seconds
from solver.model.errors import BadInputError
from solver.reports.roster_files import ROSTER_FORMATS, roster_file, roster_scope
from solver.reports.rosters import fleet_document
from solver.text.calendar import why_no_day
from solver.text.languages import reading_in


class CountSerializer(Input):
    day = serializers.CharField(required=False, help_text="`mon` … `sun`, or a date of the calendar.")
    least_turn = serializers.DecimalField(
        None, None, min_value=0, max_value=LONGEST_LEAST_TURN_MIN, required=False, help_text="Minutes; 5 by default."
    )


class RostersSerializer(CountSerializer, LanguageSerializer):
    fleet = serializers.CharField(required=False, trim_whitespace=False, help_text="Only this fleet.")
    empty_runs = serializers.BooleanField(required=False, help_text="Propose empty runs where they save a vehicle.")
    download = serializers.ChoiceField(ROSTER_FORMATS, required=False, help_text="A file in place of JSON.")


class SeekSavingSerializer(CountSerializer):
    fleet = serializers.CharField(trim_whitespace=False, help_text="A fleet's name, or a line.")
    time_limit = serializers.FloatField(required=False, help_text="Seconds; 60 by default.")


class SavingSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="pk")
    solve = serializers.IntegerField(source="job.solve_id")
    fleet = serializers.CharField()
    day = serializers.CharField()
    least_turn = serializers.SerializerMethodField()
    state = serializers.ChoiceField(State.choices, source="job.state")
    step = serializers.CharField(source="job.step", help_text="`fleet`, `others`, `nearest` or `reasons`.")
    error = Sentence(source="job.error")
    status = serializers.SerializerMethodField(help_text="`feasible`, `infeasible` (proven) or `unknown`, once known.")
    remedy = RemedySerializer(allow_null=True, help_text="To be looked at, applied and undone like any remedy.")
    reasons = serializers.ListField(child=Sentence())
    ways_out = serializers.ListField(child=Sentence())

    def get_least_turn(self, search: SavingSearch) -> float:
        return to_minutes(search.least_turn_s)

    def get_status(self, search: SavingSearch) -> str | None:
        return search.status or None


def _least_turn_s(given: dict[str, Any]) -> int:
    return to_seconds(float(given.pop("least_turn"))) if "least_turn" in given else LEAST_TURN_S


class Rosters(View):
    @operation("get_rosters", OpenApiTypes.OBJECT, parameters=[RostersSerializer], tags=["vehicles"])
    def get(self, request: Request, pk: int) -> HttpResponse:
        """Each fleet's fewest vehicles and their trips. An operator gets only its own. 409 without a timetable."""
        side = solve_side(user=self.user, pk=pk)
        given = RostersSerializer.read({key: value for key, value in request.GET.items() if value})
        plan, calendar, least_turn_s = side.plan, side.scenario.calendar, _least_turn_s(given)
        if "day" in given and calendar.find(given["day"]) is None:
            raise BadInputError.at("day", why_no_day(calendar, given["day"]))
        is_long_file = "download" in given and is_long("", plan.scenario)
        if is_long_file and (answer := by_worker(request, side.version.scenario, side.solve)):
            return answer
        day = plan.scenario.choose_day(given.get("day"))
        counted = fleets(plan, day, least_turn_s, empty_runs=given.get("empty_runs", False))
        if not (chosen := [one for one in counted if given.get("fleet") in (None, one.name)]) and "fleet" in given:
            raise BadInputError.at("fleet", "no such fleet has a train on that day")
        if "download" in given:
            with reading_in(asked_language(request)):
                file = roster_file(
                    chosen, given["download"], side.caption, roster_scope(calendar.name(day), least_turn_s)
                )
            return attachment(file, f"{plan.scenario.name[:60]} rosters {day}")
        vehicles = sum(one.vehicles for one in chosen)
        return Response({"day": day, "vehicles": vehicles, "fleets": list(map(fleet_document, chosen))})


class SavingView(RemedyView):
    def described(self, search: SavingSearch, status: HTTPStatus = HTTPStatus.OK) -> Response:
        return Response(SavingSerializer(search, context=self.in_working_copy(search.job.solve)).data, status=status)


class SeekSaving(SavingView):
    @operation("seek_saving", SavingSerializer, status=202, takes=SeekSavingSerializer, tags=["vehicles"])
    def post(self, request: Request, pk: int) -> Response:
        """Looks for the nearest timetable in which the fleet needs a vehicle fewer."""
        solve = get_solve(user=self.user, pk=pk)
        require(self.user, SOLVE, solve.team)
        given = SeekSavingSerializer.read(self.body)
        least_turn_s = _least_turn_s(given)
        return self.described(
            seek_saving(user=self.user, solve=solve, least_turn_s=least_turn_s, **given), HTTPStatus.ACCEPTED
        )


class OneSaving(SavingView):
    @operation("get_saving", SavingSerializer, tags=["vehicles"])
    def get(self, request: Request, pk: int) -> Response:
        return self.described(get_search(user=self.user, pk=pk))


class StopSaving(SavingView):
    @operation("stop_saving", SavingSerializer, tags=["vehicles"])
    def post(self, request: Request, pk: int) -> Response:
        """A timetable that it has found by then is kept."""
        stop_saving(user=self.user, search=(search := get_search(user=self.user, pk=pk)))
        return self.described(search)


urlpatterns = [
    path("solves/<int:pk>/rosters/", Rosters.as_view(), name="rosters"),
    path("solves/<int:pk>/savings/", SeekSaving.as_view(), name="seek_saving"),
    path("savings/<int:pk>/", OneSaving.as_view(), name="saving"),
    path("savings/<int:pk>/stop/", StopSaving.as_view(), name="stop_saving"),
]
