from dataclasses import asdict
from http import HTTPStatus
from typing import Any

from django.contrib.auth.models import User
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, Sentence, View
from psiweb.api.describing import SCENARIO_FILE, operation
from psiweb.api.errors import FaultSerializer
from psiweb.api.scenarios import PrivacySerializer, ScenarioSerializer, revised
from services.errors import WrongStateError
from services.imports.actions import choose, discard_import, save_import, start_import
from services.imports.checking import check_timetable
from services.imports.models import Import
from services.imports.selectors import get_import, visible_imports
from services.networks.selectors import get_network
from services.scenarios.parsing import parsed
from services.solves.selectors import get_solve
from services.teams.rules import EDIT_PLANS, require
from services.teams.selectors import get_team
from solver.formats.archive import UPLOAD_BYTES
from solver.formats.documents import refuse_oversized
from solver.formats.gtfs.catalogue import MODES
from solver.formats.perimeter import PERIMETER_LISTS
from solver.formats.reading import Clock, ImportOptions, Night, RepeatedTrains, TableLayout
from solver.model.errors import BadInputError

TAGS = ["imports"]
LISTS = ("modes", "agencies", "lines", "roles", "meanings", *PERIMETER_LISTS, "matches")


def _texts(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), default=list, max_length=1000, help_text=help_text)


def _choice(user: User, given: dict[str, Any]) -> dict[str, Any]:
    """The arguments that `start_import` and `choose` share."""
    network = given.pop("network")
    return {"options": ImportOptions(**given), "network": network and get_network(user=user, pk=network)}


class ImportOptionsSerializer(Input):
    date = serializers.DateField(allow_null=True, default=None, help_text="For GTFS; by default a usual Wednesday.")
    first_date = serializers.DateField(allow_null=True, default=None, help_text="For GTFS: every train from then on.")
    last_date = serializers.DateField(allow_null=True, default=None, help_text="For GTFS: every train until then.")
    all_dates = serializers.BooleanField(default=False, help_text="For GTFS: without any date, the feed's year.")
    platforms = serializers.BooleanField(default=False, help_text="For GTFS: keep its platforms.")
    symmetry = serializers.BooleanField(default=False, help_text="For a Netzgrafik: keep its symmetry.")
    intervals_in_names = serializers.BooleanField(default=False, help_text="Name runs “… every 60 from 05:31”.")
    modes = serializers.ListField(child=serializers.ChoiceField(MODES), default=list, max_length=len(MODES))
    agencies = serializers.ListField(child=serializers.CharField(), default=list, max_length=1000)
    lines = serializers.ListField(child=serializers.CharField(), default=list, max_length=1000)
    window = serializers.FloatField(default=ImportOptions.window, min_value=0, help_text="Minutes either way.")
    wanted = serializers.BooleanField(default=False, help_text="Make the file's own times the wanted times.")
    layout = serializers.ChoiceField(list(TableLayout), default="", allow_blank=True, help_text="For a table.")
    clock = serializers.ChoiceField(list(Clock), default="", allow_blank=True, help_text="For a table.")
    night = serializers.ChoiceField(list(Night), default="", allow_blank=True, help_text="For a table.")
    pattern = serializers.ChoiceField(list(RepeatedTrains), default="", allow_blank=True, help_text="For a table.")
    roles = _texts("For a table; each such as `B=km`.")
    meanings = _texts("For a table; each such as `a=Mon-Fri`.")
    border = _texts("The stations at which the study ends. What lies between and inside them is kept.")
    include = _texts("Further stations to keep.")
    exclude = _texts("Stations to leave out.")
    network = serializers.IntegerField(
        allow_null=True, default=None, min_value=1, help_text="The library's network on which to lay the trains."
    )
    matches = _texts("With `network`; each such as `Zug SBB=Zug`, or `Zug SBB=` for no station.")


class UploadSerializer(ImportOptionsSerializer):
    name = serializers.CharField(default="file", help_text="The file's name, for messages.")


class NoteSerializer(serializers.Serializer[Any]):
    action = serializers.CharField()
    message = Sentence()
    subjects = serializers.ListField(child=Sentence())


class ListedImportSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    state = serializers.CharField()
    step = serializers.CharField()
    progress = serializers.FloatField(help_text="From 0 to 1.")
    error = Sentence()
    revision = serializers.IntegerField()
    kind = serializers.CharField()
    scenario = serializers.IntegerField(source="scenario_id", allow_null=True, help_text="Once it is saved.")


class ImportSerializer(ListedImportSerializer):
    options = serializers.JSONField()
    choices = serializers.JSONField(allow_null=True, help_text="A feed's `dates`, `modes`, `agencies` and `lines`.")
    tables = serializers.JSONField(allow_null=True, help_text="Each table's first cells, and their roles.")
    questions = serializers.JSONField(
        allow_null=True, help_text="Each is settled by giving its `option` the `value` of one of its `answers`."
    )
    network = serializers.IntegerField(source="network_id", allow_null=True)
    matches = serializers.JSONField(
        allow_null=True, help_text="Each `station` of the file, the network's `node` for it, and `by` what it matched."
    )
    date = serializers.DateField(allow_null=True)
    faults = FaultSerializer(many=True)
    figures = serializers.SerializerMethodField()
    report = NoteSerializer(many=True)

    def get_figures(self, job: Import) -> dict[str, int] | None:
        if job.document is None:
            return None
        offer = parsed(job.document)
        lists = {"nodes": offer.nodes, "sections": offer.sections, "runs": offer.runs, "links": offer.links}
        return {key: len(each) for key, each in lists.items()} | {"trains": offer.train_count}


class SaveImportSerializer(PrivacySerializer):
    name = serializers.CharField(default="", allow_blank=True)
    revision = serializers.IntegerField(required=False, help_text="Refuse with 412 unless the import is still at it.")


class ViolationSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    message = Sentence()
    trains = serializers.JSONField(help_text="Each `[run, repetition]`.")
    node = serializers.CharField(allow_null=True)
    section = serializers.CharField(allow_null=True)


class FindingsSerializer(serializers.Serializer[Any]):
    violations = ViolationSerializer(many=True)
    without_times = serializers.ListField(child=serializers.CharField(), help_text="Runs added or rerouted since.")


class Imports(View):
    @operation("list_imports", ListedImportSerializer(many=True), tags=TAGS)
    def get(self, request: Request, slug: str) -> Response:
        team = get_team(user=self.user, slug=slug)
        return self.page_of(visible_imports(user=self.user).filter(team=team), ListedImportSerializer)

    @operation(
        "start_import",
        ImportSerializer,
        status=202,
        takes={"application/octet-stream": OpenApiTypes.BINARY},
        parameters=[UploadSerializer],
        tags=TAGS,
    )
    def post(self, request: Request, slug: str) -> Response:
        """The body is the file itself. A worker reads it; nothing is saved until you say so."""
        team = get_team(user=self.user, slug=slug)
        require(self.user, EDIT_PLANS, team)  # Before a large body is read.
        given = UploadSerializer.read(request.GET.dict() | {key: request.GET.getlist(key) for key in LISTS})
        name = given.pop("name")
        if request.content_type.startswith("multipart/"):
            raise BadInputError.at("request body", "send the file itself as the body, not as a field of a form")
        refuse_oversized(int(request.headers.get("Content-Length") or 0), name, UPLOAD_BYTES)
        content = request.read(UPLOAD_BYTES + 1)
        job = start_import(user=self.user, team=team, name=name, content=content, **_choice(self.user, given))
        return Response(ImportSerializer(job).data, status=HTTPStatus.ACCEPTED)


class OneImport(View):
    @operation("get_import", ImportSerializer, tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        return Response(ImportSerializer(get_import(user=self.user, pk=pk)).data)

    @operation("discard_import", None, status=204, tags=TAGS)
    def delete(self, request: Request, pk: int) -> Response:
        discard_import(user=self.user, job=get_import(user=self.user, pk=pk))
        return Response(status=HTTPStatus.NO_CONTENT)


class ImportOptionsDetail(View):
    @operation("choose_import_options", ImportSerializer, status=202, takes=ImportOptionsSerializer, tags=TAGS)
    def put(self, request: Request, pk: int) -> Response:
        """The file is read again."""
        job = get_import(user=self.user, pk=pk)
        job = choose(user=self.user, job=job, **_choice(self.user, ImportOptionsSerializer.read(self.body)))
        return Response(ImportSerializer(job).data, status=HTTPStatus.ACCEPTED)


class Preview(View):
    @operation("preview_import", SCENARIO_FILE, tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        if (document := get_import(user=self.user, pk=pk).document) is None:
            raise WrongStateError("There is a preview only after the file is read, and until it is saved.")
        return Response(document)


class Save(View):
    @operation("save_import", ScenarioSerializer, status=201, takes=SaveImportSerializer, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """The file's own times become the new scenario's first result."""
        job = get_import(user=self.user, pk=pk)
        return revised(save_import(user=self.user, job=job, **SaveImportSerializer.read(self.body)), HTTPStatus.CREATED)


class Check(View):
    @operation("check_timetable", FindingsSerializer, tags=["solves"])
    def get(self, request: Request, pk: int) -> Response:
        """The rules of the working copy that this timetable breaks."""
        findings = check_timetable(user=self.user, solve=get_solve(user=self.user, pk=pk))
        return Response(FindingsSerializer(asdict(findings)).data)


urlpatterns = [
    path("teams/<slug:slug>/imports/", Imports.as_view(), name="imports"),
    path("imports/<int:pk>/", OneImport.as_view(), name="import"),
    path("imports/<int:pk>/options/", ImportOptionsDetail.as_view(), name="import_options"),
    path("imports/<int:pk>/document/", Preview.as_view(), name="import_document"),
    path("imports/<int:pk>/save/", Save.as_view(), name="save_import"),
    path("solves/<int:pk>/check/", Check.as_view(), name="check"),
]
