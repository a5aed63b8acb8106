"""What a single cell of a demand table can say: a station, a time band, days, or a number of passengers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import NamedTuple
from unicodedata import normalize

from solver.formats.spreadsheets.csv_text import heading, parse_number
from solver.formats.spreadsheets.weekdays import parse_days, phrases_in, readings
from solver.formats.spreadsheets.words import plain
from solver.model import limits
from solver.model.clock import DAY_S, LAST_S
from solver.model.days import Days, union
from solver.model.runs import Range
from solver.text.message import phrase
from solver.text.stations import full_name, matching_stations

_TIME = r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::00)?|\s?h)?\s?(?:([ap])\.?m\b\.?|uhr)?"
_BAND = re.compile(rf"(?<![\d:./-]){_TIME}\s*(?:[-–—−]|\.\.|to|until|bis|a|alle)\s*{_TIME}(?![\d:/-]|\.\d)")
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "gesamtergebnis", "totale", "somme", "totaux"}
_NOBODY = {"", "-", "–", "—", "−", ".", "·", "x", "×"}
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class When(NamedTuple):
    """None where nothing is said."""

    between: Range | None = None
    days: Days | None = None

    def or_else(self, other: "When") -> "When":
        return When(self.between or other.between, self.days or other.days)


class Stations:
    """Finds a station by its id or its name, at need without regard to accents, hyphens and spaces."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names
        self._loosely = defaultdict(list)
        for id_, name in names.items():
            for spelling in {_loose(id_), _loose(name), _loose(full_name(name, id_))}:
                self._loosely[spelling].append(id_)
        self._known: dict[str, list[str]] = {}

    def called(self, text: str) -> list[str]:
        """More than one where stations share the name."""
        if text not in self._known:
            alike = self._loosely.get(_loose(text), [])
            exact = matching_stations({id_: self.names[id_] for id_ in alike}, text)
            self._known[text] = exact or (alike if _loose(text) else [])
        return self._known[text]

    def nearest(self, text: str) -> str | None:
        close = get_close_matches(_loose(text[:100]), self._loosely, n=1, cutoff=0.75)
        return self.names[self._loosely[close[0]][0]] if close else None


def _loose(text: str) -> str:
    """“Zürich HB”, “Zuerich HB” and “ZURICH-HB” are alike. So are “007” and the 7 that a spreadsheet makes of it."""
    return re.sub(r"[\W_]+|(?<=[aou])e|^0+(?=\d+$)", "", plain(text))


def is_total(text: str) -> bool:
    return heading(plain(text)) in _TOTALS


def clock_in(text: str) -> int:
    if not (match := re.fullmatch(_TIME, plain(text).strip())):
        raise ValueError(phrase("“{text}” is no time; write it as 06:30", text=text[:30]))
    return _seconds(*match.groups())


def band_in(text: str) -> Range | None:
    """Such as `06:30–08:30`, `6-9` or `7am to 9am`, anywhere in the text."""
    if not (match := _BAND.search(plain(text[:300]))):
        return None
    start, end = match.groups()[:3], match.groups()[3:]
    if end[2] and not start[2] and int(start[0]) % 12 < int(end[0]) % 12:
        start = (*start[:2], end[2])
    try:
        return band_of(_seconds(*start), _seconds(*end))
    except ValueError:
        return None


def band_of(start_s: int, end_s: int) -> Range:
    """One that ends at an earlier hour goes on past midnight, and 08:59 stands for “until 09:00”."""
    end_s += 60 * (end_s % 1800 == 1740)
    end_s += DAY_S * (end_s < start_s)
    if not start_s < end_s <= LAST_S:
        raise ValueError(phrase("a time band must end after it begins, and before 48:00"))
    return Range(start_s, end_s)


def _seconds(hours: str, minutes: str | None, half: str | None) -> int:
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    return hour * 3600 + int(minutes or 0) * 60


def when_in(text: str) -> When:
    """What a title, a heading or a sheet's name says of the time and the days. A bare number names no day."""
    between = band_in(text)
    rest = _BAND.sub(" ", plain(text[:300])) if between else text
    if not re.search(r"\d", rest) and len(rest.strip()) > 1 and readings(rest):
        return When(between, parse_days(rest))
    return When(between, union(parse_days(one) for one in phrases_in(rest) if readings(one)) or None)


class Counts:
    """Reads numbers of passengers. Whether `1,250` is above or below two is told from all the others."""

    def __init__(self, texts: Iterable[str], *, is_workbook: bool) -> None:
        numbers = {_bare(text) for text in texts}
        clear = {text for text in numbers if re.fullmatch(r"[\d.,]+", text) and not _GROUPED.fullmatch(text)}
        self._decimal = {"."} if is_workbook else {sign for text in clear if (sign := _decimal_sign(text))}
        self._grouping = {sign for text in clear for sign in ".," if sign in text and sign != _decimal_sign(text)}
        self._grouping |= set(".,") - self._decimal if self._decimal else set()
        lengths = {len(text) for text in clear if text.isdigit() and int(text)}
        self._are_whole = not self._decimal and 0 < max(lengths, default=0) <= 3
        self.taken_for_thousands = ""
        """A cell that was read so only because the other numbers are whole."""

    def read(self, text: str) -> float:
        if (bare := _bare(text)).casefold() in _NOBODY:
            return 0
        sign = _decimal_sign(bare) if not _GROUPED.fullmatch(bare) else self._sign_in_doubt(bare)
        whole, _, part = bare.rpartition(sign) if sign else (bare, "", "")
        if re.fullmatch(r"[-−]?\d{1,3}([.,]\d{3})+", whole):
            whole = re.sub("[.,]", "", whole)
        if (count := parse_number(f"{whole}.{part}" if sign else whole)) is None or "," in whole:
            raise ValueError(phrase("“{text}” is no number of passengers", text=text[:30]))
        if count < 0:
            raise ValueError(phrase("“{text}” is below zero", text=text[:30]))
        if count > limits.NUMBER:
            raise ValueError(
                phrase("“{text}” is more than the limit of {limit:number}", text=text[:30], limit=limits.NUMBER)
            )
        return count

    def _sign_in_doubt(self, text: str) -> str:
        sign = text[-4]
        if (sign in self._decimal) != (sign in self._grouping):
            return sign * (sign in self._decimal)
        if not self._are_whole:
            whole, part = text.split(sign)
            doubt = phrase(
                "“{text}” could be {large} or about {small}; write {large} or {text}0",
                text=text,
                large=whole + part,
                small=whole,
            )
            raise ValueError(doubt)
        self.taken_for_thousands = text
        return ""


def is_count(text: str) -> bool:
    return (bare := _bare(text)).casefold() in _NOBODY or bool(re.fullmatch(r"[-−+]?[\d.,]+(e[-+]?\d+)?", bare.lower()))


def _bare(text: str) -> str:
    """Without the spaces and apostrophes that group thousands."""
    return text if text.isascii() and text.isdigit() else re.sub(r"(?<=\d)[ '’](?=\d{3})", "", normalize("NFKC", text))


def _decimal_sign(text: str) -> str:
    """The last point or comma, unless it is there twice."""
    signs = re.findall("[.,]", text)
    return signs[-1] if signs and signs.count(signs[-1]) == 1 else ""
