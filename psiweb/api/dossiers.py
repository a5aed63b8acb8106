from http import HTTPStatus
from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, LanguageSerializer, Sentence, View
from psiweb.api.describing import operation
from psiweb.api.timetables import attachment
from psiweb.downloads import asked_language
from services.dossiers.actions import make_dossier, save_dossier, stop_making
from services.dossiers.outline import MOST_CORRIDORS, MOST_HUBS, MOST_VARIANTS, Outline
from services.dossiers.selectors import dossier_of, file_of, finished_edition, is_up_to_date, outline_of
from services.errors import NotFoundError, WrongStateError
from services.jobs.models import State
from services.scenarios.models import Scenario
from services.scenarios.selectors import get_scenario
from solver.formats.exports import FORMATS, Export
from solver.text.languages import LANGUAGES
from solver.text.message import phrase


def _text(help_text: str) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, help_text=help_text)


class VariantSerializer(Input):
    solve = serializers.IntegerField(help_text="Any of the team’s that has ended with a timetable.")
    name = serializers.CharField()
    text = _text("What it is about.")


class OutlineSerializer(Input):
    revision = serializers.IntegerField(help_text="The one that you read; 0 until the dossier is first saved.")
    title = serializers.CharField()
    author = _text("Who publishes it.")
    summary = _text("For the first page.")
    conclusion = _text("A chapter of its own.")
    assumptions = _text("Beside those that psiweb states.")
    today = VariantSerializer(required=False, allow_null=True)
    variants = serializers.ListField(child=VariantSerializer(), required=False, max_length=MOST_VARIANTS)
    language = serializers.ChoiceField(list(LANGUAGES), required=False, help_text="Of psiweb’s own words in it.")
    day = _text("A weekday or a date; by default a working day.")
    hour = serializers.IntegerField(required=False, help_text="That of the drawings; 7 by default.")
    corridors = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField(trim_whitespace=False), min_length=2, max_length=1000),
        required=False,
        max_length=MOST_CORRIDORS,
        help_text="Each by the stations that it leads through.",
    )
    hubs = serializers.ListField(
        child=serializers.CharField(trim_whitespace=False), required=False, max_length=MOST_HUBS
    )


class EditionSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(State.choices, allow_null=True, help_text="Null until the files are asked for.")
    progress = serializers.FloatField(help_text="From 0 to 1.")
    error = Sentence(allow_blank=True)
    has_files = serializers.BooleanField()
    is_up_to_date = serializers.BooleanField(help_text="Whether the files have today’s outline, demand and rates.")


class DossierView(View):
    def scenario(self, pk: int) -> Scenario:
        return get_scenario(user=self.user, pk=pk)

    def outline(self, scenario: Scenario) -> Response:
        dossier = dossier_of(user=self.user, scenario=scenario)
        outline = outline_of(user=self.user, scenario=scenario)
        return Response({"revision": dossier.revision if dossier else 0, **outline.stored()})

    def edition(self, scenario: Scenario, status: HTTPStatus = HTTPStatus.OK) -> Response:
        dossier = dossier_of(user=self.user, scenario=scenario)
        latest, finished = (dossier.editions.first(), finished_edition(dossier)) if dossier else (None, None)
        facts = {
            "state": latest.state if latest else None,
            "progress": latest.progress if latest else 0,
            "error": latest.error if latest else "",
            "has_files": finished is not None,
            "is_up_to_date": bool(finished and is_up_to_date(user=self.user, edition=finished)),
        }
        return Response(EditionSerializer(facts).data, status=status)


class OneDossier(DossierView):
    @operation("get_dossier", OutlineSerializer, tags=["dossiers"])
    def get(self, request: Request, pk: int) -> Response:
        """What was chosen and written for it; before that, a suggestion."""
        return self.outline(self.scenario(pk))

    @operation("save_dossier", OutlineSerializer, takes=OutlineSerializer, tags=["dossiers"])
    def put(self, request: Request, pk: int) -> Response:
        """412 if a colleague has changed it since `revision`."""
        scenario, given = self.scenario(pk), OutlineSerializer.read(self.body)
        revision = given.pop("revision")
        save_dossier(user=self.user, scenario=scenario, outline=Outline.of(given), revision=revision)
        return self.outline(scenario)


class LatestEdition(DossierView):
    @operation("get_dossier_edition", EditionSerializer, tags=["dossiers"])
    def get(self, request: Request, pk: int) -> Response:
        return self.edition(self.scenario(pk))

    @operation("make_dossier", EditionSerializer, status=202, tags=["dossiers"])
    def post(self, request: Request, pk: int) -> Response:
        """Has a worker make the files. 409 without today’s timetable and a variant."""
        make_dossier(user=self.user, scenario=(scenario := self.scenario(pk)))
        return self.edition(scenario, HTTPStatus.ACCEPTED)


class StopMaking(DossierView):
    @operation("stop_making_dossier", EditionSerializer, tags=["dossiers"])
    def post(self, request: Request, pk: int) -> Response:
        stop_making(user=self.user, scenario=(scenario := self.scenario(pk)))
        return self.edition(scenario)


class DossierFile(DossierView):
    @operation("download_dossier", OpenApiTypes.BINARY, parameters=[LanguageSerializer], tags=["dossiers"])
    def get(self, request: Request, pk: int, kind: str) -> HttpResponse:
        """The `pdf` or `xlsx` that was made last. It has its outline’s `language`: 409 if you ask for another."""
        if kind not in ("pdf", "xlsx"):
            raise NotFoundError(phrase("A dossier comes as pdf or xlsx."))
        scenario = self.scenario(pk)
        title, content = file_of(user=self.user, scenario=scenario, format=kind)
        if request.GET.get("language"):
            dossier = dossier_of(user=self.user, scenario=scenario)
            edition = finished_edition(dossier) if dossier else None
            if edition and Outline.of(edition.outline).language != asked_language(request):
                raise WrongStateError(
                    phrase("The files are in another language. Change the dossier’s language, and make them again.")
                )
        return attachment(Export(content, FORMATS[kind].media_type, FORMATS[kind].suffix), title)


urlpatterns = [
    path("scenarios/<int:pk>/dossier/", OneDossier.as_view(), name="dossier"),
    path("scenarios/<int:pk>/dossier/edition/", LatestEdition.as_view(), name="dossier_edition"),
    path("scenarios/<int:pk>/dossier/edition/stop/", StopMaking.as_view(), name="stop_dossier"),
    path("scenarios/<int:pk>/dossier/files/<slug:kind>/", DossierFile.as_view(), name="dossier_file"),
]
