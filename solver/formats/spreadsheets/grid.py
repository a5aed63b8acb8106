"""A workbook or a CSV file as sheets of text cells, so that whatever reads on need not know which it was."""

import csv
import datetime
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from solver.formats.archive import Archive
from solver.formats.documents import decode_text, refuse_oversized
from solver.formats.spreadsheets.csv_text import DELIMITERS, restore
from solver.model import limits
from solver.model.clock import DAY_S, short_clock
from solver.model.errors import BadInputError
from solver.text.message import phrase

_CELLS = 10_000_000
_LAST_ROW = 2**20
_WORKBOOK_BYTES = 200 * 2**20
_MOST_MERGED = 5_000
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_UNCALCULATED = re.compile(rb'<c r="(\w{2,10})"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


class SheetRow(NamedTuple):
    """A row that is not empty. `cells` holds those that are not empty, by column from 0."""

    number: int
    cells: dict[int, str]


class Sheet(NamedTuple):
    name: str
    place: str
    lines: list[SheetRow]
    merged: tuple[tuple[range, range], ...] = ()
    """The rows and columns of each block of merged cells."""

    def cell_name(self, line: SheetRow, column: int) -> str:
        return self.name_at(line.number, column)

    def name_at(self, row: int, column: int) -> str:
        return phrase("{source}, cell {cell}", source=self.place, cell=f"{letters(column)}{row}")

    def row_name(self, row: int) -> str:
        return phrase("{place}, row {row:digits}", place=self.place, row=row)

    def column_name(self, column: int) -> str:
        return phrase("{place}, column {column}", place=self.place, column=letters(column))


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def is_xlsx(archive: Archive) -> bool:
    return "[Content_Types].xml" in archive.sizes and any(name.startswith("xl/") for name in archive.sizes)


def read_csv(data: bytes, place: str, name: str = "") -> Sheet:
    refuse_oversized(len(data), place)
    text = decode_text(data).rstrip("\x1a")
    if re.search(r"[\0-\x08\x0e-\x1a]", text[:4096]) or "\0" in text:
        raise BadInputError.at(place, phrase("this is not a text file, a zip or an xlsx workbook"))
    if sum(map(text.count, DELIMITERS)) + max(map(text.count, "\r\n")) > _CELLS:
        raise BadInputError.at(place, phrase("it has more than the limit of {limit:number} cells", limit=_CELLS))
    if hint := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = _delimiter(text[:50_000])
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        return Sheet(name, place, _lines(map(restore, row) for row in reader))
    except csv.Error as error:
        raise BadInputError.at(
            phrase("{place}, line {line}", place=place, line=reader.line_num),
            phrase("a quotation mark is not closed ({error})", error=error),
        ) from error


def _delimiter(text: str) -> str:
    """The sign that is on most lines. Commas also stand in decimals and in names, so they must clearly lead."""
    lines = re.sub(r'"[^"]*"', "", text).splitlines()
    spread = {sign: sum(sign in line for line in lines) for sign in DELIMITERS}
    return max(spread, key=lambda sign: spread[sign] * (1 if sign == "," else 1.5))


def read_xlsx(data: bytes, archive: Archive, source: str) -> list[Sheet]:
    from openpyxl import load_workbook

    _inspect(archive, source)
    budget = _CELLS

    def rows(sheet: Any) -> Iterator[Iterable[str]]:
        nonlocal budget
        sheet.reset_dimensions()  # Some programs state a size that is wrong.
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > _LAST_ROW:
                raise BadInputError.at(
                    source, phrase("a sheet goes on beyond the limit of {limit:number} rows", limit=_LAST_ROW)
                )
            if (budget := budget - len(row) - 1) < 0:
                raise BadInputError.at(
                    source, phrase("it has more than the limit of {limit:number} cells", limit=_CELLS)
                )
            yield map(_text, row)

    try:
        with warnings.catch_warnings(action="ignore"):  # About features that it does not load.
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [
                Sheet(
                    s.title,
                    phrase("{source}, sheet '{sheet}'", source=source, sheet=s.title),
                    _lines(rows(s)),
                    tuple(_merged(archive, s)),
                )
                for s in book.worksheets
            ]
    except BadInputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise BadInputError.at(
            source, phrase("the workbook is damaged; open it in a spreadsheet program and save it")
        ) from error


def _merged(archive: Archive, sheet: Any) -> Iterator[tuple[range, range]]:
    """openpyxl tells merged cells only of a workbook that it loads whole."""
    from openpyxl.utils import coordinate_to_tuple

    for block in _MERGED.findall(archive.read(sheet._worksheet_path, _WORKBOOK_BYTES))[:_MOST_MERGED]:
        (top, left), (bottom, right) = map(coordinate_to_tuple, block.decode().split(":"))
        yield range(top, bottom + 1), range(left - 1, right)


def _inspect(archive: Archive, source: str) -> None:
    """Looks at the raw sheets, which is a hundred times quicker than parsing them."""
    if sum(archive.sizes.values()) > _WORKBOOK_BYTES:
        raise BadInputError.at(
            source, phrase("unpacked, the workbook is over the limit of {limit} MB", limit=_WORKBOOK_BYTES // 2**20)
        )
    cells = 0
    for xml in (archive.read(name, _WORKBOOK_BYTES) for name in archive.sizes if name.startswith("xl/worksheets/")):
        if (cells := cells + xml.count(b"<c")) > _CELLS:
            raise BadInputError.at(source, phrase("it has more than the limit of {limit:number} cells", limit=_CELLS))
        if b"<f" in xml and (match := _UNCALCULATED.search(xml)):
            cause = phrase(
                "its formula has no saved result; open the workbook in a spreadsheet program and save it again"
            )
            raise BadInputError.at(phrase("{source}, cell {cell}", source=source, cell=match[1].decode()), cause)


def read_csv_files(archive: Archive) -> list[Sheet]:
    """Each CSV file of a zip or a folder as a sheet."""
    paths = [(stem, path) for tables in archive.tables().values() for stem, path in tables.items()]
    refuse_oversized(sum(archive.sizes[path] for _, path in paths), archive.source)
    return [read_csv(archive.read(path, limits.FILE_BYTES), f"{archive.source}, {path}", stem) for stem, path in paths]


def _lines(rows: Iterable[Iterable[str]]) -> list[SheetRow]:
    cells = ({column: text for column, text in enumerate(map(str.strip, row)) if text} for row in rows)
    return [SheetRow(number, own) for number, own in enumerate(cells, 1) if own]


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float() if value.is_integer():
            return str(int(value))
        case datetime.timedelta():
            return short_clock(round(value.total_seconds()))
        case datetime.time():
            return _text(datetime.datetime.combine(datetime.date(1899, 12, 31), value))
        case datetime.datetime() if value.year <= 1904:  # A time of 24:00 or more, in a cell with a time's format.
            since = (
                value - datetime.datetime(1899, 12, 31) if value.year <= 1900 else value - datetime.datetime(1904, 1, 1)
            )
            return short_clock(max(round(since.total_seconds()), round(since.total_seconds()) % DAY_S))
    return str(value)
