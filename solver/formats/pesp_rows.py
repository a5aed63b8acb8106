"""What the files of PESPlib, LinTim and TimPassLib have in common: rows of values, and a period."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from solver.formats.documents import decode_text, read_bytes, refuse_oversized
from solver.model import limits
from solver.model.errors import BadInputError

DEFAULT_PERIOD = 60
MAX_PERIOD = 86_400
MAX_ACTIVITIES = 250_000
MAX_EVENTS = 250_000
MAX_NUMBER = 10**9
MAX_LINE = 100_000

NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[0-9]+,([0-9]{1,2}|[0-9]{4,})|0,[0-9]+")
_COMMENT = re.compile(r"#(?!N/A\b|[A-Z/0]+[!?]).*")  # Not a spreadsheet's #REF!, which would drop an activity unseen.
_LINE = re.compile(r"([^\r\n]*)(?:\r\n|\r|\n|$)")


class Row(NamedTuple):
    path: Path
    line: int
    cells: list[str]

    def fault(self, cause: str) -> BadInputError:
        return BadInputError.at(f"{self.path}, line {self.line}", cause)

    def number(self, name: str, cell: str) -> float:
        if len(cell) < 10 and cell.isascii() and cell.isdigit():  # Nearly all are, and a file may have millions.
            return int(cell)
        text = cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell.replace("−", "-")
        if not NUMBER.fullmatch(text):
            raise self.fault(f"{name} must be a number, not {cell!r:.40}")
        if abs(value := float(text)) > MAX_NUMBER:
            raise self.fault(f"{name} is {cell:.40}, beyond the limit of {MAX_NUMBER:,}")
        return int(value) if value.is_integer() else value

    def whole(self, name: str, cell: str) -> int:
        if not isinstance(value := self.number(name, cell), int):
            raise self.fault(f"{name} must be a whole number, not {cell:.40}")
        return value


def settle_period(given: int | None, stated: tuple[Row, int] | None) -> int:
    if given is not None and not 1 <= given <= MAX_PERIOD:
        raise BadInputError.at("--period", f"must be from 1 to {MAX_PERIOD:,}, not {given:,}")
    if stated is None:
        return given or DEFAULT_PERIOD
    row, period = stated
    if not 1 <= period <= MAX_PERIOD:
        raise row.fault(f"the period must be from 1 to {MAX_PERIOD:,}, not {period:,}")
    if given not in (None, period):
        raise row.fault(f"states a period of {period}, but --period is {given}; change one, or leave the flag out")
    return period


def data_rows(path: Path, limit: int) -> list[Row]:
    """Without the titles and column names that a spreadsheet leaves on top."""
    rows: list[Row] = []
    for row in rows_of(path):
        if rows or _is_data(row):
            rows.append(row)
        if len(rows) > limit:
            raise row.fault(f"the file holds more than the limit of {limit // 1000 * 1000:,} lines")
    return rows


def _is_data(row: Row) -> bool:
    is_number = [bool(NUMBER.fullmatch(cell)) for cell in row.cells]
    return is_number[0] or 2 * sum(is_number) > len(is_number)


def rows_of(path: Path) -> Iterator[Row]:
    """Values stand between semicolons, or else between tabs, commas or spaces. `#` starts a comment."""
    for number, match in enumerate(_LINE.finditer(decode_text(_unpacked(path)).rstrip("\x1a")), 1):
        line = _COMMENT.sub("", match[1]).strip()
        if "\0" in line:
            raise BadInputError.at(str(path), "is not a text file")
        if len(line) > MAX_LINE:
            raise BadInputError.at(f"{path}, line {number}", f"is longer than the limit of {MAX_LINE:,} characters")
        separator = next((sign for sign in ";\t," if sign in line), None)
        # A spreadsheet saves ` "drive"` with more quotes round it.
        cells = [cell.strip().strip('" ').strip() for cell in line.split(separator)]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) == 1:
            cells = cells[0].split()
        if cells:
            yield Row(path, number, cells)


def _unpacked(path: Path) -> bytes:
    data = read_bytes(path)
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadInputError.at(str(path), "the gzip file is damaged or cut short") from error
    refuse_oversized(len(data), f"{path}, unpacked")
    return data
