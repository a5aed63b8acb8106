"""What a single cell says, as far as that can be told without its neighbours."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from solver.formats.spreadsheets.csv_text import parse_number
from solver.formats.spreadsheets.tables.roles import TableRole, role_named

PASSING = frozenset(("|", "│", "¦", "l", "I", "↓", "↑", "pass", "レ"))
_NOT_HERE = re.compile(r"[-–—.…·<>≀~/‖\s]+|n/?a", re.IGNORECASE)
_WIDE = str.maketrans("０１２３４５６７８９：", "0123456789:")
_CLOCK = re.compile(
    r"((?:\d{4}-\d\d-\d\d[ T]|\d days?,? )?"
    r"(?:\d{1,3}(?:\s?[:h]\s?\d\d?|[.,]\d+)(?:[:.]\d\d?(?:[.,]\d+)?)?|\d{1,4})(?!\d))"
    r"(?:\s*([ap])\.?\s?m\b\.?|\s*(?:h|uhr)\b)?",
    re.ASCII | re.IGNORECASE,
)
_SPACED = re.compile(r"(\d\d)([ a-gi-z])([0-5]\d)", re.ASCII)
"""British timetables print 06 08, and put a mark where the space is: 06x08."""
_BRACKETED_MARK = re.compile(r"[(\[](\w{1,2})[)\]]|(?<=\s)(\w)\)")
SIGNS = "*~≈◖◗†‡§#¶°+×✕✗♦◆◇●○■□▲△★☆¹²³⁴⁵⁶⁷⁸⁹①-⑳Ⓐ-ⓩ"
_MARK = re.compile(rf"\*+|[{SIGNS}]|[^\W\d_]+")
_EVENT_AFTER_NAME = re.compile(r"(.*\S)[\s,]\(?(\w+)\.?\)?")
_EVENT_LETTERS = {
    "a": TableRole.ARRIVALS,
    "d": TableRole.DEPARTURES,
    "p": TableRole.DEPARTURES,
    "o": TableRole.ARRIVALS,
}
_HALVES = {
    "am": "a",
    "morning": "a",
    "pm": "p",
    "afternoon": "p",
    "evening": "p",
    "vormittag": "a",
    "nachmittag": "p",
    "matin": "a",
    "après-midi": "p",
    "mattina": "a",
    "pomeriggio": "p",
}


class Notation(Enum):
    """Only `COLON` is a time beyond doubt. The others may as well be distances or train numbers."""

    COLON = auto()
    FRACTION = auto()
    DOTTED = auto()
    DIGITS = auto()


class TimeCell(NamedTuple):
    """One time, or an arrival and a departure. Each has its half of the day: "a", "p" or ""."""

    clocks: tuple[tuple[str, str], ...]
    marks: tuple[str, ...]
    in_brackets: bool


def is_blank(text: str) -> bool:
    return not text or _NOT_HERE.fullmatch(text) is not None


@lru_cache(maxsize=8192)
def time_cell(text: str) -> TimeCell | None:
    """`06:08`, `(06:08)`, `x 6.08`, `5:43 pm` or `arr 06:08 dep 06:10`, taken apart. None for anything else."""
    if len(text) > 60:
        return None
    text = " ".join(text.translate(_WIDE).split())
    text = re.sub(r"^(\d\d?)[: ](\d\d)½", r"\1:\2:30", text)
    if spaced := _SPACED.fullmatch(text):
        text = f"{spaced[1]}:{spaced[3]}{spaced[2]}"
    marks = [inside or before for inside, before in _BRACKETED_MARK.findall(text)]
    text = _BRACKETED_MARK.sub(" ", text).replace("+1", " ")
    clocks = tuple((clock, half.lower()) for clock, half in _CLOCK.findall(text))
    rest = _CLOCK.sub(" ", text)
    marks += [mark for mark in _MARK.findall(rest) if len(mark) == 1 or not event_of(mark)]
    if not 0 < len(clocks) <= 2 or re.search(r"[^\s/–,.()\[\]-]", _MARK.sub("", rest)):
        return None
    if (marks or len(clocks) > 1) and not all(re.search(r"\d\D?\d\d$", clock) for clock, _ in clocks):
        return None
    if any(len(mark) > 2 and mark.isalpha() for mark in marks) or text.startswith("-"):
        return None
    return TimeCell(clocks, tuple(marks), re.search(r"[(\[].*[)\]]", rest) is not None)


@lru_cache(maxsize=8192)
def notation_of(text: str) -> Notation | None:
    if (cell := time_cell(text)) is None:
        return None
    clock, half = cell.clocks[0]
    if half or re.search("[:hH]", clock):
        return Notation.COLON
    if re.fullmatch(r"[01][.,]\d{3,}", clock):
        return Notation.FRACTION
    if re.fullmatch(r"\d\d?[.,]\d\d([.:]\d\d)?", clock):
        return Notation.DOTTED
    is_named = text[0].isalpha() or any(mark.isupper() and mark not in "AP" for mark in cell.marks)
    return Notation.DIGITS if re.fullmatch(r"[0-2]?\d[0-5]\d", clock) and not is_named else None


def is_time(text: str, notation: Notation) -> bool:
    """Whether the cell looks like a time on a sheet that writes them so."""
    if notation_of(text) in (Notation.COLON, notation):
        return True
    # A spreadsheet program cuts the zeros off 7.50 and 0.250.
    return notation in (Notation.DOTTED, Notation.FRACTION) and re.fullmatch(r"\d\d?([.,]\d\d?)?", text) is not None


def event_of(text: str) -> TableRole | None:
    """`ARRIVALS` or `DEPARTURES`, for a cell such as "arr", "ab" or "d"."""
    role = _EVENT_LETTERS.get(text.lower().rstrip(".")) or role_named(text)
    return role if role in (TableRole.ARRIVALS, TableRole.DEPARTURES) else None


def half_of(text: str) -> str | None:
    return _HALVES.get(re.sub(r"[.\s]", "", text.lower()))


def name_and_event(text: str) -> tuple[str, TableRole | None]:
    """Takes "Birch arr." or "dep Birch" apart."""
    text = " ".join(normalize("NFC", text).split())
    if len(text) > 1 and (event := event_of(text)) and "(" not in text:
        return "", event
    match = _EVENT_AFTER_NAME.fullmatch(text[:200])
    if match and match[2] not in ("A", "D", "O", "P", "AR") and (event := event_of(match[2])):
        return match[1].rstrip(","), event
    first, _, rest = text.partition(" ")
    if rest and (first.islower() or first.endswith(".")) and len(first) > 1 and (event := event_of(first)):
        return rest, event
    return text, None


def is_name_and_event(texts: Iterable[str]) -> bool:
    """Whether a row is only "Alder, arr": it has no times, but names the station for the row below."""
    name, *rest = [text for text in texts if not is_blank(text)][:3] or [""]
    return len(rest) == 1 and event_of(rest[0]) is TableRole.ARRIVALS and is_wordy(name) and not role_named(name)


def is_wordy(text: str) -> bool:
    """Whether the cell could be a name."""
    return (
        any(map(str.isalpha, text))
        and notation_of(text) is None
        and parse_number(text.removesuffix("km")) is None
        and not is_blank(text)
    )
