from http import HTTPStatus

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from psiweb.api.requests import RequestSerializer, describe_request
from services.offers.actions import let_give_way
from services.offers.selectors import get_request
from services.scenarios.selectors import get_scenario
from services.solves.spare_paths import count_spare_paths


class SparePathsSerializer(Input):
    origin = serializers.CharField()
    destination = serializers.CharField()
    via = serializers.ListField(child=serializers.CharField(), required=False, max_length=100)
    first = serializers.CharField(help_text="The earliest departure.")
    last = serializers.CharField(help_text="The latest.")
    most = serializers.IntegerField(required=False, help_text="How many to try; 8 by default.")
    both_ways = serializers.BooleanField(required=False)
    category = serializers.CharField(required=False, help_text="By default that of the scenario’s freight trains.")
    others_move = serializers.BooleanField(required=False, help_text="Within their slots.")


class CountSerializer(serializers.Serializer[object]):
    scenario = serializers.IntegerField(help_text="The branch.")
    solve = serializers.IntegerField(help_text="Its timetable will list those that do not fit in `dropped`.")


class GiveWaySerializer(Input):
    cost = serializers.FloatField(
        allow_null=True, help_text="Minutes for each train that is left out; null: it must run."
    )


class SparePaths(View):
    @operation("count_spare_paths", CountSerializer, status=202, takes=SparePathsSerializer, tags=["solves"])
    def post(self, request: Request, pk: int) -> Response:
        """Makes a private branch with further freight paths that may give way, and solves it."""
        scenario, paths = get_scenario(user=self.user, pk=pk), SparePathsSerializer.read(self.body)
        others_move = paths.pop("others_move", False)
        solve = count_spare_paths(user=self.user, scenario=scenario, paths=paths, others_move=others_move)
        return Response({"scenario": solve.version.scenario_id, "solve": solve.pk}, status=HTTPStatus.ACCEPTED)


class GiveWay(View):
    @operation("let_request_give_way", RequestSerializer, takes=GiveWaySerializer)
    def post(self, request: Request, pk: int) -> Response:
        """For the planner, while it is in work. A solve may then leave out all its runs. Its operator is not told."""
        row = get_request(user=self.user, pk=pk)
        let_give_way(user=self.user, request=row, **GiveWaySerializer.read(self.body))
        return Response(describe_request(self.user, row))


urlpatterns = [
    path("scenarios/<int:pk>/spare-paths/", SparePaths.as_view(), name="spare_paths"),
    path("requests/<int:pk>/give-way/", GiveWay.as_view(), name="give_way"),
]
