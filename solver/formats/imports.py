"""The one way to turn a user's file into a scenario. The format is told by content, never by name."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from solver.check import check
from solver.formats.archive import UPLOAD_BYTES, Archive
from solver.formats.documents import Document, decode_json, decode_text, read_bytes, refuse_oversized
from solver.formats.gtfs import reader as gtfs
from solver.formats.gtfs.catalogue import MODES
from solver.formats.gtfs.feed import Feed, is_feed
from solver.formats.inference.given_platforms import on_given_platforms
from solver.formats.inference.platforms import settle_platforms
from solver.formats.netzgrafik import reader as netzgrafik
from solver.formats.perimeter import choose_perimeter, cut_to
from solver.formats.reading import (
    TABLE_CHOICES,
    TABLE_FLAGS,
    Action,
    Choice,
    FileKind,
    ImportJob,
    ImportOptions,
    Note,
    Progress,
    Question,
    Reading,
    StationMatch,
    Survey,
)
from solver.formats.scenario import parse_scenario
from solver.formats.spreadsheets import grid, workbook_reader
from solver.formats.spreadsheets.tables import reader as table_reader
from solver.model import limits
from solver.model.errors import BadInputError, SolverError
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.model.timetable import Train
from solver.text.message import phrase

__all__ = [
    "MODES",
    "UPLOAD_BYTES",
    "Action",
    "Choice",
    "FileKind",
    "ImportOptions",
    "Imported",
    "Note",
    "Question",
    "StationMatch",
    "Survey",
    "import_file",
    "survey",
]

_LARGEST_WINDOW = 720
_OF_A_FEED = ("date", "first_date", "last_date", "modes", "agencies", "lines")
_OTHER_FILES = {
    b"%PDF": phrase("a PDF, from which no times can be read"),
    b"\xd0\xcf\x11\xe0": phrase("an old Excel file (.xls), or one with a password; save it as plain xlsx"),
    b"\x1f\x8b": phrase("packed with gzip; unpack it, or make it a zip"),
    b"7z\xbc\xaf": phrase("packed with 7-Zip; unpack it, or make it a zip"),
    b"Rar!": phrase("packed with RAR; unpack it, or make it a zip"),
    b"\x89PNG": phrase("a picture"),
    b"\xff\xd8\xff": phrase("a picture"),
}
_WHAT_WE_READ = phrase("GTFS, Netzgrafik JSON, a scenario file, xlsx and CSV")


@dataclass(frozen=True, kw_only=True)
class Imported:
    kind: FileKind
    document: Document
    scenario: Scenario
    trains: tuple[Train, ...] | None
    """The file's own times. A scenario file and our workbook have none.

    They keep every rule of an inferred network. On a given one, the report lists the rules that they break.
    """
    report: tuple[Note, ...]
    date: datetime.date | None = None
    """The date that was taken from a GTFS feed, if it was one alone."""


class _Opened(NamedTuple):
    kind: FileKind
    read: Callable[[ImportJob], Reading]
    survey: Callable[[ImportJob], Survey] | None = None


def survey(file: bytes | Path, options: ImportOptions | None = None, *, name: str = "") -> Survey:
    """The file's kind and what there is to choose from, without reading a feed's stop times."""
    job = ImportJob(_source(file, name), options or ImportOptions())
    _check_table_choices(job.options)
    opened = _open(file, job.source)
    return opened.survey(job) if opened.survey else Survey(kind=opened.kind)


def import_file(
    file: bytes | Path,
    options: ImportOptions | None = None,
    *,
    name: str = "",
    progress: Progress | None = None,
    network: Document | None = None,
    on_matches: Callable[[Sequence[StationMatch]], object] = lambda _matches: None,
    before_cut: Callable[[Document], object] = lambda _document: None,
) -> Imported:
    """Read a file's bytes, or a file or folder on disk. `name` stands in messages, and names a nameless scenario.

    With `network`, a scenario document, the trains of a feed or a table are laid on its network. `on_matches` is then
    told how the stations were matched, and `before_cut` gets the document from which a perimeter is chosen. Both are
    called even if the import fails later, so that the user can mend their choice.

    Raises `BadInputError`; where an option is at fault, the place is its name.
    """
    progress = progress or (lambda _share, _step: None)
    job = ImportJob(_source(file, name), options or ImportOptions(), progress, network=network, on_matches=on_matches)
    if not 0 <= job.options.window <= _LARGEST_WINDOW:
        raise BadInputError.at(
            "window",
            phrase("must be from 0 to {limit} minutes, not {window}", limit=_LARGEST_WINDOW, window=job.options.window),
        )
    _check_table_choices(job.options)
    job.progress(0, phrase("Opening the file"))
    opened = _open(file, job.source)
    if network is not None and opened.kind not in (FileKind.GTFS, FileKind.TABLE):
        raise BadInputError.at(
            "network", phrase("only the trains of a GTFS feed or of a table can be laid on a network")
        )
    if network is None and job.options.matches:
        raise BadInputError.at("matches", phrase("there is no network to match the stations to"))
    reading = opened.read(job)
    if opened.kind != FileKind.TABLE and any(getattr(job.options, name) for name in TABLE_FLAGS):
        job.report.left_out(phrase("The choices of how to read a table, since this file is none"))
    if opened.kind != FileKind.GTFS and any(getattr(job.options, name) for name in _OF_A_FEED):
        job.report.left_out(phrase("The choice of date, modes, agencies and lines, which is for GTFS feeds only"))
    job.progress(0.85, phrase("Checking the result"))
    scenario = parse_scenario(reading.document)
    before_cut(reading.document)
    if job.options.border or job.options.include or job.options.exclude:
        reading = _within_perimeter(reading, scenario, job)
        scenario = parse_scenario(reading.document)
    if network is not None or job.options.border:
        job.report.recount(len(run.repetitions) for run in scenario.runs.values())
    if reading.times is not None and any(node.platforms for node in scenario.nodes.values()):
        reading, scenario = _on_platforms(reading, scenario, job)
    trains = None if reading.times is None else roll_out(scenario, reading.times)
    if trains and (violations := check(scenario, trains).violations):
        if network is None:
            raise SolverError(f"the imported times break a rule of the inferred network: {violations[0]}")
        by_time = sorted(violations, key=lambda violation: violation.time_s or 0)
        job.report.clash(
            phrase("Rules of the network that the published times break"), *(violation.message for violation in by_time)
        )
    job.progress(1, phrase("Done"))
    return Imported(
        kind=opened.kind,
        document=reading.document,
        scenario=scenario,
        trains=trains,
        report=job.report.notes(),
        date=reading.date,
    )


def _on_platforms(reading: Reading, scenario: Scenario, job: ImportJob) -> tuple[Reading, Scenario]:
    """An inferred station gets the tracks that its trains need, but a given one stays as it is."""
    if job.network is None:
        reading = settle_platforms(reading, scenario, job.report)
        return reading, parse_scenario(reading.document)
    return reading._replace(times=on_given_platforms(scenario, reading.times or {}, job.report)), scenario


def _within_perimeter(reading: Reading, scenario: Scenario, job: ImportJob) -> Reading:
    perimeter = choose_perimeter(scenario, job.options.border, job.options.include, job.options.exclude)
    cut = cut_to(reading.document, scenario, perimeter.stations)
    job.report.forget(scenario.sections.keys() - {section["id"] for section in cut.document["sections"]})
    if outside := [node.name for node in scenario.nodes.values() if node.id not in perimeter.stations]:
        job.report.forget(set(outside))
        job.report.left_out(phrase("Stations outside the perimeter"), *outside)
    if exits := [scenario.nodes[node].name for node in perimeter.exits]:
        job.report.inferred(
            phrase("Lines that leave the perimeter past no border station end at their first station"), *exits
        )
    cut.report(job.report)
    return reading._replace(document=cut.document, times=None if reading.times is None else cut.times(reading.times))


def _check_table_choices(options: ImportOptions) -> None:
    for name, values in TABLE_CHOICES.items():
        if (value := getattr(options, name)) and value not in set(values):
            raise BadInputError.at(
                name, phrase("must be one of {values}, not '{value}'", values=", ".join(values), value=f"{value:.40}")
            )


def _source(file: bytes | Path, name: str) -> str:
    return "".join(filter(str.isprintable, name or (str(file) if isinstance(file, Path) else "file")))[-200:]


def _open(file: bytes | Path, source: str, *, nested: bool = False) -> _Opened:
    if isinstance(file, Path) and file.is_dir():
        return _open_archive(Archive(file, source))
    data = read_bytes(file, UPLOAD_BYTES) if isinstance(file, Path) else file
    refuse_oversized(len(data), source, UPLOAD_BYTES)
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _open_text(data, source)
    archive = Archive(data, source)
    return (
        _open_sheets(grid.read_xlsx(data, archive, source))
        if grid.is_xlsx(archive)
        else _open_archive(archive, nested=nested)
    )


def _open_archive(archive: Archive, *, nested: bool = False) -> _Opened:
    if is_feed(archive):
        feed = Feed(archive)
        return _Opened(FileKind.GTFS, partial(gtfs.read, feed), partial(gtfs.survey, feed))
    if "content.xml" in archive.sizes:
        raise BadInputError.at(archive.source, phrase("this is an OpenDocument file; save it as xlsx"))
    if len(archive.sizes) == 1 and not archive.tables():
        [name] = archive.sizes
        if nested:
            raise BadInputError.at(archive.source, phrase("it holds yet another archive; unpack it first"))
        return _open(archive.read(name, limits.FILE_BYTES), f"{archive.source}/{name}", nested=True)
    if not archive.tables():
        raise BadInputError.at(archive.source, phrase("it holds neither a GTFS feed nor CSV files"))
    return _open_sheets(grid.read_csv_files(archive))


def _open_text(data: bytes, source: str) -> _Opened:
    for signature, what in _OTHER_FILES.items():
        if data.startswith(signature):
            raise BadInputError.at(
                source, phrase("this file is {what}. We read {formats}", what=what, formats=_WHAT_WE_READ)
            )
    start = decode_text(data[:4096]).lstrip()
    if not start:
        raise BadInputError.at(source, phrase("the file is empty"))
    if re.match(r"<[?!a-zA-Z]", start):
        raise BadInputError.at(source, phrase("this is XML or a web page. We read {formats}", formats=_WHAT_WE_READ))
    if not re.match(r'\{|\[\s*[\[\]{"\d]|//|/\*', start):
        return _open_sheets([grid.read_csv(data, source)])
    # A Netzgrafik takes twenty times the room of the same scenario.
    document = decode_json(data, source, UPLOAD_BYTES if b'"trainrunSections"' in data else limits.FILE_BYTES)
    if netzgrafik.is_netzgrafik(document):
        return _Opened(FileKind.NETZGRAFIK, partial(netzgrafik.read, document))
    refuse_oversized(len(data), source)
    if not isinstance(document, dict) or not document.keys() & {"format", "runs", "sections"}:
        raise BadInputError.at(source, phrase("this JSON is neither a scenario nor a Netzgrafik"))
    return _Opened(FileKind.SCENARIO, lambda _job: Reading(document))


def _open_sheets(sheets: list[grid.Sheet]) -> _Opened:
    blocks = [block for sheet in sheets for block in workbook_reader.split_blocks(sheet)]
    if workbook_reader.is_workbook(blocks):
        return _Opened(FileKind.WORKBOOK, partial(workbook_reader.read, blocks))
    return _Opened(FileKind.TABLE, partial(table_reader.read, sheets), partial(table_reader.survey, sheets))
