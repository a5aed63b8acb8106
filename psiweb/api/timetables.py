import json
from dataclasses import replace
from textwrap import shorten
from typing import Any

from django.http import HttpResponse
from django.urls import path
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import LanguageSerializer, View
from psiweb.api.describing import operation
from psiweb.downloads import by_worker, is_long
from psiweb.in_worker import progress_of
from services.errors import NotFoundError
from services.solves.coordinates import with_later_coordinates
from services.solves.selectors import TimetableView, get_solve, timetable_view
from solver.formats.documents import encode_json
from solver.formats.exports import FORMATS, PAPERS, PDF_PARTS, TABLES, TIMES, Export, ExportOptions, export
from solver.formats.extract import extract
from solver.formats.pdf.page_count import estimated_pages
from solver.formats.timetable import timetable_document
from solver.model.timetable import Timetable
from solver.text.languages import readers_code
from solver.text.message import joined, phrase, said

DOWNLOADS = ("json", *FORMATS)
MOST_NOTES, LONGEST_NOTE = 3, 150  # Proxies refuse long headers.
MOST_WAYPOINTS = 100


class ExportSerializer(LanguageSerializer):
    day = serializers.CharField(required=False, help_text="`mon` … `sun`, or a date of the calendar.")
    times = serializers.ChoiceField(TIMES, required=False, help_text="`public` rounds to whole minutes.")
    line = serializers.CharField(required=False, trim_whitespace=False)
    operator = serializers.CharField(required=False, trim_whitespace=False)
    station = serializers.CharField(required=False, trim_whitespace=False, help_text="A node's id.")
    via = serializers.ListField(
        child=serializers.CharField(trim_whitespace=False),
        required=False,
        max_length=MOST_WAYPOINTS,
        help_text="Two or more nodes' ids: only the corridor through them.",
    )
    corridor = serializers.CharField(
        required=False, trim_whitespace=False, help_text="In place of `via`: a saved corridor's name, or a run's id."
    )
    tables = serializers.ChoiceField(TABLES, required=False, help_text="For PDF and xlsx.")
    start_date = serializers.DateField(required=False, help_text="For GTFS.")
    end_date = serializers.DateField(required=False, help_text="For GTFS.")
    agency_url = serializers.CharField(required=False, help_text="For GTFS.")
    timezone = serializers.CharField(required=False, help_text="For GTFS.")
    blocks = serializers.BooleanField(required=False, help_text="For GTFS: each vehicle's trips get a `block_id`.")
    paper = serializers.ChoiceField(list(PAPERS), required=False, help_text="For PDF.")
    part = serializers.ChoiceField(PDF_PARTS, required=False, help_text="For PDF: only this part.")
    regular = serializers.BooleanField(required=False, help_text="For Netzgrafik: only the regular pattern.")


class Download(View):
    @operation(
        "download_timetable",
        OpenApiTypes.BINARY,
        parameters=[OpenApiParameter("form", str, "path", enum=DOWNLOADS), ExportSerializer],
    )
    def get(self, request: Request, pk: int, form: str) -> HttpResponse:
        """The best timetable so far, whole or in part. 409 while there is none."""
        solve = get_solve(user=self.user, pk=pk)
        origin = phrase("{version} · result {number}", version=solve.version.caption, number=solve.pk)
        view = timetable_view(user=self.user, solve=solve)
        is_made = form in DOWNLOADS and view.solution is not None
        if is_made and is_long(form, view.scenario) and (answer := by_worker(request, solve.version.scenario, solve)):
            return answer
        if form == "gtfs":
            view = with_later_coordinates(user=self.user, solve=solve, view=view)
        if view.lacks_agreed_path:
            origin = phrase("{origin} · lacks an agreed path", origin=origin)
        return download(request, view, form, origin)


class PageCountSerializer(serializers.Serializer[Any]):
    pages = serializers.IntegerField(help_text="An estimate.")


class PageCount(View):
    @operation("count_pages", PageCountSerializer, parameters=[ExportSerializer])
    def get(self, request: Request, pk: int) -> Response:
        """About how many pages the PDF with these choices would have, without making it."""
        view = timetable_view(user=self.user, solve=get_solve(user=self.user, pk=pk))
        options = _options(request, view, "")
        return Response({"pages": estimated_pages(view.scenario, view.require_solution(), options)})


def download(request: Request, view: TimetableView, form: str, origin: str) -> HttpResponse:
    if form not in DOWNLOADS:
        raise NotFoundError(f"There is no such format. Choose from {', '.join(DOWNLOADS)}.")
    caption, dropped = [view.scenario.name, origin], [run.id for run in view.dropped]
    if dropped:  # The file may be passed on without what its download said.
        caption.append(phrase("{count} run gave way", "{count} runs gave way", count=len(dropped)))
    options = _options(request, view, joined(" · ", caption))
    view.require_solution()
    trains = view.timetable.trains or ()
    if form == "json":
        file = _as_json(view, options)
    else:
        file = export(view.scenario, trains, form, options, on_progress=progress_of(request))
    if dropped:
        lacking = phrase("These runs gave way, and are not in it: {runs:commas}.", runs=dropped)
        file = replace(file, notes=(lacking, *file.notes))
    return attachment(file, f"{view.scenario.name[:60]} {origin} {options.day or ''}")


def _options(request: Request, view: TimetableView, caption: str) -> ExportOptions:
    # The command's flags are spelt with dashes, and a form sends its empty fields too.
    query: dict[str, object] = {key.replace("-", "_"): value for key, value in request.GET.items() if value}
    given = ExportSerializer.read(query | {"via": list(filter(None, request.GET.getlist("via")))})
    parts = (given.pop("part"),) if "part" in given else ()
    given["via"] = tuple(given["via"])
    given.setdefault("language", readers_code())
    return ExportOptions(caption=caption, parts=parts, anonymous=view.anonymous, **given)


def attachment(file: Export, name: str) -> HttpResponse:
    response = HttpResponse(file.content, content_type=file.media_type)
    name = (slugify(name[:120], allow_unicode=True) or "psiweb") + file.suffix
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    if file.notes:
        response["Psiweb-Notes"] = json.dumps(
            [shorten(said(note), LONGEST_NOTE, placeholder=" …") for note in file.notes[:MOST_NOTES]]
        )
    return response


def _as_json(view: TimetableView, options: ExportOptions) -> Export:
    """Status, objective and bound speak of all trains, so a part goes without them, as do rounded times."""
    whole = view.timetable
    trains = extract(view.scenario, whole.trains or (), options).trains
    is_whole = trains == (whole.trains or ())
    timetable = (
        replace(whole, trains=trains)
        if is_whole
        else Timetable(trains=trains, dropped=whole.dropped, notes=whole.notes)
    )
    return Export(encode_json(timetable_document(timetable)), "application/json", ".json")


urlpatterns = [
    path("solves/<int:pk>/timetable/<str:form>/", Download.as_view(), name="timetable"),
    path("solves/<int:pk>/timetable/pdf/pages/", PageCount.as_view(), name="page_count"),
]
