from http import HTTPStatus
from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from psiweb.api.scenarios import PrivacySerializer, ScenarioSerializer, revised
from services.intentions.selectors import get_intention, visible_intentions
from services.networks.selectors import get_network, visible_networks
from services.scenarios.actions import save_intention_to_library, save_network_to_library, start_from_library
from services.scenarios.selectors import get_scenario
from services.teams.selectors import get_team


class LibraryEntrySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    revision = serializers.IntegerField()
    saved_at = serializers.DateTimeField()


class NameSerializer(Input):
    name = serializers.CharField()


class NewScenarioSerializer(NameSerializer, PrivacySerializer):
    pass


class FromLibrarySerializer(NewScenarioSerializer):
    network = serializers.IntegerField()
    intention = serializers.IntegerField(allow_null=True, default=None)


class Networks(View):
    @operation("list_networks", LibraryEntrySerializer(many=True), tags=["library"])
    def get(self, request: Request, slug: str) -> Response:
        team = get_team(user=self.user, slug=slug)
        return self.page_of(visible_networks(user=self.user).filter(team=team), LibraryEntrySerializer)


class Intentions(View):
    @operation("list_intentions", LibraryEntrySerializer(many=True), tags=["library"])
    def get(self, request: Request, slug: str) -> Response:
        team = get_team(user=self.user, slug=slug)
        return self.page_of(visible_intentions(user=self.user).filter(team=team), LibraryEntrySerializer)


class SaveNetwork(View):
    @operation("save_network", LibraryEntrySerializer, takes=NameSerializer, tags=["library"])
    def post(self, request: Request, pk: int) -> Response:
        """Keep the scenario's network in the library, replacing the entry of that name."""
        scenario = get_scenario(user=self.user, pk=pk)
        entry = save_network_to_library(user=self.user, scenario=scenario, **NameSerializer.read(self.body))
        return Response(LibraryEntrySerializer(entry).data)


class SaveIntention(View):
    @operation("save_intention", LibraryEntrySerializer, takes=NameSerializer, tags=["library"])
    def post(self, request: Request, pk: int) -> Response:
        """Keep the scenario's pSI in the library, replacing the entry of that name."""
        scenario = get_scenario(user=self.user, pk=pk)
        entry = save_intention_to_library(user=self.user, scenario=scenario, **NameSerializer.read(self.body))
        return Response(LibraryEntrySerializer(entry).data)


class FromLibrary(View):
    @operation("start_from_library", ScenarioSerializer, status=201, takes=FromLibrarySerializer, tags=["library"])
    def post(self, request: Request, slug: str) -> Response:
        """A new scenario from copies of a network and, if given, a pSI."""
        team = get_team(user=self.user, slug=slug)
        given = FromLibrarySerializer.read(self.body)
        network = get_network(user=self.user, pk=given["network"])
        intention = None if given["intention"] is None else get_intention(user=self.user, pk=given["intention"])
        scenario = start_from_library(
            user=self.user,
            team=team,
            name=given["name"],
            network=network,
            intention=intention,
            private=given["private"],
        )
        return revised(scenario, HTTPStatus.CREATED)


urlpatterns = [
    path("teams/<slug:slug>/networks/", Networks.as_view(), name="networks"),
    path("teams/<slug:slug>/intentions/", Intentions.as_view(), name="intentions"),
    path("teams/<slug:slug>/scenarios/from-library/", FromLibrary.as_view(), name="from_library"),
    path("scenarios/<int:pk>/save-network/", SaveNetwork.as_view(), name="save_network"),
    path("scenarios/<int:pk>/save-intention/", SaveIntention.as_view(), name="save_intention"),
]
