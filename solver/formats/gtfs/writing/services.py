"""calendar.txt and calendar_dates.txt: the usual weekdays of each set of days, and the dates that depart from them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date

from solver.formats.gtfs.calendar import WEEKDAY_COLUMNS
from solver.model.dated import DatedCalendar
from solver.model.days import WEEK, Days

_ADDED, _REMOVED = 1, 2


class Services:
    def __init__(self, sets: Iterable[Days], first: date, last: date) -> None:
        """A set of dates lies between `first` and `last`. One of weekdays holds from the one to the other."""
        self.ids: dict[Days, str] = {}
        self.calendar: list[Sequence[object]] = [("service_id", *WEEKDAY_COLUMNS, "start_date", "end_date")]
        self.calendar_dates: list[Sequence[object]] = [("service_id", "date", "exception_type")]
        for number, days in enumerate(sorted(set(sets)), 1):
            if isinstance(days.calendar, DatedCalendar):
                self.ids[days] = str(number)
                self._add_dates(self.ids[days], [days.calendar.date_of(day) for day in days])
            else:
                self.ids[days] = "-".join(days.written())
                self._add_weekdays(self.ids[days], days, first, last)

    def _add_weekdays(self, id_: str, weekdays: Days, first: date, last: date) -> None:
        self.calendar.append((id_, *(int(day in weekdays) for day in WEEK.days), gtfs_date(first), gtfs_date(last)))

    def _add_dates(self, id_: str, dates: list[date]) -> None:
        """GTFS knows no holidays, so a date has the weekday that it really is."""
        running = set(dates)
        span = [date.fromordinal(day) for day in range(dates[0].toordinal(), dates[-1].toordinal() + 1)]
        runs, there_are = Counter(map(date.weekday, dates)), Counter(map(date.weekday, span))
        usual = {weekday for weekday in runs if 2 * runs[weekday] > there_are[weekday]}
        if usual:
            self._add_weekdays(id_, WEEK.numbered(weekday + 1 for weekday in usual), dates[0], dates[-1])
        self.calendar_dates += [
            (id_, gtfs_date(one), _ADDED if one in running else _REMOVED)
            for one in span
            if (one in running) != (one.weekday() in usual)
        ]


def gtfs_date(one: date) -> str:
    return one.isoformat().replace("-", "")
