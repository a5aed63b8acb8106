"""Scenarios as files to download, and the spreadsheets to begin from."""

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from psiweb.api.base import View
from psiweb.api.describing import operation
from psiweb.api.timetables import attachment
from psiweb.downloads import by_worker
from services.errors import NotFoundError
from services.scenarios.models import Scenario
from services.scenarios.selectors import get_version, working_copy
from solver.formats.documents import Document, encode_json
from solver.formats.exports import Export, export_scenario, template

SPREADSHEETS = ("xlsx", "csv")
FORMS = ("json", *SPREADSHEETS)
TEMPLATES = ("table", "workbook")
MOST_STOPS_AT_ONCE = 5_000
FORM = OpenApiParameter("form", str, "path", enum=FORMS)


def scenario_file(document: Document, form: str, name: str) -> HttpResponse:
    if form not in FORMS:
        raise NotFoundError(f"There is no such format. Choose from {', '.join(FORMS)}.")
    if form == "json":
        return attachment(Export(encode_json(document), "application/json", ".json"), name)
    return attachment(export_scenario(document, form), name)


def _by_worker_if_long(request: Request, scenario: Scenario, document: Document, form: str) -> HttpResponse | None:
    is_long = form in SPREADSHEETS and sum(len(run["stops"]) for run in document["runs"]) > MOST_STOPS_AT_ONCE
    return by_worker(request, scenario) if is_long else None


class WorkingCopyFile(View):
    @operation("download_scenario", OpenApiTypes.BINARY, parameters=[FORM])
    def get(self, request: Request, pk: int, form: str) -> HttpResponse:
        """The working copy as a scenario file or as our workbook. Importing either gives the same scenario."""
        scenario = working_copy(user=self.user, pk=pk)
        answer = _by_worker_if_long(request, scenario, scenario.document, form)
        return answer or scenario_file(scenario.document, form, scenario.name)


class VersionFile(View):
    @operation("download_version", OpenApiTypes.BINARY, parameters=[FORM])
    def get(self, request: Request, pk: int, form: str) -> HttpResponse:
        version = get_version(user=self.user, pk=pk)
        name = f"{version.scenario.name[:60]} version {version.number}"
        answer = _by_worker_if_long(request, version.scenario, version.document, form)
        return answer or scenario_file(version.document, form, name)


class TemplateFile(View):
    @operation(
        "download_template",
        OpenApiTypes.BINARY,
        parameters=[
            OpenApiParameter("layout", str, "path", enum=TEMPLATES),
            OpenApiParameter("form", str, "path", enum=SPREADSHEETS),
        ],
        tags=["imports"],
    )
    def get(self, request: Request, layout: str, form: str) -> HttpResponse:
        """A small example to overwrite and import."""
        if layout not in TEMPLATES or form not in SPREADSHEETS:
            raise NotFoundError("There is no such template. Choose table or workbook, as xlsx or csv.")
        return attachment(template(layout, form), f"{layout} template")


urlpatterns = [
    path("scenarios/<int:pk>/file/<str:form>/", WorkingCopyFile.as_view(), name="scenario_file"),
    path("versions/<int:pk>/file/<str:form>/", VersionFile.as_view(), name="version_file"),
    path("templates/<str:layout>/<str:form>/", TemplateFile.as_view(), name="template"),
]
