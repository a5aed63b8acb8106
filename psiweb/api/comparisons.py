from typing import Any

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from services.comparisons.sides import asked_differences, solve_side, version_side
from solver.analysis.comparison import Filter, compare
from solver.model.clock import LAST_S, to_seconds
from solver.reports.documents import comparison_document, differences_document


class FilterSerializer(Input):
    day = serializers.CharField(required=False, help_text="`mon` … `sun`, or a date of either calendar.")
    line = serializers.CharField(required=False, trim_whitespace=False)
    operator = serializers.CharField(required=False, trim_whitespace=False)
    moved_over = serializers.DecimalField(
        None, None, min_value=0, max_value=LAST_S // 60, required=False, help_text="Minutes."
    )


class VersionComparison(View):
    @operation("compare_versions", OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int, other: int) -> Response:
        """What the other version asks differently. They may belong to two scenarios."""
        before, after = (version_side(user=self.user, pk=version) for version in (pk, other))
        return Response(differences_document(asked_differences(before, after)))


class SolveComparison(View):
    @operation("compare_solves", OpenApiTypes.OBJECT, parameters=[FilterSerializer])
    def get(self, request: Request, pk: int, other: int) -> Response:
        """The trains that the other timetable adds, removes and moves. 409 while either solve has none."""
        before, after = (solve_side(user=self.user, pk=solve) for solve in (pk, other))
        given: dict[str, Any] = FilterSerializer.read({key: value for key, value in request.GET.items() if value})
        only = Filter(moved_over_s=to_seconds(given.pop("moved_over", 0)), **given)
        objective = {"before": before.objective, "after": after.objective}
        return Response(comparison_document(compare(before.plan, after.plan, only)) | {"objective": objective})


urlpatterns = [
    path("versions/<int:pk>/compare/<int:other>/", VersionComparison.as_view(), name="compare_versions"),
    path("solves/<int:pk>/compare/<int:other>/", SolveComparison.as_view(), name="compare_solves"),
]
