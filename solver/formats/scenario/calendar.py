"""Reads the calendar."""

from datetime import date
from functools import lru_cache

from solver.formats.documents import Document
from solver.formats.fields import Faults, Fields
from solver.formats.scenario.naming import FileNaming
from solver.formats.scenario.objects import ObjectReader
from solver.model import limits
from solver.model.date_lists import written_dates
from solver.model.dated import DatedCalendar, Holiday, Period
from solver.model.days import WEEK, Calendar
from solver.schema.calendar import CALENDAR
from solver.text.message import phrase
from solver.text.places import noun_in_words

_STAND_IN = date(2000, 1, 1)


def calendar_of(document: Document) -> Calendar:
    """Without reading the rest of the scenario. Raises `BadInputError`."""
    fields = Fields(document, noun_in_words("scenario"), (), Faults())
    calendar = read_calendar(fields, ObjectReader(FileNaming()))
    fields.faults.raise_any()
    return calendar


def calendar_document(calendar: DatedCalendar) -> Document:
    holidays = [{"date": str(one.date), "as": str(one.counts_as), "name": one.name} for one in calendar.holidays]
    periods = [{"id": period.id, "dates": written_dates(period.dates)} for period in calendar.periods]
    return {"from": str(calendar.first), "to": str(calendar.last), "holidays": holidays, "periods": periods}


def read_calendar(document: Fields, reader: ObjectReader) -> Calendar:
    """A faulty one keeps its periods, so that what names them is not reported as well."""
    if (fields := document.child("calendar")) is None:
        return _calendar(_STAND_IN, _STAND_IN, (), ()) if "calendar" in document else WEEK
    fields.place = "calendar"
    attributes = reader.attributes(fields, CALENDAR)
    first, last = attributes["first"], attributes["last"]
    if not (first and last and _is_in_order(fields, first, last)):
        first = last = _STAND_IN
    holidays = tuple(holiday for holiday in attributes["holidays"] if holiday.date and holiday.counts_as)
    counted = {holiday.date: holiday.counts_as for holiday in holidays}
    if twice := next((one for one in holidays if counted[one.date] != one.counts_as), None):
        fields.fault(
            "holidays",
            phrase(
                "{date} cannot count both as {one} and as {other}",
                date=twice.date,
                one=twice.counts_as,
                other=counted[twice.date],
            ),
        )
    return _calendar(first, last, holidays, attributes["periods"])


def _is_in_order(fields: Fields, first: date, last: date) -> bool:
    count = (last - first).days + 1
    if count < 1:
        fields.fault("to", phrase("the last date, {last}, is before the first, {first}", last=last, first=first))
    elif count > limits.DATES:
        fields.fault(
            "to",
            phrase(
                "{first} to {last} are {count:number} dates; the limit is {limit}",
                first=first,
                last=last,
                count=count,
                limit=limits.DATES,
            ),
        )
    return 1 <= count <= limits.DATES


@lru_cache(maxsize=16)
def _calendar(first: date, last: date, holidays: tuple[Holiday, ...], periods: tuple[Period, ...]) -> DatedCalendar:
    """Versions of a scenario share one calendar, and with it what it has worked out."""
    return DatedCalendar(first=first, last=last, holidays=holidays, periods=periods)
