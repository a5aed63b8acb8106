from http import HTTPStatus
from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, Sentence, View
from psiweb.api.describing import operation
from psiweb.api.remedies import SeekSerializer
from services.jobs.models import State
from services.remedies.actions import stop_seeking
from services.remedies.building import built_document, get_scheme, open_as_branch, schemes_of, seek_building
from services.remedies.models import BuildingScheme, Goal
from services.remedies.selectors import latest_search
from services.scenarios.parsing import parsed
from services.solves.models import Solve
from services.solves.selectors import get_solve
from solver.formats.timetable import train_documents
from solver.model.rollout import roll_out


class SeekBuildingSerializer(SeekSerializer):
    propose = serializers.BooleanField(
        required=False, help_text="First add measures to the working copy, at the team’s unit costs."
    )


class BranchNameSerializer(Input):
    name = serializers.CharField()


class NeedSerializer(serializers.Serializer[Any]):
    measure = serializers.CharField(help_text="Its id.")
    trains = serializers.SerializerMethodField(help_text="Those that need it, each with `run` and `repetition`.")
    reason = Sentence(help_text="What would happen first without it.")

    def get_trains(self, need: dict[str, Any]) -> list[dict[str, Any]]:
        return [{"run": run, "repetition": repetition} for run, repetition in need["trains"]]


class SchemeSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    cost = serializers.FloatField()
    is_proven = serializers.BooleanField(help_text="No set is cheaper, but for those before it in the list.")
    needs = NeedSerializer(many=True, help_text="One for each of its measures.")
    branch = serializers.IntegerField(source="branch_id", allow_null=True, help_text="The scenario last made of it.")


class SchemeWithTrainsSerializer(SchemeSerializer):
    trains = serializers.SerializerMethodField(help_text="As in a timetable file.")

    def get_trains(self, scheme: BuildingScheme) -> list[dict[str, Any]]:
        return train_documents(roll_out(parsed(built_document(scheme)), scheme.solution))


class BuildingSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(State.choices, allow_null=True, help_text="Null until measures are sought.")
    status = serializers.CharField(allow_null=True, help_text="As of a solve, but about the least cost.")
    bound = serializers.FloatField(allow_null=True, help_text="No set costs less.")
    clashes = serializers.ListField(
        child=serializers.ListField(child=Sentence()), help_text="What stands in the way even with every measure."
    )
    schemes = SchemeSerializer(many=True)


class BuildingView(View):
    def search_of(self, solve: Solve, status: HTTPStatus = HTTPStatus.OK) -> Response:
        search = latest_search(user=self.user, solve=solve, goal=Goal.BUILDING)
        found: dict[str, Any] = {"state": search and search.state, "status": None, "bound": None, "clashes": []}
        found |= (search.outcome if search else {}) | {"schemes": schemes_of(user=self.user, solve=solve)}
        return Response(BuildingSerializer(found).data, status=status)


class Building(BuildingView):
    @operation("list_schemes", BuildingSerializer, tags=["remedies"])
    def get(self, request: Request, pk: int) -> Response:
        """The cheapest different sets of measures with which all runs fit. They change while the search runs."""
        return self.search_of(get_solve(user=self.user, pk=pk))

    @operation("seek_building", BuildingSerializer, status=202, takes=SeekBuildingSerializer, tags=["remedies"])
    def post(self, request: Request, pk: int) -> Response:
        """Among the working copy’s `measures`. 409 unless the solve has ended without a timetable for all its runs."""
        solve = get_solve(user=self.user, pk=pk)
        seek_building(user=self.user, solve=solve, **SeekBuildingSerializer.read(self.body))
        return self.search_of(solve, HTTPStatus.ACCEPTED)


class StopBuilding(BuildingView):
    @operation("stop_seeking_building", BuildingSerializer, tags=["remedies"])
    def post(self, request: Request, pk: int) -> Response:
        solve = get_solve(user=self.user, pk=pk)
        stop_seeking(user=self.user, solve=solve, goal=Goal.BUILDING)
        return self.search_of(solve)


class OneScheme(View):
    @operation("get_scheme", SchemeWithTrainsSerializer, tags=["remedies"])
    def get(self, request: Request, pk: int) -> Response:
        """With the checked timetable that proves it."""
        return Response(SchemeWithTrainsSerializer(get_scheme(user=self.user, pk=pk)).data)


class BranchScheme(View):
    @operation("branch_scheme", SchemeSerializer, status=201, takes=BranchNameSerializer, tags=["remedies"])
    def post(self, request: Request, pk: int) -> Response:
        """Makes a private scenario in which the measures are built, with the timetable."""
        scheme = get_scheme(user=self.user, pk=pk)
        open_as_branch(user=self.user, scheme=scheme, **BranchNameSerializer.read(self.body))
        return Response(SchemeSerializer(scheme).data, status=HTTPStatus.CREATED)


urlpatterns = [
    path("solves/<int:pk>/building/", Building.as_view(), name="building"),
    path("solves/<int:pk>/building/stop/", StopBuilding.as_view(), name="stop_building"),
    path("schemes/<int:pk>/", OneScheme.as_view(), name="scheme"),
    path("schemes/<int:pk>/branch/", BranchScheme.as_view(), name="branch_scheme"),
]
