"""Following a download that a worker makes. It begins at the download's own route."""

from http import HTTPStatus
from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Sentence, View
from psiweb.api.describing import operation
from psiweb.downloads import described, file_of
from services.comparisons.replies import discard_study, get_study


class StudySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    state = serializers.CharField()
    progress = serializers.FloatField(help_text="From 0 to 1.")
    error = Sentence()
    file = serializers.CharField(help_text="Where the file is once the state is `finished`, for an hour.")


class OneStudy(View):
    @operation("get_study", StudySerializer, tags=["solves"])
    def get(self, request: Request, pk: int) -> Response:
        """A long download that was asked for with `Prefer: respond-async`."""
        return Response(described(get_study(user=self.user, pk=pk)))

    @operation("discard_study", None, status=204, tags=["solves"])
    def delete(self, request: Request, pk: int) -> Response:
        """Cancels it, or deletes its file."""
        discard_study(get_study(user=self.user, pk=pk))
        return Response(status=HTTPStatus.NO_CONTENT)


class StudyFile(View):
    @operation("download_study", OpenApiTypes.BINARY, tags=["solves"])
    def get(self, request: Request, pk: int) -> HttpResponse:
        """What the download's own route would have answered, refusals too. 409 until it has finished."""
        return file_of(self.user, get_study(user=self.user, pk=pk))


urlpatterns = [
    path("studies/<int:pk>/", OneStudy.as_view(), name="study"),
    path("studies/<int:pk>/file/", StudyFile.as_view(), name="study_file"),
]
