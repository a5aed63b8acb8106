"""On which dates a feed's services run."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.formats.gtfs.feed import Feed
from solver.formats.spreadsheets.csv_text import parse_number
from solver.model.days import WEEK
from solver.text.message import phrase

WEEKDAY_COLUMNS = tuple(WEEK.name(day).lower() for day in WEEK.days)
_WEDNESDAY = 2
_LONGEST_DAYS = 366 * 150


class _Period(NamedTuple):
    first: int
    last: int
    weekdays: tuple[bool, ...]

    def holds(self, day: int) -> bool:
        return self.first <= day <= self.last and self.weekdays[(day - 1) % 7]


class ServiceDates:
    """Of the services asked for, each with its number of trips. Days are ordinals, as `date.toordinal` gives them."""

    def __init__(self, feed: Feed, trips: Mapping[str, int]) -> None:
        self._trips = trips
        self._periods: dict[str, set[_Period]] = defaultdict(set)
        self._exceptions: dict[str, dict[int, bool]] = defaultdict(dict)

        def needed(row: list[str]) -> bool:
            return row[0] in trips

        for service, first, last, *flags in feed.rows(
            "calendar", ("service_id", "start_date", "end_date", *WEEKDAY_COLUMNS), needed=needed
        ):
            if service in trips:
                if odd := {flag for flag in flags if parse_number(flag or "0") not in (0, 1)}:
                    raise feed.fault(
                        "calendar", phrase("a weekday must be 0 or 1, not '{value}'", value=f"{min(odd):.20}")
                    )
                days = (_day(feed, "calendar", text) for text in (first, last))
                self._periods[service].add(
                    _Period(next(days), next(days), tuple(parse_number(flag) == 1 for flag in flags))
                )
        for service, text, kind in feed.rows("calendar_dates", ("service_id", "date", "exception_type"), needed=needed):
            if service in trips:
                if kind not in ("1", "2", "1.0", "2.0"):
                    raise feed.fault(
                        "calendar_dates", phrase("exception_type must be 1 or 2, not '{kind}'", kind=f"{kind:.20}")
                    )
                self._exceptions[service][_day(feed, "calendar_dates", text)] = kind[0] == "1"

    def knows(self, service: str) -> bool:
        return service in self._periods or service in self._exceptions

    def services_on(self, when: date) -> set[str]:
        day = when.toordinal()
        return {
            service
            for service in self._trips
            if self._exceptions.get(service, {}).get(day, self._regular(service, day))
        }

    @property
    def ids(self) -> list[str]:
        return list(self._trips)

    @property
    def trip_counts(self) -> NDArray[np.int64]:
        return np.array(list(self._trips.values()), np.int64)

    def running(self, days: range) -> NDArray[np.bool_]:
        """A row for each of the days, and a column for each of `ids`."""
        table, ordinals = np.zeros((len(self._trips), len(days)), np.bool_), np.arange(days.start, days.stop)
        for row, service in zip(table, self._trips, strict=True):
            for first, last, weekdays in self._periods.get(service, ()):
                row |= (first <= ordinals) & (ordinals <= last) & np.array(weekdays)[(ordinals - 1) % 7]
            exceptions = {day: runs for day, runs in self._exceptions.get(service, {}).items() if day in days}
            row[[day - days.start for day in exceptions]] = list(exceptions.values())
        return np.ascontiguousarray(table.T)

    def trips_by_date(self) -> dict[date, int]:
        """Only dates with trips, in order."""
        counts: Counter[int] = Counter()
        periods = [(period, self._trips[service]) for service, own in self._periods.items() for period in own]
        if periods:
            start = max(min(period.first for period, _ in periods), date(1970, 1, 1).toordinal())
            regular = np.zeros(_LONGEST_DAYS, np.int64)
            for period, trips in periods:
                first = max(period.first, start)
                for day in range(first, first + 7):
                    if period.holds(day):
                        regular[day - start : period.last - start + 1 : 7] += trips
            counts.update({start + int(index): int(regular[index]) for index in regular.nonzero()[0]})
        for service, exceptions in self._exceptions.items():
            for day, runs in exceptions.items():
                counts[day] += self._trips[service] * (runs - self._regular(service, day))
        return {date.fromordinal(day): counts[day] for day in sorted(counts) if counts[day] > 0}

    def _regular(self, service: str, day: int) -> bool:
        return service in self._periods and any(period.holds(day) for period in self._periods[service])


def ordinary_date(trips: Mapping[date, int]) -> date | None:
    """The first Wednesday with the usual full service, as the paper took; another day if Wednesdays are quiet."""
    if not trips:
        return None
    most = max(trips.values())
    busy = {day: count for day, count in trips.items() if count >= 0.8 * most}
    wednesdays = {day: count for day, count in trips.items() if day.weekday() == _WEDNESDAY and count >= most / 2}
    candidates = {day: count for day, count in wednesdays.items() if day in busy} or wednesdays or busy
    frequency = Counter(candidates.values())
    return max(candidates, key=lambda day: (frequency[candidates[day]], candidates[day]))


def _day(feed: Feed, table: str, text: str) -> int:
    if (day := _ordinal(text)) is None:
        raise feed.fault(table, phrase("'{text}' is not a date; write YYYYMMDD", text=f"{text:.30}"))
    return day


@lru_cache(maxsize=8192)
def _ordinal(text: str) -> int | None:
    match = re.fullmatch(r"(\d{4})[-/]?(\d\d)[-/]?(\d\d)(?:\.0)?", text)
    try:
        return date(*map(int, match.groups())).toordinal() if match else None
    except ValueError:
        return None
