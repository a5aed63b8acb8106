"""The tables of a feed, read row by row: a national feed's stop times do not fit in memory."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from operator import itemgetter

from solver.formats.archive import Archive
from solver.formats.spreadsheets.csv_text import DELIMITERS, heading
from solver.model.errors import BadInputError

_REQUIRED = ("stops", "routes", "trips", "stop_times")
_LONGEST_LINE = 100_000
_TITLE_LINES = 20
_WINDOWS = "psiweb-cp1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are what Windows saves in western Europe."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WINDOWS, _as_windows)


def is_feed(archive: Archive) -> bool:
    return any(tables.keys() & {"stop_times", "trips", "routes", "agency"} for tables in archive.tables().values())


class Feed:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        folders = archive.tables()
        whole = [folder for folder, tables in folders.items() if "stop_times" in tables]
        if len(whole) > 1:
            raise BadInputError.at(archive.source, f"it holds several feeds ({', '.join(whole[:5])}); import one")
        self.paths = folders[whole[0]] if whole else max(folders.values(), key=len)
        missing = [f"{table}.txt" for table in _REQUIRED if table not in self.paths]
        if not self.paths.keys() & {"calendar", "calendar_dates"}:
            missing.append("calendar.txt or calendar_dates.txt")
        if missing:
            raise BadInputError.at(archive.source, f"this GTFS feed lacks {', '.join(missing)}")
        self.line = 0

    def fault(self, table: str, cause: str) -> BadInputError:
        """About the row that was read last."""
        return BadInputError.at(f"{self.archive.source}, {table}.txt, line {self.line}", cause)

    def rows(self, table: str, required: Sequence[str], optional: Sequence[str] = ()) -> Iterator[list[str]]:
        """These columns of each row, trimmed. A table or an optional column that is missing is empty."""
        if table not in self.paths:
            return
        self.line = 1
        with self.archive.open(self.paths[table]) as file:
            head = file.read(2)
            file.seek(0)
            utf16 = head in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
            text = io.TextIOWrapper(file, "utf-16" if utf16 else "utf-8-sig", "replace" if utf16 else _WINDOWS, "")
            try:
                yield from self._parse(table, self._lines(table, text), required, optional)
            except csv.Error as error:
                raise self.fault(
                    table, f"a quotation mark is not closed, or the file is cut short ({error})"
                ) from error

    def _lines(self, table: str, text: io.TextIOBase) -> Iterator[str]:
        for self.line, line in enumerate(iter(partial(text.readline, _LONGEST_LINE), ""), 1):
            if len(line) == _LONGEST_LINE or "\0" in line:
                raise self.fault(table, "this is not a line of a text table")
            yield line

    def _parse(
        self, table: str, lines: Iterator[str], required: Sequence[str], optional: Sequence[str]
    ) -> Iterator[list[str]]:
        wanted = [heading(name) for name in (*required, *optional)]
        delimiter, names = self._header(table, lines, wanted)
        if not names:
            return
        if missing := [name for name in required if heading(name) not in names]:
            raise self.fault(table, f"the column {missing[0]} is missing")
        width = len(names)
        needed = max((names.index(heading(name)) + 1 for name in required), default=0)
        pick = itemgetter(*(names.index(name) if name in names else -1 for name in wanted), -1)
        for row in csv.reader(chain(lines, ("", "\0")), delimiter=delimiter, skipinitialspace=True):
            if row and row[-1].endswith("\0"):  # Our end mark: inside a field, it shows a quote that never closed.
                if row != ["\0"]:
                    raise csv.Error("it ends inside a text")
                return
            if len(row) != width:
                if any(map(str.strip, row[width:])):
                    raise self.fault(table, f"has {len(row)} values, but the header has {width}; is a comma unquoted?")
                if len(row) < needed and any(map(str.strip, row)):
                    raise self.fault(table, f"has only {len(row)} of {width} values; is the file cut short?")
                row += [""] * (width - len(row))
            row.append("")
            values = list(map(str.strip, pick(row)[:-1]))
            if any(values):
                yield values

    def _header(self, table: str, lines: Iterator[str], wanted: Sequence[str]) -> tuple[str, list[str]]:
        """The delimiter and the column names, below any title. No names for an empty file."""
        has_text = False
        for line in islice(lines, _TITLE_LINES):
            has_text = has_text or re.search(r"\w", line) is not None
            delimiter = max(DELIMITERS, key=line.count)
            names = [heading(name) for name in line.split(delimiter)]
            if set(names) & set(wanted):
                while not names[-1]:
                    names.pop()
                return delimiter, names
        if has_text:
            raise BadInputError.at(f"{self.archive.source}, {table}.txt", "it has no header with GTFS's column names")
        return ",", []
