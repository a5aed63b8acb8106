"""The keys of the calendar, and those that say on which days something applies."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from solver.model.dated import DatedCalendar, Holiday, Period
from solver.model.days import WEEK
from solver.schema import kinds
from solver.schema.field import ID, Field, Schema
from solver.text.message import template

_WEEKDAY = kinds.Word({day: template(f"weekday.{day}", WEEK.name(day))() for day in WEEK.days})

HOLIDAY = Schema(
    "holiday",
    Holiday,
    Field("date", kinds.Date(), "Date", required=True),
    Field("as", _WEEKDAY, "Counts as", attribute="counts_as", required=True),
    Field("name", kinds.Text(), "Name", binds=False),
    identity=("date",),
)

PERIOD = Schema("period", Period, ID, Field("dates", kinds.Dates(), "Dates", required=True))

CALENDAR = Schema(
    "calendar",
    DatedCalendar,
    Field("from", kinds.Date(), "First date", attribute="first", required=True),
    Field("to", kinds.Date(), "Last date", attribute="last", required=True),
    Field("holidays", kinds.Objects(HOLIDAY), "Holidays"),
    Field("periods", kinds.Objects(PERIOD), "Periods"),
)

DAY_KEYS = ("days", "dates", "except")


def day_fields(attribute: str) -> tuple[Field, ...]:
    """The three keys that together give an attribute its days. `ObjectReader.days` reads them."""
    return (
        Field("days", kinds.Weekdays(), "Days", attribute=attribute, derived=True, default=WEEK.every_day),
        Field("dates", kinds.Dates(), "Only on", attribute=attribute, derived=True),
        Field("except", kinds.Dates(), "Not on", attribute=attribute, derived=True),
    )


def date_lists_in(element: dict[str, Any], schema: Schema) -> Iterator[tuple[dict[str, Any], str]]:
    """The objects and keys, at any depth of a valid element, that hold a list of dates."""
    for field in schema:
        if (value := element.get(field.key)) is None:
            continue
        if isinstance(field.kind, kinds.Dates):
            yield element, field.key
        elif field.inner and _has_dates(field.inner):
            for inner in value if isinstance(value, list) else [value]:
                yield from date_lists_in(inner, field.inner)


@cache
def _has_dates(schema: Schema) -> bool:
    return any(isinstance(one.kind, kinds.Dates) or (one.inner and _has_dates(one.inner)) for one in schema)
