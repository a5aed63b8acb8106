from http import HTTPStatus

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from psiweb.api.scenarios import PrivacySerializer
from psiweb.api.versions import VersionSerializer
from services.scenarios.history import name_version
from services.scenarios.selectors import get_version
from services.solves.history import branch_with_timetable, restore_with_timetable


class VersionNameSerializer(Input):
    name = serializers.CharField(allow_blank=True)


class BranchSerializer(VersionNameSerializer, PrivacySerializer):
    pass


class Name(View):
    @operation("name_version", VersionSerializer, takes=VersionNameSerializer)
    def post(self, request: Request, pk: int) -> Response:
        version = get_version(user=self.user, pk=pk)
        name_version(user=self.user, version=version, **VersionNameSerializer.read(self.body))
        return Response(VersionSerializer(version).data)


class Branch(View):
    @operation("branch_version", VersionSerializer, status=201, takes=BranchSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Starts a scenario of this name from the version, and answers with its first version."""
        version = get_version(user=self.user, pk=pk)
        first = branch_with_timetable(user=self.user, version=version, **BranchSerializer.read(self.body))
        return Response(VersionSerializer(first).data, status=HTTPStatus.CREATED)


class RestoreVersion(View):
    @operation("restore_version", VersionSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Makes the working copy equal to the version, and answers with the version that now holds it."""
        restored = restore_with_timetable(user=self.user, version=get_version(user=self.user, pk=pk))
        return Response(VersionSerializer(restored).data)


urlpatterns = [
    path("versions/<int:pk>/name/", Name.as_view(), name="name_version"),
    path("versions/<int:pk>/branch/", Branch.as_view(), name="branch_version"),
    path("versions/<int:pk>/restore/", RestoreVersion.as_view(), name="restore_version"),
]
