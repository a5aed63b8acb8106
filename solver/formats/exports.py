"""The one way to turn a timetable into a file for download."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import NamedTuple

from solver.errors import BadInputError
from solver.formats.extract import PAPERS, ExportOptions, Written, extract
from solver.scenario import Scenario
from solver.timetable import Train

__all__ = ["FORMATS", "PAPERS", "Export", "ExportFormat", "ExportOptions", "export"]


class ExportFormat(NamedTuple):
    label: str
    media_type: str
    suffix: str
    writer: str
    """The module under `solver.formats` whose `write` makes the file. It is loaded only when asked for."""


FORMATS = {
    "csv": ExportFormat("CSV", "text/csv; charset=utf-8", ".csv", "spreadsheets.day_table"),
    "xlsx": ExportFormat(
        "Excel workbook",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        ".xlsx",
        "spreadsheets.timetable_book",
    ),
    "gtfs": ExportFormat("GTFS", "application/zip", ".zip", "gtfs.writer"),
    "netzgrafik": ExportFormat("Netzgrafik-Editor", "application/json", ".json", "netzgrafik.writer"),
    "pdf": ExportFormat("PDF", "application/pdf", ".pdf", "pdf.booklet"),
}


@dataclass(frozen=True)
class Export:
    content: bytes
    media_type: str
    suffix: str
    notes: tuple[str, ...] = ()
    """What the format could not hold, for the user to read."""


def export(scenario: Scenario, trains: Iterable[Train], format: str, options: ExportOptions | None = None) -> Export:
    """Raises `BadInputError` for options that cannot be met; a fault's place is then the option's name."""
    if format not in FORMATS:
        raise BadInputError.at("format", f'there is no format "{format}". Choose from {", ".join(FORMATS)}.')
    chosen = FORMATS[format]
    part = extract(scenario, trains, options or ExportOptions())
    written: Written = import_module(f"solver.formats.{chosen.writer}").write(part)
    return Export(written.content, chosen.media_type, chosen.suffix, written.notes)
