"""Reads the keys of a JSON object and notes each fault instead of stopping at the first.

A schema library would check references only once every type is right, and so make the user come back twice.
Each reader here returns None, or the default, for a value that is missing or faulty.
"""

import json
import re
from collections.abc import Callable, Collection, Iterator
from datetime import date
from difflib import get_close_matches
from functools import partial
from itertools import islice
from typing import Any

from solver.model import limits
from solver.model.clock import LAST_S, format_clock, parse_clock, short_clock, to_minutes, to_seconds
from solver.model.date_lists import DateList, DateSpan, parse_date
from solver.model.days import WEEK, Days
from solver.model.errors import BadInputError, Fault, KeyPath
from solver.model.runs import Range
from solver.text.message import joined, phrase
from solver.text.places import noun_in_words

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
            raise BadInputError(
                [
                    *self.listed,
                    Fault(phrase("the file"), phrase("has over {count:number} faults", count=limits.FAULTS_COUNTED)),
                ]
            )

    def raise_any(self) -> None:
        if unlisted := self.count - len(self.listed):
            raise BadInputError(
                [*self.listed, Fault(phrase("the file"), phrase("has {count:number} more faults", count=unlisted))]
            )
        if self.listed:
            raise BadInputError(self.listed)


class Fields:
    """One object of a document. `place` names it to a person: "run 'S1', stop 2 (B)".

    Most objects have no fault, so the place may be given as a function that words it.
    """

    __slots__ = ("_place", "faults", "path", "values")

    def __init__(self, values: dict[str, Any], place: str | Callable[[], str], path: KeyPath, faults: Faults) -> None:
        self.values, self._place, self.path, self.faults = values, place, path, faults

    @property
    def place(self) -> str:
        if not isinstance(self._place, str):
            self._place = self._place()
        return self._place

    @place.setter
    def place(self, place: str) -> None:
        self._place = place

    def __contains__(self, key: str) -> bool:
        return self.values.get(key) is not None

    def fault(self, key: str, cause: str) -> None:
        self.faults.add(Fault(self._place_of(key) if self.place else key, cause, (*self.path, key)))

    def fault_of_whole(self, cause: str) -> None:
        self.faults.add(Fault(self.place, cause, self.path))

    def expect(self, required: Collection[str], optional: Collection[str] = ()) -> "Fields":
        for key in self.values:
            if key == "meta":
                self._typed(key, dict)
            elif key not in required and key not in optional:
                self.fault(f"{key:.60}", self._hinted(phrase("unknown key"), key, [*required, *optional, "meta"]))
        for key in required:
            if self.values.get(key) is None:
                self.fault(key, phrase("is missing"))
        return self

    def child(self, key: str) -> "Fields | None":
        values = self._typed(key, dict)
        return None if values is None else Fields(values, partial(self._place_of, key), (*self.path, key), self.faults)

    def children(self, key: str, noun: str, *, named_by: str = "id") -> Iterator["Fields"]:
        """The objects of a list, each named by its id if it has one, else by its position."""
        for index, values in enumerate(self.items(key)):
            name = values.get(named_by) if isinstance(values, dict) else None
            path, place = (*self.path, key, index), partial(self._place_of_child, noun, index + 1, named_by, name)
            if isinstance(values, dict):
                yield Fields(values, place, path, self.faults)
            else:
                self.faults.add(Fault(place(), phrase("must be an object, not {value}", value=_shown(values)), path))

    def items(self, key: str) -> list[Any]:
        return self._typed(key, list) or []

    def text(self, key: str, longest: int = limits.TEXT_LENGTH) -> str | None:
        value: str | None = self._typed(key, str)
        if value is not None and len(value) > longest:
            self.fault(key, phrase("is longer than the limit of {longest:number} characters", longest=longest))
            return None
        return value

    def identifier(self, key: str) -> str | None:
        if (value := self.text(key)) == "":
            self.fault(key, phrase("must not be empty"))
        return value or None

    def reference(self, key: str, known: Collection[str], noun: str) -> str | None:
        value = self.identifier(key)
        if value is not None and value not in known:
            self.fault(key, self._hinted(_no_such(noun, value), value, known))
            return None
        return value

    def known(self, key: str, ids: Collection[str], known: Collection[str], noun: str) -> tuple[str, ...]:
        """Those of the key's ids that exist. Each other one is a fault."""
        for id_ in ids:
            if id_ not in known:
                self.fault(key, self._hinted(_no_such(noun, id_[:60]), id_, known))
        return tuple(id_ for id_ in ids if id_ in known)

    def flag(self, key: str, default: bool) -> bool:
        value = self.optional_flag(key)
        return default if value is None else value

    def optional_flag(self, key: str) -> bool | None:
        value: bool | None = self._typed(key, bool)
        return value

    def number(self, key: str, least: float, most: float) -> float | None:
        return self._number(key, self.values.get(key), least, most)

    def whole(self, key: str, least: int, most: int) -> int | None:
        return self.whole_value(key, self.values.get(key), least, most)

    def whole_value(self, key: str, value: Any, least: int, most: int) -> int | None:
        number = self._number(key, value, least, most)
        if number is not None and number != int(number):
            self.fault(key, phrase("must be a whole number, not {number}", number=number))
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
            self.fault(key, phrase("must be a second or more, not {minutes} min", minutes=minutes))
            return None
        return None if minutes is None else to_seconds(minutes)

    def duration_range(self, key: str) -> Range | None:
        if (both := self.two_durations(key, "[low, high]")) is None:
            return None
        if both[0] > both[1]:
            self.fault(
                key,
                phrase(
                    "its low end, {low} min, is above its high end, {high} min",
                    low=to_minutes(both[0]),
                    high=self.values[key][1],
                ),
            )
        return Range(*both)

    def two_durations(self, key: str, pattern: str) -> tuple[int, int] | None:
        """One number stands for both."""
        value = self.values.get(key)
        if not isinstance(value, list):
            minutes = self._number(key, value, 0, limits.MINUTES)
            return None if minutes is None else (to_seconds(minutes), to_seconds(minutes))
        if len(value) != 2 or None in value:
            self.fault(
                key,
                phrase(
                    "must be minutes, as one number or as {pattern}, not {value}", pattern=pattern, value=_shown(value)
                ),
            )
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
            self.fault(
                key, phrase('must be two clock times such as ["06:00", "06:10"], not {value}', value=_shown(value))
            )
            return None
        low, high = (self._clock(key, end, LAST_S) for end in value)
        if low is None or high is None:
            return None
        if low > high:
            cause = phrase(
                "its low end, {low}, is after its high end, {high}", low=short_clock(low), high=short_clock(high)
            )
            self.fault(key, phrase("{cause}; past midnight, count on from 24:00", cause=cause))
        return Range(low, high)

    def days(self, key: str = "days") -> Days:
        if self.values.get(key) == []:
            self.fault(key, phrase("must not be empty; leave it out for every day"))
        known = []
        for day in self.items(key):
            if day in WEEK.days:
                known.append(day)
            else:
                self.fault(
                    key, phrase("{value} is not one of {choices}", value=_shown(day), choices=", ".join(WEEK.days))
                )
        return WEEK.of(*known) or WEEK.every_day

    def one_date(self, key: str) -> date | None:
        return self._date(key, self.values[key]) if key in self else None

    def dates(self, key: str, periods: Collection[str] = ()) -> DateList | None:
        entries: list[DateSpan | str] = []
        for entry in self.items(key):
            if isinstance(entry, str) and entry in periods:
                entries.append(entry)
            elif isinstance(entry, str) and not re.match(r"\d+[-./]\d", entry):
                cause = phrase(
                    "{value} is no date, such as 2027-05-08, and no period that can stand here", value=_shown(entry)
                )
                self.fault(key, self._hinted(cause, entry, periods))
            elif span := self._date_span(key, entry):
                entries.append(span)
        return tuple(entries) if key in self else None

    def _date_span(self, key: str, entry: Any) -> DateSpan | None:
        if isinstance(entry, list) and len(entry) != 2:
            self.fault(key, phrase("a span of dates must be [first, last], not {entry}", entry=_shown(entry)))
            return None
        first, *others = (self._date(key, end) for end in (entry if isinstance(entry, list) else [entry]))
        last = others[0] if others else first
        if first and last and last < first:
            self.fault(key, phrase("a span's last date, {last}, is before its first, {first}", last=last, first=first))
        return DateSpan(first, last) if first and last else None

    def _date(self, key: str, value: Any) -> date | None:
        if (found := parse_date(value)) is None:
            self.fault(key, phrase("{value} is not a date; write YYYY-MM-DD", value=_shown(value)))
        return found

    def _typed(self, key: str, kind: type) -> Any:
        value = self.values.get(key)
        if value is None or isinstance(value, kind):
            return value
        self.fault(key, _wrong_type(kind, _shown(value)))
        return None

    def _number(self, key: str, value: Any, least: float, most: float) -> float | None:
        if type(value) is float or type(value) is int:
            if least <= value <= most:
                return value
            if value < 0 == least:
                self.fault(key, phrase("must not be negative, but is {value}", value=_shown(value)))
            else:
                self.fault(
                    key,
                    phrase(
                        "must be from {least} to {most}, not {value}",
                        least=f"{least:,}",
                        most=f"{most:,}",
                        value=_shown(value),
                    ),
                )
        elif value is not None:
            self.fault(key, phrase("must be a number, not {value}", value=_shown(value)))
        return None

    def _clock(self, key: str, value: Any, latest_s: int) -> int | None:
        time_s = parse_clock(value) if isinstance(value, str) else None
        if time_s is None:
            self.fault(key, phrase("{value} is not a clock time; write HH:MM or HH:MM:SS", value=_shown(value)))
        elif time_s > latest_s:
            self.fault(
                key,
                phrase(
                    "{value} is after {latest}, the end of the two service days",
                    value=value,
                    latest=format_clock(latest_s),
                ),
            )
            return None
        return time_s

    def _place_of(self, key: str) -> str:
        return joined(", ", [self.place, key])

    def _place_of_child(self, noun: str, number: int, named_by: str, name: object) -> str:
        if not isinstance(name, str) or not name:
            label = str(number)
        else:
            label = f"'{name:.60}'" if named_by == "id" else f"{number} ({name:.60})"
        own = joined(" ", [noun_in_words(noun), label])
        return self._place_of(own) if self.path else own

    def _hinted(self, cause: str, word: str, known: Collection[str]) -> str:
        if self.faults.full:
            return cause
        by_folded = {name.casefold().strip()[:60]: name for name in islice(known, _NAMES_COMPARED)}
        nearest = get_close_matches(word.casefold().strip()[:60], by_folded, n=1, cutoff=0.6)
        if not nearest:
            return cause
        return joined("; ", [cause, phrase("did you mean '{nearest}'?", nearest=by_folded[nearest[0]])])


def _no_such(noun: str, id_: str) -> str:
    return phrase("there is no {noun} '{id}'", noun=noun_in_words(noun), id=id_)


def _wrong_type(wanted: type, shown: str) -> str:
    if wanted is dict:
        return phrase("must be an object, not {value}", value=shown)
    if wanted is list:
        return phrase("must be a list, not {value}", value=shown)
    if wanted is bool:
        return phrase("must be true or false, not {value}", value=shown)
    return phrase("must be text in quotes, not {value}", value=shown)


def _shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 40 else f"{text[:39]}…"


def open_document(document: Any, noun: str, format_name: str) -> Fields:
    """Begin on a file's top level. A file of another kind gets one fault, not one for each of its keys."""
    noun = noun_in_words(noun)
    if not isinstance(document, dict):
        raise BadInputError.at(noun, phrase("must be a JSON object, not {document}", document=_shown(document)))
    found = document.get("format")
    if found is not None and found != format_name:
        cause = phrase('must be "{format_name}", not {found}', format_name=format_name, found=_shown(found))
        raise BadInputError([Fault(joined(", ", [noun, "format"]), cause, ("format",))])
    return Fields(document, noun, (), Faults())
