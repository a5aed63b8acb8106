"""Looking after scenarios and the library."""

from http import HTTPStatus
from typing import Any

from django.contrib.auth.models import User
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from psiweb.api.errors import FaultSerializer
from psiweb.api.files import scenario_file
from psiweb.api.library import LibraryEntrySerializer, NameSerializer, NewScenarioSerializer
from psiweb.api.scenarios import ScenarioSerializer, revised
from services.errors import NotFoundError
from services.intentions.selectors import get_intention
from services.lifecycle.archive import set_archived
from services.lifecycle.privacy import set_private
from services.networks.selectors import get_network
from services.scenarios.housekeeping import copy_scenario, preview_network, rename_scenario, take_network
from services.scenarios.selectors import get_scenario
from services.teams.library import delete_entry, entry_as_file, rename_entry
from services.teams.models import LibraryEntry

SHELVES = {"networks": get_network, "intentions": get_intention}
IN_LIBRARY: dict[str, Any] = {
    "parameters": [OpenApiParameter("shelf", str, "path", enum=list(SHELVES))],
    "tags": ["library"],
}


class TakeoverSerializer(serializers.Serializer[Any]):
    differences = serializers.ListField(child=serializers.CharField())
    faults = FaultSerializer(many=True, help_text="Why the scenario's runs do not fit this network.")
    seen = serializers.CharField()


class TakeNetworkSerializer(Input):
    seen = serializers.CharField(help_text="As `GET` gave it. 412 if scenario or network has changed since.")


def library_entry(user: User, shelf: str, pk: int) -> LibraryEntry:
    if shelf not in SHELVES:
        raise NotFoundError("The library has networks and intentions.")
    return SHELVES[shelf](user=user, pk=pk)


class Rename(View):
    @operation("rename_scenario", ScenarioSerializer, takes=NameSerializer)
    def post(self, request: Request, pk: int) -> Response:
        scenario = get_scenario(user=self.user, pk=pk)
        return revised(rename_scenario(user=self.user, scenario=scenario, **NameSerializer.read(self.body)))


class Copy(View):
    @operation("copy_scenario", ScenarioSerializer, status=201, takes=NewScenarioSerializer)
    def post(self, request: Request, pk: int) -> Response:
        scenario = get_scenario(user=self.user, pk=pk)
        copy = copy_scenario(user=self.user, scenario=scenario, **NewScenarioSerializer.read(self.body))
        return revised(copy, HTTPStatus.CREATED)


class ArchiveScenario(View):
    @operation("archive_scenario", ScenarioSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Lock it: every change then gets a 409, until it is restored."""
        return revised(set_archived(user=self.user, scenario=get_scenario(user=self.user, pk=pk), archived=True))


class RestoreScenario(View):
    @operation("restore_scenario", ScenarioSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Bring it back from the archive."""
        return revised(set_archived(user=self.user, scenario=get_scenario(user=self.user, pk=pk), archived=False))


class Open(View):
    @operation("open_scenario", ScenarioSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Let all members know of it, and operators request paths in it."""
        return revised(set_private(user=self.user, scenario=get_scenario(user=self.user, pk=pk), private=False))


class MakePrivate(View):
    @operation("make_scenario_private", ScenarioSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """409 if it has a published timetable or a submitted request."""
        return revised(set_private(user=self.user, scenario=get_scenario(user=self.user, pk=pk), private=True))


class TakeNetwork(View):
    @operation("preview_network", TakeoverSerializer, tags=["library"])
    def get(self, request: Request, pk: int, network_id: int) -> Response:
        """What taking this network into the scenario would change."""
        scenario, network = get_scenario(user=self.user, pk=pk), get_network(user=self.user, pk=network_id)
        return Response(TakeoverSerializer(preview_network(user=self.user, scenario=scenario, network=network)).data)

    @operation("take_network", ScenarioSerializer, takes=TakeNetworkSerializer, tags=["library"])
    def post(self, request: Request, pk: int, network_id: int) -> Response:
        scenario, network = get_scenario(user=self.user, pk=pk), get_network(user=self.user, pk=network_id)
        given = TakeNetworkSerializer.read(self.body)
        return revised(take_network(user=self.user, scenario=scenario, network=network, **given))


class LibraryEntryDetail(View):
    @operation("download_entry", OpenApiTypes.BINARY, **IN_LIBRARY)
    def get(self, request: Request, shelf: str, pk: int) -> HttpResponse:
        """In the form of a scenario file."""
        entry = library_entry(self.user, shelf, pk)
        return scenario_file(entry_as_file(entry), "json", entry.name)

    @operation("rename_entry", LibraryEntrySerializer, takes=NameSerializer, **IN_LIBRARY)
    def put(self, request: Request, shelf: str, pk: int) -> Response:
        entry = library_entry(self.user, shelf, pk)
        rename_entry(user=self.user, entry=entry, **NameSerializer.read(self.body))
        return Response(LibraryEntrySerializer(entry).data)

    @operation("delete_entry", None, status=204, **IN_LIBRARY)
    def delete(self, request: Request, shelf: str, pk: int) -> Response:
        delete_entry(user=self.user, entry=library_entry(self.user, shelf, pk))
        return Response(status=HTTPStatus.NO_CONTENT)


urlpatterns = [
    path("scenarios/<int:pk>/name/", Rename.as_view(), name="rename_scenario"),
    path("scenarios/<int:pk>/copy/", Copy.as_view(), name="copy_scenario"),
    path("scenarios/<int:pk>/archive/", ArchiveScenario.as_view(), name="archive_scenario"),
    path("scenarios/<int:pk>/restore/", RestoreScenario.as_view(), name="restore_scenario"),
    path("scenarios/<int:pk>/open/", Open.as_view(), name="open_scenario"),
    path("scenarios/<int:pk>/make-private/", MakePrivate.as_view(), name="make_scenario_private"),
    path("scenarios/<int:pk>/take-network/<int:network_id>/", TakeNetwork.as_view(), name="take_network"),
    path("library/<str:shelf>/<int:pk>/", LibraryEntryDetail.as_view(), name="library_entry"),
]
