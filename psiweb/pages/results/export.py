"""The export dialog. Its file comes from the API."""

from datetime import timedelta
from zoneinfo import available_timezones

from django.http import HttpResponse
from django.urls import path, reverse
from django.utils import timezone

from psiweb.pages.frame import Frame, scenario_page
from services.errors import NotFoundError
from services.solves.coordinates import with_later_coordinates
from solver.analysis.line_tables import runs_by_line
from solver.formats.exports import PAPERS
from solver.formats.gtfs.writer import unplaced_stations
from solver.model.dated import DatedCalendar
from solver.model.passengers import carries_passengers
from solver.plots.corridor import saved_corridors
from solver.text.languages import LANGUAGES, readers_code
from solver.text.message import phrase, value_phrase

TIMETABLES = {
    "xlsx": phrase("Excel workbook: tables and the 24-hour table"),
    "pdf": phrase("PDF: diagrams, tables and posters"),
    "csv": phrase("CSV: the 24-hour table"),
    "gtfs": phrase("GTFS feed"),
    "netzgrafik": "Netzgrafik-Editor JSON",
    "json": phrase("Timetable file, JSON"),
}
SCENARIOS = {
    "xlsx": phrase("Scenario as an Excel workbook"),
    "csv": phrase("Scenario as CSV"),
    "json": phrase("Scenario file, JSON"),
}


@scenario_page
def dialog(frame: Frame) -> HttpResponse:
    formats = {}
    if frame.shown:
        formats[phrase("The timetable")] = [
            (name, label, reverse("api:timetable", args=[frame.shown.pk, name])) for name, label in TIMETABLES.items()
        ]
    if frame.plans:
        formats[phrase("The working copy")] = [
            (f"scenario-{name}", label, reverse("api:scenario_file", args=[frame.scenario.pk, name]))
            for name, label in SCENARIOS.items()
        ]
    if not (formats and (offer := frame.view.scenario if frame.view else frame.offer)):
        raise NotFoundError(phrase("Nothing is published."))
    if frame.shown and frame.view:
        offer = with_later_coordinates(user=frame.user, solve=frame.shown, view=frame.view).scenario
    start, end = timezone.localdate(), timezone.localdate() + timedelta(days=364)
    if isinstance(offer.calendar, DatedCalendar):
        start, end = offer.calendar.first, offer.calendar.last
    context = {
        "formats": formats,
        "days": [(day, value_phrase(name)) for day, name, _ in offer.calendar.choices],
        "calendar": offer.calendar,
        "lines": list(runs_by_line(offer)),
        "operators": sorted({run.operator for run in offer.runs.values() if run.operator}),
        "corridors": saved_corridors(offer),
        "stations": sorted(offer.nodes.values(), key=lambda node: node.name.casefold()),
        "papers": PAPERS,
        "file_languages": LANGUAGES,
        "file_language": readers_code(),
        "unplaced": unplaced_stations(offer, offer.runs.values()),
        "has_web_addresses": all(run.agency_url for run in offer.runs.values() if carries_passengers(run)),
        "zone": offer.timezone,
        "zones": sorted(available_timezones()),
        "start": start,
        "end": end,
    }
    return frame.render("scenarios/export.html", context)


urlpatterns = [path("scenarios/<int:pk>/export/", dialog, name="export")]
