"""Clock times as people type them and as spreadsheet programs save them."""

import re
from collections.abc import Iterable
from datetime import date

from solver.model.clock import DAY_S
from solver.text.message import phrase

_TIME = re.compile(
    r"(?:(?P<day>1899-12-3[01]|1900-01-0[12])[ T]|(?P<days>\d) days?,? )?"
    r"(?P<h>\d{1,3})(?:\s?[:h]\s?(?=\d)|[.,](?=\d\d(?!\d)))(?P<m>[0-5]?\d)(?:[:.](?P<s>[0-5]?\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?|h|uhr)?",
    re.ASCII | re.IGNORECASE,
)
_DOTTED = re.compile(r"\d{1,2}[.,](\d\d)", re.ASCII)
_SHORTENED = re.compile(r"(\d{1,2})(?:[.,](\d))?", re.ASCII)
_PLAIN = re.compile(r"(\d{1,2})([0-5]\d)", re.ASCII)
_DAY_FRACTION = re.compile(r"[01][.,]\d{3,}", re.ASCII)


def parse_time(text: str) -> int | None:
    """The seconds in `7:05`, `07:05:30`, `7.05`, `7h05` or `7:05 PM`, or in a day's fraction such as `0.295139`."""
    if _DAY_FRACTION.fullmatch(text):
        return round(float(text.replace(",", ".")) * DAY_S)
    match = _TIME.fullmatch(text)
    if match is None or (_DOTTED.fullmatch(text) and text[-2] > "5"):
        return None
    hours = int(match["h"]) + 24 * int(match["days"] or 0)
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    if match["day"]:  # How Excel shows a time from 24:00 on, when its cell has a date's format.
        hours += 24 * max(0, (date.fromisoformat(match["day"]) - date(1899, 12, 31)).days)
    return hours * 3600 + int(match["m"]) * 60 + round(float((match["s"] or "0").replace(",", ".")))


class TimeStyle:
    """Reads the times of one table. Where it writes `7.05`, a spreadsheet program will have cut `7.50` to `7.5`."""

    def __init__(self, texts: Iterable[str]) -> None:
        minutes = [int(match[1]) for match in map(_DOTTED.fullmatch, texts) if match]
        self.dotted = bool(minutes) and max(minutes) < 60
        self.decimal = bool(minutes) and not self.dotted

    def read(self, text: str) -> int:
        """Raises `ValueError` with the cause."""
        if self.decimal and _DOTTED.fullmatch(text):
            raise ValueError(
                phrase("'{text}' may be decimal hours, since the table has minutes above 59; write HH:MM", text=text)
            )
        if (time_s := parse_time(text)) is not None:
            return time_s
        if match := _PLAIN.fullmatch(text):
            return int(match[1]) * 3600 + int(match[2]) * 60
        if match := _SHORTENED.fullmatch(text):
            if self.dotted:
                return int(match[1]) * 3600 + int(match[2] or 0) * 600
            raise ValueError(
                phrase(
                    "'{text}' is ambiguous: hours and minutes, decimal hours or minutes alone? Write HH:MM", text=text
                )
            )
        raise ValueError(phrase("'{text}' is not a time; write HH:MM", text=f"{text:.40}"))
