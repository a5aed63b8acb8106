"""The one way to turn a timetable into a file for download."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import NamedTuple

from solver.analysis.handouts.public_times import short_connections
from solver.formats.documents import Document
from solver.formats.extract import PAPERS, PDF_PARTS, TABLES, TIMES, ExportOptions, Written, extract
from solver.formats.spreadsheets import templates
from solver.formats.spreadsheets.csv_text import write_csv
from solver.formats.spreadsheets.workbook_writer import workbook_csv, workbook_xlsx
from solver.model.errors import BadInputError
from solver.model.scenario import Scenario
from solver.model.timetable import Train
from solver.text.handouts import SHORT_CONNECTIONS
from solver.text.languages import reading_in
from solver.text.message import phrase

__all__ = [
    "FORMATS",
    "PAPERS",
    "PDF_PARTS",
    "TABLES",
    "TIMES",
    "Export",
    "ExportFormat",
    "ExportOptions",
    "export",
    "export_scenario",
    "template",
]


class ExportFormat(NamedTuple):
    label: str
    media_type: str
    suffix: str
    writer: str
    """The module under `solver.formats` whose `write` makes the file. It is loaded only when asked for."""
    is_for_people: bool = False
    """It comes in the language that is asked for."""


FORMATS = {
    "csv": ExportFormat("CSV", "text/csv; charset=utf-8", ".csv", "spreadsheets.day_table"),
    "xlsx": ExportFormat(
        phrase("Excel workbook"),
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        ".xlsx",
        "spreadsheets.timetable_book",
        is_for_people=True,
    ),
    "gtfs": ExportFormat("GTFS", "application/zip", ".zip", "gtfs.writer"),
    "netzgrafik": ExportFormat("Netzgrafik-Editor", "application/json", ".json", "netzgrafik.writer"),
    "pdf": ExportFormat("PDF", "application/pdf", ".pdf", "pdf.booklet", is_for_people=True),
}


@dataclass(frozen=True)
class Export:
    content: bytes
    media_type: str
    suffix: str
    notes: tuple[str, ...] = ()
    """What the format could not hold, for the user to read."""


def export(
    scenario: Scenario,
    trains: Iterable[Train],
    format: str,
    options: ExportOptions | None = None,
    *,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Export:
    """Raises `BadInputError` for options that cannot be met; a fault's place is then the option's name.

    A PDF and a workbook tell `on_progress` the share that is done. What that raises ends the export.
    """
    if format not in FORMATS:
        raise BadInputError.at(
            "format",
            phrase('there is no format "{format}". Choose from {formats:commas}.', format=format, formats=FORMATS),
        )
    chosen, trains = FORMATS[format], tuple(trains)
    part = replace(extract(scenario, trains, options or ExportOptions()), on_progress=on_progress)
    with reading_in((part.options.language or "en") if chosen.is_for_people else "en"):
        written: Written = import_module(f"solver.formats.{chosen.writer}").write(part)
    short = short_connections(scenario, trains, part.day, part.runs) if part.is_public else []
    # A download tells only its first few notes, so the list of these connections comes last.
    notes = (SHORT_CONNECTIONS(count=len(short)), *written.notes, *short) if short else written.notes
    return Export(written.content, chosen.media_type, chosen.suffix, notes)


def export_scenario(document: Document, format: str) -> Export:
    """A valid scenario document as our own workbook, in `xlsx` or `csv`. Importing that gives the same document."""
    with reading_in("en"):
        return _spreadsheet(format, workbook_xlsx(document) if format == "xlsx" else workbook_csv(document))


def template(kind: str, format: str) -> Export:
    """A small example to overwrite: our `workbook`, or the planners' `table`; in `xlsx` or `csv`."""
    if kind == "workbook":
        return export_scenario(templates.WORKBOOK, format)
    if kind != "table":
        raise BadInputError.at(
            "template", phrase('there is no template "{kind}". Choose workbook or table.', kind=kind)
        )
    with reading_in("en"):
        return _spreadsheet(format, templates.table_xlsx() if format == "xlsx" else write_csv(templates.table_rows()))


def _spreadsheet(format: str, content: bytes) -> Export:
    if format not in ("xlsx", "csv"):
        raise BadInputError.at("format", phrase('a spreadsheet is xlsx or csv, not "{format}".', format=format))
    return Export(content, FORMATS[format].media_type, FORMATS[format].suffix)
