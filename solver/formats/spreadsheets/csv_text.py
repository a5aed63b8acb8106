"""The text in CSV files: read as people save it, and written so that a spreadsheet program opens it as meant."""

import csv
import io
import re
from collections.abc import Iterable
from unicodedata import normalize

DELIMITERS = ",;\t"

_NUMBER = re.compile(r"[+-]?(?:\d{1,30}(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d\d?)?", re.ASCII)
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")


def defuse(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def restore(text: str) -> str:
    """Undo `defuse`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def heading(text: str) -> str:
    """A column's name without case, spaces, punctuation or a unit in brackets."""
    return re.sub(r"(?<=\w)\s*[(\[].*|[\W_]+", "", text[:200].casefold())


def parse_number(text: str) -> int | float | None:
    """With a decimal point or a decimal comma."""
    text = normalize("NFKC", text).strip().replace(",", ".").replace("−", "-")
    if not _NUMBER.fullmatch(text):
        return None
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def write_csv(rows: Iterable[Iterable[object]], encoding: str = "utf-8-sig") -> bytes:
    """By default with a byte-order mark, without which Excel does not take the file for UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([defuse(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().encode(encoding, errors="replace")
