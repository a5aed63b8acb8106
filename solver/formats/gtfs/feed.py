"""The tables of a feed, read row by row: a national feed's stop times do not fit in memory."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from operator import itemgetter

from solver.formats.archive import Archive
from solver.formats.gtfs.quotes import split_with_stray_quotes
from solver.formats.reading import ImportReport
from solver.formats.spreadsheets.csv_text import DELIMITERS, heading
from solver.model.errors import BadInputError
from solver.text.message import phrase

_REQUIRED = ("stops", "routes", "trips", "stop_times")
_LONGEST_LINE = 100_000
_TITLE_LINES = 20
_WINDOWS = "psiweb-cp1252"
_MOST_SURPLUS = 20

Needed = Callable[[list[str]], bool]
"""Whether the import depends on a row with these values."""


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
            raise BadInputError.at(
                archive.source, phrase("it holds several feeds ({folders}); import one", folders=", ".join(whole[:5]))
            )
        self.paths = folders[whole[0]] if whole else max(folders.values(), key=len)
        missing = [f"{table}.txt" for table in _REQUIRED if table not in self.paths]
        if not self.paths.keys() & {"calendar", "calendar_dates"}:
            missing.append(phrase("calendar.txt or calendar_dates.txt"))
        if missing:
            raise BadInputError.at(archive.source, phrase("this GTFS feed lacks {files:commas}", files=missing))
        self.line = 0
        self._text = ""
        self._mended: list[str] = []
        self._skipped: list[str] = []

    def report_bad_rows(self, report: ImportReport) -> None:
        """Those of all tables read so far."""
        if self._mended:
            report.changed(
                phrase("Quotation marks inside a text, which are not doubled, are read as part of it"), *self._mended
            )
        if self._skipped:
            report.left_out(phrase("Malformed rows that the chosen trains do not need"), *self._skipped)

    def fault(self, table: str, cause: str) -> BadInputError:
        """About the row that was read last."""
        return BadInputError.at(
            phrase("{source}, {table}.txt, line {line}", source=self.archive.source, table=table, line=self.line), cause
        )

    def rows(
        self, table: str, required: Sequence[str], optional: Sequence[str] = (), needed: Needed = lambda _row: True
    ) -> Iterator[list[str]]:
        """These columns of each row, trimmed. A table or an optional column that is missing is empty.

        A malformed row is a fault if it may be `needed`, and is skipped otherwise.
        """
        if table not in self.paths:
            return
        self.line = 1
        with self.archive.open(self.paths[table]) as file:
            head = file.read(2)
            file.seek(0)
            utf16 = head in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
            text = io.TextIOWrapper(file, "utf-16" if utf16 else "utf-8-sig", "replace" if utf16 else _WINDOWS, "")
            yield from self._parse(table, self._lines(table, text), required, optional, needed)

    def _lines(self, table: str, text: io.TextIOBase) -> Iterator[str]:
        for self.line, self._text in enumerate(iter(partial(text.readline, _LONGEST_LINE), ""), 1):
            if len(self._text) == _LONGEST_LINE or "\0" in self._text:
                raise self.fault(table, phrase("this is not a line of a text table"))
            yield self._text

    def _parse(
        self, table: str, lines: Iterator[str], required: Sequence[str], optional: Sequence[str], needed: Needed
    ) -> Iterator[list[str]]:
        wanted = [heading(name) for name in (*required, *optional)]
        delimiter, names = self._header(table, lines, wanted)
        if not names:
            return
        if missing := [name for name in required if heading(name) not in names]:
            raise self.fault(table, phrase("the column {column} is missing", column=missing[0]))
        width = len(names)
        least = max((names.index(heading(name)) + 1 for name in required), default=0)
        pick = itemgetter(*(names.index(name) if name in names else -1 for name in wanted), -1)

        def values_of(row: list[str]) -> list[str]:
            return list(map(str.strip, pick([*row, *[""] * (width - len(row)), ""])[:-1]))

        cut_short = None
        for row in self._records(table, lines, delimiter, width):
            if len(row) == width or not (any(map(str.strip, row[width:])) or len(row) < least):
                if any(values := values_of(row)):
                    cut_short = None
                    yield values
            elif any(map(str.strip, row)):
                if len(row) > width:
                    cause = phrase(
                        "has {count} values, but the header has {width}; is a comma unquoted?",
                        count=len(row),
                        width=width,
                    )
                else:
                    cause = phrase(
                        "has only {count} of {width} values; is the file cut short?", count=len(row), width=width
                    )
                # A surplus comma shifts the values after it, and nothing tells which those are.
                shifts = range(min(max(len(row) - width, 0), _MOST_SURPLUS) + 1)
                if any(needed(values_of(row[shift:])) for shift in shifts):
                    raise self.fault(table, cause)
                cut_short = self.fault(table, cause) if len(row) < width else None
                self._skipped.append(phrase("{table}.txt, line {line}", table=table, line=self.line))
        if cut_short:  # The last row is incomplete, so more may be missing.
            raise cut_short

    def _records(self, table: str, lines: Iterator[str], delimiter: str, width: int) -> Iterator[list[str]]:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        while True:
            first = self.line + 1
            try:
                yield next(reader)
            except StopIteration:
                return
            except csv.Error as error:
                if self.line > first or self._text.count('"') == 1:
                    self.line = first
                    raise self.fault(
                        table, phrase("a quotation mark is not closed, or the file is cut short")
                    ) from error
                yield self._mend(table, delimiter, width)

    def _mend(self, table: str, delimiter: str, width: int) -> list[str]:
        """The values of the last line, in which a quoted text goes on after its closing mark."""
        lenient = next(csv.reader([self._text], delimiter=delimiter, skipinitialspace=True))
        if len(lenient) == width and not re.search(
            rf'[^\s{re.escape(delimiter)}] *"+ *[^\s"{re.escape(delimiter)}]', self._text
        ):
            return lenient  # Only spaces follow the mark.
        if mended := split_with_stray_quotes(self._text, delimiter, width):
            self._mended.append(phrase("{table}.txt, line {line}", table=table, line=self.line))
        return mended or lenient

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
            raise BadInputError.at(
                f"{self.archive.source}, {table}.txt", phrase("it has no header with GTFS's column names")
            )
        return ",", []
