"""Lists of dates, spans of dates and ids of periods: in files, in words, and as a planner types them."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

HOLIDAYS = ""
"""Stands for all holidays in a list that is only put in words. No period can have this id."""

_ISO = r"\d{4}-\d\d-\d\d"
_DATE = rf"{_ISO}(?:[ T]00:00(?::00)?)?|\d\d?\.\d\d?\.\d{{4}}|\d{{4}}/\d\d?/\d\d?|\d\d?[ -][A-Za-z]{{3}}[ -]\d{{4}}"
_TYPED_SPAN = re.compile(rf"({_DATE})(?:\s*(?:\.\.|[-–—/]|to)\s*({_DATE}))?", re.ASCII)


class DateSpan(NamedTuple):
    """Ends included. A single date is both."""

    first: date
    last: date


DateList = tuple[DateSpan | str, ...]


def parse_date(text: object) -> date | None:
    """Only `YYYY-MM-DD`."""
    try:
        return date.fromisoformat(text) if isinstance(text, str) and re.fullmatch(_ISO, text) else None
    except ValueError:
        return None


def written_dates(entries: DateList) -> list[Any]:
    """As a file has it."""

    def written(span: DateSpan) -> str | list[str]:
        return str(span.first) if span.first == span.last else [str(span.first), str(span.last)]

    return [written(entry) if isinstance(entry, DateSpan) else entry for entry in entries]


def dates_as_typed(written: Sequence[Any]) -> str:
    """A file's list on one line: `2027-05-08, 2027-07-05..2027-08-13, School`."""

    def typed(entry: str) -> str:
        return '"{}"'.format(entry.replace('"', '""')) if re.search(r'[,;"]|^\s|\s$', entry) else entry

    return ", ".join("..".join(entry) if isinstance(entry, list) else typed(entry) for entry in written)


def typed_dates(text: str) -> list[Any]:
    """The reverse of `dates_as_typed`. Whatever `typed_date` does not know is left to be a period's id."""
    written: list[Any] = []
    for quoted, plain in re.findall(r'\s*(?:"((?:[^"]|"")*)"|([^,;\n]+))', text):
        if span := _TYPED_SPAN.fullmatch(plain.strip()):
            written.append([typed_date(span[1]), typed_date(span[2])] if span[2] else typed_date(span[1]))
        elif name := quoted.replace('""', '"') or plain.strip():
            written.append(name)
    return written


def typed_date(text: str) -> str:
    """As a file has it, if it is a date in a form that cannot be misread, unlike `04/03/2027`."""
    if dotted := re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", text):
        return f"{dotted[3]}-{dotted[2]:0>2}-{dotted[1]:0>2}"
    if slashed := re.fullmatch(r"(\d{4})/(\d\d?)/(\d\d?)", text):
        return f"{slashed[1]}-{slashed[2]:0>2}-{slashed[3]:0>2}"
    if (named := re.fullmatch(r"(\d\d?)[ -](\w{3})[ -](\d{4})", text)) and named[2].title() in MONTHS:
        return f"{named[3]}-{MONTHS.index(named[2].title()) + 1:02}-{named[1]:0>2}"
    return text[:10] if re.match(_ISO, text) and re.fullmatch(_DATE, text) else text


def date_in_words(one: date, *, with_year: bool = True) -> str:
    return f"{one.day} {MONTHS[one.month - 1]}" + f" {one.year}" * with_year


def dates_in_words(entries: DateList, in_words: Callable[[date], str] = date_in_words, most: int | None = None) -> str:
    """`“School holidays”, 1, 8–10 May, 26 Dec–2 Jan`. Entries beyond `most` are only counted."""

    def parts(entry: DateSpan | str) -> tuple[str, str]:
        """The text, and the month that neighbours can share."""
        if not isinstance(entry, DateSpan):
            return ("holidays" if entry == HOLIDAYS else f"“{entry}”"), ""
        (first, _, month), (last, _, last_month) = (in_words(end).partition(" ") for end in entry)
        if (entry.first.year, month) != (entry.last.year, last_month):
            return f"{first} {month}–{last} {last_month}", ""
        return (first if first == last else f"{first}–{last}"), month

    told = entries if most is None or len(entries) <= most + 1 else entries[:most]
    months = groupby(map(parts, told), lambda part: part[1])
    text = ", ".join(f"{', '.join(own for own, _ in group)} {month}".rstrip() for month, group in months)
    return f"{text} and {len(entries) - len(told)} more" if len(told) < len(entries) else text
