"""The sheets and columns of our own workbook, and how each value of a scenario stands in a cell."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from solver.formats.documents import decode_json
from solver.formats.spreadsheets.csv_text import parse_number
from solver.formats.spreadsheets.weekdays import parse_days
from solver.model.clock import parse_clock, to_minutes, without_primes
from solver.model.date_lists import dates_as_typed, typed_date, typed_dates
from solver.model.days import WEEK
from solver.schema import ELEMENTS, SCENARIO, kinds
from solver.schema.calendar import CALENDAR
from solver.schema.demand import FLOW
from solver.schema.field import Field, Schema
from solver.schema.runs import OMISSION
from solver.text.message import phrase

Cell = str | int | float

_OMISSION = re.compile(r"([\d\s,]*\d)\s*(?:on\s)?(\D*)", re.IGNORECASE | re.ASCII)
_YES = ("yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "sì", "si", "vero")
_NO = ("no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso")


class CellFormat(NamedTuple):
    """`read` raises `ValueError` with the cause."""

    write: Callable[[Any], Cell]
    read: Callable[[str], Any]


def _needs_quotes(text: str) -> bool:
    """Whether a cell would lose something of this text."""
    odd = re.search(r"^\"|^\[.*\]$|_x[0-9a-fA-F]{4}_", text) or not text.replace("\n", "").isprintable()
    return bool(odd) or not text or text != text.strip()


def _write_text(text: str) -> str:
    return write_json(text) if _needs_quotes(text) else text


def _read_text(cell: str) -> str:
    try:
        text = json.loads(cell) if cell.startswith('"') else cell
    except ValueError:
        return cell
    return text if _needs_quotes(text) else cell


def write_json(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return (text if text.isprintable() else json.dumps(value)).replace("_x", "_\\u0078")


def _read_object(cell: str) -> Any:
    value = decode_json(cell.encode(), "the JSON")
    if not isinstance(value, dict):
        raise ValueError(phrase('must be a JSON object, such as {{"note": "text"}}'))
    return value


def _write_number(number: float) -> Cell:
    return number if float(f"{number:.15g}") == number else repr(number)  # A spreadsheet keeps 15 digits.


def _read_number(cell: str) -> float:
    if (number := parse_number(cell)) is None:
        raise ValueError(phrase("'{cell}' is not a number", cell=f"{cell:.40}"))
    return number


def _read_minutes(cell: str) -> float:
    if (typed := without_primes(cell)) != cell and (found := re.fullmatch(r"(\d{1,7}):([0-5]\d)", typed)):
        return to_minutes(int(found[1]) * 60 + int(found[2]))
    if (time_s := parse_clock(cell)) is None:
        return _read_number(re.sub(r"\s*(min\.?|minutes?|')$", "", cell, flags=re.IGNORECASE))
    if cell.startswith(("00:", "0:")) and (cell.count(":") == 2 or cell.startswith("00")):
        return to_minutes(time_s)
    raise ValueError(
        phrase(
            "'{cell}' may be hours and minutes or minutes and seconds; write minutes as a number, such as 2.5",
            cell=cell,
        )
    )


def _read_flag(cell: str) -> bool:
    if cell.casefold() not in (*_YES, *_NO):
        raise ValueError(phrase("'{cell}' is neither yes nor no", cell=f"{cell:.40}"))
    return cell.casefold() in _YES


def _write_omissions(omissions: list[dict[str, Any]]) -> str:
    def one(omission: dict[str, Any]) -> str:
        days = f" on {DAYS.write(omission['days'])}" if omission.get("days") else ""
        dates = (f" {key} {DATES.write(omission[key])}" for key in ("dates", "except") if omission.get(key))
        return " ".join(map(str, omission["repetitions"])) + days + "".join(dates)

    return "; ".join(map(one, omissions))


def _read_omissions(cell: str) -> list[dict[str, Any]]:
    omissions = []
    for part in cell.split(";"):
        # "On daily except Sun" is about weekdays, so what follows "except" counts as dates only where it is none.
        trains, *lists = (
            [part] if _is_about_weekdays(part) else re.split(r"\s(dates|except)\s", part, flags=re.IGNORECASE)
        )
        match = _OMISSION.fullmatch(trains.strip())
        if match is None:
            raise ValueError(
                phrase(
                    "'{part}' is no omission; write repetitions and perhaps days: 3 4; 7 on Sat, Sun",
                    part=f"{part:.40}",
                )
            )
        repetitions = {"repetitions": [int(number[:9]) for number in re.findall(r"\d+", match[1])]}
        dates = {key.lower(): DATES.read(listed) for key, listed in zip(lists[::2], lists[1::2], strict=True)}
        omissions.append(repetitions | ({"days": DAYS.read(match[2])} if match[2] else {}) | dates)
    return omissions


def _is_about_weekdays(omission: str) -> bool:
    try:
        return bool((match := _OMISSION.fullmatch(omission.strip())) and parse_days(match[2]))
    except ValueError:
        return False


def _write_days(days: list[str]) -> str:
    return (WEEK.of(*days) if all(map(WEEK.find, days)) else WEEK.every_day).describe()


TEXT = CellFormat(_write_text, _read_text)
TEXTS = CellFormat(", ".join, lambda cell: [text.strip() for text in cell.split(",")])
NUMBER = CellFormat(_write_number, _read_number)
MINUTES = CellFormat(_write_number, _read_minutes)
FLAG = CellFormat(lambda flag: "yes" if flag else "no", _read_flag)
CLOCK = CellFormat(str, str)
"""Read by the sheet's `TimeStyle`, since what `7.5` means depends on the other cells."""
DAYS = CellFormat(_write_days, lambda cell: parse_days(cell).written())
DATES = CellFormat(dates_as_typed, typed_dates)
OMISSIONS = CellFormat(_write_omissions, _read_omissions)
JSON = CellFormat(write_json, _read_object)


class Column(NamedTuple):
    """`part` leads into the key's value: 0 or 1 for a range's ends, or a key of an object."""

    heading: str
    kind: CellFormat
    key: str
    part: int | str | None = None


CELLS: dict[type[kinds.Kind], CellFormat] = {
    kinds.Text: TEXT,
    kinds.Texts: TEXTS,
    kinds.Id: TEXT,
    kinds.Reference: TEXT,
    kinds.Ids: TEXTS,
    kinds.References: TEXTS,
    kinds.Margins: MINUTES,
    kinds.Flag: FLAG,
    kinds.Number: NUMBER,
    kinds.Whole: NUMBER,
    kinds.Choice: NUMBER,
    kinds.Word: CellFormat(str, str.lower),
    kinds.Duration: MINUTES,
    kinds.DurationRange: MINUTES,
    kinds.Clock: CLOCK,
    kinds.Slot: CLOCK,
    kinds.Weekdays: DAYS,
    kinds.Date: CellFormat(str, typed_date),
    kinds.Dates: DATES,
}
_ENDS: dict[type[kinds.Kind], tuple[str, str]] = {
    kinds.DurationRange: ("min", "max"),
    kinds.Margins: ("after one", "after other"),
    kinds.Slot: ("earliest", "latest"),
}

MORE = Column("more", JSON, "")
"""Holds, as JSON, the keys that the other columns cannot give back exactly."""


def _columns(field: Field) -> list[Column]:
    """A range has one for each end, and an object one for each key. A list of objects has a sheet instead."""
    key, kind = field.key, field.kind
    if isinstance(kind, kinds.Objects):
        return [Column(key, OMISSIONS, key)] if kind.schema is OMISSION else []
    if isinstance(kind, kinds.Object):
        parts = (part for part in kind.schema if not isinstance(part.kind, kinds.Objects))
        return [Column(f"{key} {part.key}", CELLS[type(part.kind)], key, part.key) for part in parts]
    if ends := _ENDS.get(type(kind)):
        return [Column(f"{key} {end}", CELLS[type(kind)], key, index) for index, end in enumerate(ends)]
    return [Column(key.replace("_", " "), CELLS[type(kind)], key)]


def _sheet(schema: Schema, owner: Column | None) -> list[Column]:
    own = [column for field in schema for column in _columns(field)]
    return [*([owner] if owner else ()), *own, Column("meta", JSON, "meta"), MORE]


LISTS = tuple(sorted(ELEMENTS, key=lambda name: name == "closures"))
"""The closures' sheet is the last, where programs that read the workbook have always found it."""
TITLES = {"measuresections": "Measure sections", "measurenodes": "Measure nodes"}
"""Of the sheets whose key is also that of one of the scenario's lists."""
ENTRY_SHEETS = {("runs", "stops"): "stops"} | {
    (name, key): ELEMENTS[name].name * (key in LISTS) + key for name in LISTS for key in ELEMENTS[name].entry_lists()
}
"""By list and key, the sheets of the lists within elements. The first column of each names the element."""
OWNERS = {sheet: name for (name, _), sheet in ENTRY_SHEETS.items()}
OWNED_KEYS = {sheet: key for (_, key), sheet in ENTRY_SHEETS.items()}


_INNER_SCHEMAS = {"calendar": CALENDAR.entry_lists(), "demand": {"flows": FLOW}}
INNER_LISTS = {name: key for key, lists in _INNER_SCHEMAS.items() for name in lists}
"""With the scenario's key that holds each. Each has a sheet; that key's single values stand in the scenario's."""


def _schemas() -> Iterator[tuple[str, Schema]]:
    yield "scenario", SCENARIO
    for name in LISTS:
        yield name, ELEMENTS[name]
        for field in ELEMENTS[name]:
            if field.inner and (sheet := ENTRY_SHEETS.get((name, field.key))):
                yield sheet, field.inner
    for lists in _INNER_SCHEMAS.values():
        yield from lists.items()


SCHEMAS = dict(_schemas())
OWNER_COLUMNS = {key: Column(ELEMENTS[name].name, TEXT, ELEMENTS[name].name) for key, name in OWNERS.items()}
SHEETS = {name: _sheet(schema, OWNER_COLUMNS.get(name)) for name, schema in SCHEMAS.items()}
