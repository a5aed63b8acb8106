from http import HTTPStatus
from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, Sentence, View
from psiweb.api.describing import SCENARIO_FILE, operation
from services.scenarios.actions import freeze_version
from services.scenarios.selectors import get_scenario, get_version, visible_versions

LONGEST_MESSAGE = 10_000


class VersionSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    scenario = serializers.IntegerField(source="scenario_id")
    number = serializers.IntegerField()
    name = serializers.CharField()
    parent = serializers.IntegerField(source="parent_id", allow_null=True)  # type: ignore[assignment]
    author = serializers.CharField(allow_null=True)
    message = Sentence()
    created_at = serializers.DateTimeField()


class NewVersionSerializer(Input):
    message = serializers.CharField(allow_blank=True, default="", max_length=LONGEST_MESSAGE)


class Versions(View):
    @operation("list_versions", VersionSerializer(many=True), tags=["versions"])
    def get(self, request: Request, pk: int) -> Response:
        scenario = get_scenario(user=self.user, pk=pk)
        return self.page_of(visible_versions(user=self.user).filter(scenario=scenario), VersionSerializer)

    @operation("freeze_version", VersionSerializer, status=201, takes=NewVersionSerializer, tags=["versions"])
    def post(self, request: Request, pk: int) -> Response:
        scenario = get_scenario(user=self.user, pk=pk)
        version = freeze_version(user=self.user, scenario=scenario, **NewVersionSerializer.read(self.body))
        return Response(VersionSerializer(version).data, status=HTTPStatus.CREATED)


class OneVersion(View):
    @operation("get_version", VersionSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(VersionSerializer(get_version(user=self.user, pk=pk)).data)


class FrozenDocument(View):
    @operation("get_frozen_file", SCENARIO_FILE)
    def get(self, request: Request, pk: int) -> Response:
        return Response(get_version(user=self.user, pk=pk).document)


urlpatterns = [
    path("scenarios/<int:pk>/versions/", Versions.as_view(), name="versions"),
    path("versions/<int:pk>/", OneVersion.as_view(), name="version"),
    path("versions/<int:pk>/document/", FrozenDocument.as_view(), name="version_document"),
]
