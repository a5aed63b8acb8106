"""Reads the keys of a JSON object and notes each fault instead of stopping at the first.

A schema library would check references only once every type is right, and so make the user come back twice.
Each reader here returns None, or the default, for a value that is missing or faulty.
"""

import json
import re
from collections.abc import Collection, Iterator
from datetime import date
from difflib import get_close_matches
from itertools import islice
from typing import Any

from solver.model import limits
from solver.model.clock import LAST_S, format_clock, parse_clock, short_clock, to_minutes, to_seconds
from solver.model.date_lists import DateList, DateSpan, parse_date
from solver.model.days import WEEK, Days
from solver.model.errors import BadInputError, Fault, KeyPath
from solver.model.scenario import Range

_NAMES_COMPARED = 2_000


class Faults:
    """All faults of one file."""

    def __init__(self) -> None:
        self.listed: list[Fault] = []
        self.count = 0

    @property
    def full(self) -> bool:
        return self.count >= limits.FAULTS

    def add(self, fault: Fault) -> None:
        if not self.full:
            self.listed.append(fault)
        self.count += 1
        if self.count > limits.FAULTS_COUNTED:
            raise BadInputError([*self.listed, Fault("the file", f"has over {limits.FAULTS_COUNTED:,} faults")])

    def raise_any(self) -> None:
        if unlisted := self.count - len(self.listed):
            raise BadInputError([*self.listed, Fault("the file", f"has {unlisted:,} more faults")])
        if self.listed:
            raise BadInputError(self.listed)


class Fields:
    """One object of a document. `place` names it to a person: "run 'S1', stop 2 (B)"."""

    __slots__ = ("faults", "path", "place", "values")

    def __init__(self, values: dict[str, Any], place: str, path: KeyPath, faults: Faults) -> None:
        self.values, self.place, self.path, self.faults = values, place, path, faults

    def __contains__(self, key: str) -> bool:
        return self.values.get(key) is not None

    def fault(self, key: str, cause: str) -> None:
        self.faults.add(Fault(f"{self.place}, {key}" if self.place else key, cause, (*self.path, key)))

    def fault_of_whole(self, cause: str) -> None:
        self.faults.add(Fault(self.place, cause, self.path))

    def expect(self, required: Collection[str], optional: Collection[str] = ()) -> "Fields":
        for key in self.values:
            if key == "meta":
                self._typed(key, dict, "an object")
            elif key not in required and key not in optional:
                self.fault(f"{key:.60}", f"unknown key{self._hint(key, [*required, *optional, 'meta'])}")
        for key in required:
            if self.values.get(key) is None:
                self.fault(key, "is missing")
        return self

    def child(self, key: str) -> "Fields | None":
        values = self._typed(key, dict, "an object")
        return None if values is None else Fields(values, f"{self.place}, {key}", (*self.path, key), self.faults)

    def children(self, key: str, noun: str, *, named_by: str = "id") -> Iterator["Fields"]:
        """The objects of a list, each named by its id if it has one, else by its position."""
        within = f"{self.place}, " if self.path else ""
        for index, values in enumerate(self.items(key)):
            path, place = (*self.path, key, index), f"{within}{noun} {index + 1}"
            if not isinstance(values, dict):
                self.faults.add(Fault(place, f"must be an object, not {_shown(values)}", path))
                continue
            if isinstance(name := values.get(named_by), str) and name:
                place = f"{within}{noun} '{name:.60}'" if named_by == "id" else f"{place} ({name:.60})"
            yield Fields(values, place, path, self.faults)

    def items(self, key: str) -> list[Any]:
        return self._typed(key, list, "a list") or []

    def text(self, key: str, longest: int = limits.TEXT_LENGTH) -> str | None:
        value: str | None = self._typed(key, str, "text in quotes")
        if value is not None and len(value) > longest:
            self.fault(key, f"is longer than the limit of {longest:,} characters")
            return None
        return value

    def identifier(self, key: str) -> str | None:
        if (value := self.text(key)) == "":
            self.fault(key, "must not be empty")
        return value or None

    def reference(self, key: str, known: Collection[str], noun: str) -> str | None:
        value = self.identifier(key)
        if value is not None and value not in known:
            self.fault(key, f"there is no {noun} '{value}'{self._hint(value, known)}")
            return None
        return value

    def known(self, key: str, ids: Collection[str], known: Collection[str], noun: str) -> tuple[str, ...]:
        """Those of the key's ids that exist. Each other one is a fault."""
        for id_ in ids:
            if id_ not in known:
                self.fault(key, f"there is no {noun} '{id_:.60}'{self._hint(id_, known)}")
        return tuple(id_ for id_ in ids if id_ in known)

    def flag(self, key: str, default: bool) -> bool:
        value = self.optional_flag(key)
        return default if value is None else value

    def optional_flag(self, key: str) -> bool | None:
        value: bool | None = self._typed(key, bool, "true or false")
        return value

    def number(self, key: str, least: float, most: float) -> float | None:
        return self._number(key, self.values.get(key), least, most)

    def whole(self, key: str, least: int, most: int) -> int | None:
        return self.whole_value(key, self.values.get(key), least, most)

    def whole_value(self, key: str, value: Any, least: int, most: int) -> int | None:
        number = self._number(key, value, least, most)
        if number is not None and number != int(number):
            self.fault(key, f"must be a whole number, not {number}")
            return None
        return None if number is None else int(number)

    def duration(self, key: str, default_s: int = 0, *, signed: bool = False) -> int:
        duration_s = self.optional_duration(key, signed=signed)
        return default_s if duration_s is None else duration_s

    def optional_duration(self, key: str, *, signed: bool = False) -> int | None:
        minutes = self.number(key, -limits.MINUTES * signed, limits.MINUTES)
        return None if minutes is None else to_seconds(minutes)

    def positive_duration(self, key: str) -> int | None:
        minutes = self.number(key, 0, limits.MINUTES)
        if minutes is not None and to_seconds(minutes) < 1:
            self.fault(key, f"must be a second or more, not {minutes} min")
            return None
        return None if minutes is None else to_seconds(minutes)

    def duration_range(self, key: str) -> Range | None:
        if (both := self.two_durations(key, "[low, high]")) is None:
            return None
        if both[0] > both[1]:
            self.fault(key, f"its low end, {to_minutes(both[0])} min, is above its high end, {self.values[key][1]} min")
        return Range(*both)

    def two_durations(self, key: str, pattern: str) -> tuple[int, int] | None:
        """One number stands for both."""
        value = self.values.get(key)
        if not isinstance(value, list):
            minutes = self._number(key, value, 0, limits.MINUTES)
            return None if minutes is None else (to_seconds(minutes), to_seconds(minutes))
        if len(value) != 2 or None in value:
            self.fault(key, f"must be minutes, as one number or as {pattern}, not {_shown(value)}")
            return None
        low, high = self._number(key, value[0], 0, limits.MINUTES), self._number(key, value[1], 0, limits.MINUTES)
        if low is None or high is None:
            return None
        return to_seconds(low), to_seconds(high)

    def clock(self, key: str, latest_s: int = LAST_S) -> int | None:
        return self._clock(key, self.values[key], latest_s) if key in self else None

    def slot(self, key: str) -> Range | None:
        if (value := self.values.get(key)) is None:
            return None
        if not isinstance(value, list) or len(value) != 2:
            self.fault(key, f'must be two clock times such as ["06:00", "06:10"], not {_shown(value)}')
            return None
        low, high = (self._clock(key, end, LAST_S) for end in value)
        if low is None or high is None:
            return None
        if low > high:
            cause = f"its low end, {short_clock(low)}, is after its high end, {short_clock(high)}"
            self.fault(key, f"{cause}; past midnight, count on from 24:00")
        return Range(low, high)

    def days(self, key: str = "days") -> Days:
        if self.values.get(key) == []:
            self.fault(key, "must not be empty; leave it out for every day")
        known = []
        for day in self.items(key):
            if day in WEEK.days:
                known.append(day)
            else:
                self.fault(key, f"{_shown(day)} is not one of {', '.join(WEEK.days)}")
        return WEEK.of(*known) or WEEK.every_day

    def one_date(self, key: str) -> date | None:
        return self._date(key, self.values[key]) if key in self else None

    def dates(self, key: str, periods: Collection[str] = ()) -> DateList | None:
        entries: list[DateSpan | str] = []
        for entry in self.items(key):
            if isinstance(entry, str) and entry in periods:
                entries.append(entry)
            elif isinstance(entry, str) and not re.match(r"\d+[-./]\d", entry):
                hint = self._hint(entry, periods)
                self.fault(
                    key, f"{_shown(entry)} is no date, such as 2027-05-08, and no period that can stand here{hint}"
                )
            elif span := self._date_span(key, entry):
                entries.append(span)
        return tuple(entries) if key in self else None

    def _date_span(self, key: str, entry: Any) -> DateSpan | None:
        if isinstance(entry, list) and len(entry) != 2:
            self.fault(key, f"a span of dates must be [first, last], not {_shown(entry)}")
            return None
        first, *others = (self._date(key, end) for end in (entry if isinstance(entry, list) else [entry]))
        last = others[0] if others else first
        if first and last and last < first:
            self.fault(key, f"a span's last date, {last}, is before its first, {first}")
        return DateSpan(first, last) if first and last else None

    def _date(self, key: str, value: Any) -> date | None:
        if (found := parse_date(value)) is None:
            self.fault(key, f"{_shown(value)} is not a date; write YYYY-MM-DD")
        return found

    def _typed(self, key: str, kind: type, wanted: str) -> Any:
        value = self.values.get(key)
        if value is None or isinstance(value, kind):
            return value
        self.fault(key, f"must be {wanted}, not {_shown(value)}")
        return None

    def _number(self, key: str, value: Any, least: float, most: float) -> float | None:
        if type(value) is float or type(value) is int:
            if least <= value <= most:
                return value
            if value < 0 == least:
                self.fault(key, f"must not be negative, but is {_shown(value)}")
            else:
                self.fault(key, f"must be from {least:,} to {most:,}, not {_shown(value)}")
        elif value is not None:
            self.fault(key, f"must be a number, not {_shown(value)}")
        return None

    def _clock(self, key: str, value: Any, latest_s: int) -> int | None:
        time_s = parse_clock(value) if isinstance(value, str) else None
        if time_s is None:
            self.fault(key, f"{_shown(value)} is not a clock time; write HH:MM or HH:MM:SS")
        elif time_s > latest_s:
            self.fault(key, f"{value} is after {format_clock(latest_s)}, the end of the two service days")
            return None
        return time_s

    def _hint(self, word: str, known: Collection[str]) -> str:
        if self.faults.full:
            return ""
        by_folded = {name.casefold().strip()[:60]: name for name in islice(known, _NAMES_COMPARED)}
        nearest = get_close_matches(word.casefold().strip()[:60], by_folded, n=1, cutoff=0.6)
        return f"; did you mean '{by_folded[nearest[0]]}'?" if nearest else ""


def _shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 40 else f"{text[:39]}…"


def open_document(document: Any, noun: str, format_name: str) -> Fields:
    """Begin on a file's top level. A file of another kind gets one fault, not one for each of its keys."""
    if not isinstance(document, dict):
        raise BadInputError.at(noun, f"must be a JSON object, not {_shown(document)}")
    found = document.get("format")
    if found is not None and found != format_name:
        cause = f'must be "{format_name}", not {_shown(found)}'
        raise BadInputError([Fault(f"{noun}, format", cause, ("format",))])
    return Fields(document, noun, (), Faults())
