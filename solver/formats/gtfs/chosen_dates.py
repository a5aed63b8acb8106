"""The dates that an import takes from a feed, and on which of them each service runs."""

from collections.abc import Mapping
from datetime import date, timedelta
from itertools import compress
from typing import NamedTuple

from solver.formats.documents import Document
from solver.formats.gtfs.calendar import ServiceDates, ordinary_date
from solver.formats.gtfs.holidays import NEIGHBOURS_DAYS, find_holidays
from solver.formats.reading import ImportJob
from solver.model import limits
from solver.model.dated import DatedCalendar
from solver.model.days import WEEK, Days
from solver.model.errors import BadInputError
from solver.text.message import joined, phrase, value_phrase

_YEAR = timedelta(363)
"""From the first date of 52 weeks to the last."""
_LONGEST_FEED = timedelta(400)
"""Of a longer one we take a year, unless told otherwise; some calendars run to the year 2099."""


class ChosenDates(NamedTuple):
    """One date, whose trains then run every day, or the dates of a calendar."""

    by_service: Mapping[str, Days]
    """The days of each service that runs."""
    first: date
    calendar: DatedCalendar | None = None

    def __str__(self) -> str:
        return f"{self.first} to {self.calendar.last}" if self.calendar else str(self.first)

    def written(self) -> Document | None:
        """The scenario's key `calendar`."""
        if self.calendar is None:
            return None
        holidays = [{"date": str(one.date), "as": str(one.counts_as)} for one in self.calendar.holidays]
        return {"from": str(self.first), "to": str(self.calendar.last)} | ({"holidays": holidays} if holidays else {})


def choose_dates(services: ServiceDates, job: ImportJob) -> ChosenDates:
    options = job.options
    if options.date and (options.first_date or options.last_date):
        raise BadInputError.at(
            "date", phrase("choose either one date, or the dates from one to another (--from, --to)")
        )
    if options.date and (running := services.services_on(options.date)):
        return ChosenDates(dict.fromkeys(running, WEEK.every_day), options.date)
    trips = services.trips_by_date()
    if (ordinary := ordinary_date(trips)) is None:
        raise BadInputError.at(job.source, phrase("its calendars give no date to the service_id of any chosen trip"))
    covers = phrase("The feed covers {first} to {last}", first=min(trips), last=max(trips))
    if options.date:
        raise BadInputError.at(
            "date",
            phrase(
                "no train runs on {date}. {covers}; try {ordinary}", date=options.date, covers=covers, ordinary=ordinary
            ),
        )
    if not (options.all_dates or options.first_date or options.last_date):
        return ChosenDates(dict.fromkeys(services.services_on(ordinary), WEEK.every_day), ordinary)
    first, last = _span(options.first_date, options.last_date, min(trips), max(trips), ordinary)
    if last < first and options.first_date and options.last_date:
        raise BadInputError.at("last_date", phrase("{last} is before the first date, {first}", last=last, first=first))
    if (count := (last - first).days + 1) > limits.DATES:
        raise BadInputError.at(
            "last_date",
            phrase(
                "{first} to {last} are {count:number} dates; the limit is {dates}",
                first=first,
                last=last,
                count=count,
                dates=limits.DATES,
            ),
        )
    if not any(first <= day <= last for day in trips):
        if first <= last:
            cause = phrase("no train runs from {first} to {last}", first=first, last=last)
        elif options.first_date:
            cause = phrase("no train runs from {first} on", first=first)
        else:
            cause = phrase("no train runs until {last}", last=last)
        raise BadInputError.at("first_date", joined(". ", (cause, covers)))
    return _with_calendar(services, (first, last), (min(trips), max(trips)), job)


def _span(first: date | None, last: date | None, earliest: date, latest: date, ordinary: date) -> tuple[date, date]:
    """An end that is not given is the feed's own, or a year from the other."""
    if first is None:
        end = min(last or latest, latest)
        start = earliest if end - earliest <= _LONGEST_FEED else end - _YEAR
        first = (
            start if last or start == earliest else max(earliest, min(start, ordinary - timedelta(ordinary.weekday())))
        )
    return first, last or (latest if latest - first <= _LONGEST_FEED else first + _YEAR)


def _with_calendar(
    services: ServiceDates, span: tuple[date, date], covered: tuple[date, date], job: ImportJob
) -> ChosenDates:
    """Holidays are told by the weeks around them, also where those are not imported."""
    first, last = span
    start = max(first.toordinal() - NEIGHBOURS_DAYS, covered[0].toordinal())
    around = range(start, min(last.toordinal() + NEIGHBOURS_DAYS, covered[1].toordinal()) + 1)
    found = find_holidays(list(map(date.fromordinal, around)), services.running(around), services.trip_counts)
    calendar = DatedCalendar(first=first, last=last, holidays=tuple(one for one in found if first <= one.date <= last))
    for holiday in calendar.holidays:
        subject = phrase("{date} as {weekday}", date=holiday.date, weekday=value_phrase(WEEK.name(holiday.counts_as)))
        job.report.inferred(phrase("Holidays, on which the feed runs the trains of another weekday"), subject)
    running = services.running(range(first.toordinal(), last.toordinal() + 1))
    by_service = {
        service: calendar.of(*compress(calendar.days, own.tolist()))
        for service, own in zip(services.ids, running.T, strict=True)
        if own.any()
    }
    return ChosenDates(by_service, first, calendar)
