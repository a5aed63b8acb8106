"""The demand as a file, and what timetables mean for their passengers."""

from http import HTTPStatus

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, LanguageSerializer, View
from psiweb.api.describing import operation
from psiweb.api.timetables import attachment
from psiweb.downloads import by_worker
from services.comparisons.passengers import SOURCES, Pricing, is_large_demand
from services.comparisons.replies import discard_study
from services.comparisons.sides import solve_side
from services.comparisons.studies import StudyRequest, passenger_days, request_study, study_of
from services.errors import NotFoundError, WrongStateError
from services.jobs.models import State
from services.scenarios.parsing import parsed
from services.scenarios.selectors import working_copy
from services.teams.rules import SEE_PLANS, require
from solver.analysis.common_days import day_for_all
from solver.analysis.passengers import demand_for
from solver.analysis.passengers.connections import connection_key, found_connections
from solver.formats.exports import FORMATS, Export
from solver.formats.spreadsheets.demand.writer import demand_csv, demand_list_book, demand_matrix_book
from solver.model.clock import format_clock, to_minutes
from solver.model.demand import USUAL_DAY
from solver.model.errors import BadInputError
from solver.reports.passengers import Priced
from solver.reports.passengers.documents import passengers_document
from solver.text.calendar import why_no_day
from solver.text.languages import reading_in

DEMAND_FILES = {
    "csv": (demand_csv, "csv"),
    "xlsx": (demand_list_book, "xlsx"),
    "matrices": (demand_matrix_book, "xlsx"),
}


class DaySerializer(LanguageSerializer):
    day = serializers.CharField(required=False, help_text="`mon` … `sun`, or a date. By default `wed`.")


class PricingSerializer(Input):
    day = serializers.CharField(required=False, help_text="By default the day that it was solved for, or else `wed`.")
    demand = serializers.ChoiceField(
        SOURCES,
        required=False,
        help_text="That of the last solve’s version, of the first one’s, or of the working copy. "
        "By default the newest that has flows.",
    )


class DemandFile(View):
    @operation(
        "download_demand",
        OpenApiTypes.BINARY,
        parameters=[OpenApiParameter("form", str, "path", enum=list(DEMAND_FILES)), DaySerializer],
    )
    def get(self, request: Request, pk: int, form: str) -> HttpResponse:
        """The working copy's flows, or else the estimate for that day. The operation `import_demand` reads these."""
        row = working_copy(user=self.user, pk=pk)
        scenario = parsed(row.document)
        if form not in DEMAND_FILES:
            raise NotFoundError(f"There is no such format. Choose from {', '.join(DEMAND_FILES)}.")
        text = self.filters(DaySerializer).get("day")
        if text and not scenario.calendar.find(text):
            raise BadInputError.at("day", why_no_day(scenario.calendar, text))
        if is_large_demand([scenario], scenario.demand) and (answer := by_worker(request, row)):
            return answer
        common, (write, format) = demand_for([scenario], scenario.choose_day(text or USUAL_DAY)), DEMAND_FILES[form]
        with reading_in("en"):  # These files are read back.
            file = Export(write(common.demand, common.names), FORMATS[format].media_type, FORMATS[format].suffix)
        return attachment(file, f"{scenario.name[:60]} {'estimated demand' if common.is_estimate else 'demand'}")


class PassengersView(View):
    def pricing(self, *solves: int) -> Pricing:
        sides = [solve_side(user=self.user, pk=pk) for pk in solves]
        given, last = self.filters(PricingSerializer), sides[-1]
        text = given.get("day") or (last.solve and last.solve.options.get("day")) or USUAL_DAY
        if (day := day_for_all([side.plan.scenario.calendar for side in sides], text)) is None:
            raise BadInputError.at("day", why_no_day(last.scenario.calendar, text))
        return Pricing(self.user, sides, day, given.get("demand", ""))

    def figures(self, pricing: Pricing) -> Response:
        if (days := passenger_days(pricing)) is None:
            question = StudyRequest.passengers(pricing)
            if (earlier := study_of(user=self.user, question=question)) and earlier.state == State.FAILED:
                discard_study(earlier)  # Whoever asks again after this answer wants another try.
                raise WrongStateError(earlier.error)
            study = request_study(user=self.user, question=question, beside_others=True)
            return Response({"state": study.state}, status=HTTPStatus.ACCEPTED, headers={"Retry-After": "1"})
        return Response(passengers_document(Priced([side.plan for side in pricing.sides], days, pricing.common)))


class SolvePassengers(PassengersView):
    @operation("get_passengers", OpenApiTypes.OBJECT, parameters=[PricingSerializer])
    def get(self, request: Request, pk: int) -> Response:
        """Passenger minutes by station and pair, loads and transfers. 202 while a worker is at them: ask again."""
        return self.figures(self.pricing(pk))


class PassengerComparison(PassengersView):
    @operation("compare_passengers", OpenApiTypes.OBJECT, parameters=[PricingSerializer])
    def get(self, request: Request, pk: int, other: int) -> Response:
        """The passengers' figures of both timetables, with one demand. 202 while a worker is at them: ask again."""
        return self.figures(self.pricing(pk, other))


class FoundConnections(PassengersView):
    @operation("list_found_connections", OpenApiTypes.OBJECT, parameters=[PricingSerializer])
    def get(self, request: Request, pk: int) -> HttpResponse:
        """Those that passengers make and nobody requires. The operation `adopt_connections` takes their keys."""
        pricing = self.pricing(pk)
        side = pricing.sides[0]
        require(self.user, SEE_PLANS, side.version.scenario.team)
        if pricing.is_slow and (answer := by_worker(request, side.version.scenario, side.solve)):
            return answer
        found = [
            {
                "key": connection_key(link),
                "node": link.source.node,
                "from": {"run": link.source.run, "repetition": link.source.repetition},
                "to": {"run": link.target.run, "repetition": link.target.repetition},
                "arrival": format_clock(arrival_s),
                "minutes": to_minutes(link.gap.low),
                "times_a_day": times_a_day,
                "passengers": round(passengers, 2),
            }
            for link, arrival_s, times_a_day, passengers in found_connections(side.plan, pricing.common)
        ]
        return Response({"day": pricing.day, "estimated": pricing.common.is_estimate, "connections": found})


urlpatterns = [
    path("scenarios/<int:pk>/demand/<str:form>/", DemandFile.as_view(), name="demand_file"),
    path("solves/<int:pk>/passengers/", SolvePassengers.as_view(), name="passengers"),
    path("solves/<int:pk>/compare/<int:other>/passengers/", PassengerComparison.as_view(), name="compare_passengers"),
    path("solves/<int:pk>/connections/", FoundConnections.as_view(), name="found_connections"),
]
