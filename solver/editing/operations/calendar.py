"""The timetable year, its holidays and its periods. Each operation tells which trains it leaves without a date."""

from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from solver.editing.editor import Editor, refuse
from solver.editing.edits import LISTS
from solver.editing.keys import fill, put
from solver.editing.perform import operation
from solver.editing.typed import Date, Dates, Id, Text, text
from solver.formats.documents import Document
from solver.formats.public_holidays import countries, public_holidays, regions
from solver.formats.scenario import parse_scenario
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.days import with_periods_replaced
from solver.model.date_lists import dates_as_typed, parse_date, typed_dates
from solver.model.dated import DatedCalendar
from solver.model.days import SUNDAY, WEEK
from solver.schema import ELEMENTS
from solver.schema.calendar import date_lists_in
from solver.text import calendar as words
from solver.text.calendar import some_of, why_no_day
from solver.text.message import phrase
from solver.text.names import section_name


@operation
def set_calendar(editor: Editor, *, from_: Date, to: Date) -> None:
    """Plan the dates `from` one `to` another. Dates that were named outside them stay in the file, without effect."""
    put(editor.document, "calendar.from", str(from_))
    put(editor.document, "calendar.to", str(to))
    new = _dated(editor)
    if new.holidays and (years := _years_without_holidays(new)):
        editor.notes.append(words.NO_HOLIDAYS_YET(years=list(map(str, years))))
    _tell_losses(editor)


def _years_without_holidays(calendar: DatedCalendar) -> list[int]:
    """Only those of which the calendar has more than a month."""
    dates, known = Counter(one.year for one in calendar.dates), {holiday.date.year for holiday in calendar.holidays}
    return [year for year, count in dates.items() if count > 31 and year not in known]


@operation
def add_holidays(editor: Editor, *, country: Text, region: Text | None = None, as_: Text = SUNDAY) -> None:
    """Add the public holidays of a country, such as `CH`, and of a region, such as `ZG`. Those that are there stay."""
    calendar, country = _dated(editor), country.upper()
    if country not in countries():
        refuse("country", phrase("must be a country’s code of two letters, such as CH"))
    if region and region not in (known := regions(country)):
        refuse(
            "region",
            phrase("must be one of {choices}", choices=", ".join(known)) if known else phrase("this country has none"),
        )
    taken = {holiday.date for holiday in calendar.holidays}
    found = public_holidays(country, region, calendar.first, calendar.last)
    added = [{"date": str(day), "as": _weekday(as_), "name": name} for day, name in found.items() if day not in taken]
    if not added:
        editor.notes.append(words.NO_FURTHER_HOLIDAYS())
    _write_holidays(editor, [*_listed(editor, "holidays"), *added])


@operation
def set_holiday(editor: Editor, *, date: Date, as_: Text | None = None, **values: Any) -> None:
    """Let a date count `as` a weekday, by default as a Sunday, or change the `name` of its holiday."""
    calendar, holidays = _dated(editor), _listed(editor, "holidays")
    if (holiday := next((one for one in holidays if one["date"] == str(date)), None)) is None:
        if calendar.find(str(date)) is None:
            refuse("date", phrase("must be from {first} to {last}", first=calendar.first, last=calendar.last))
        holidays.append(holiday := {"date": str(date), "as": str(SUNDAY)})
    if as_:
        holiday["as"] = _weekday(as_)
    fill(holiday, values, {"name": text})
    _write_holidays(editor, holidays)


@operation
def remove_holidays(editor: Editor, *, date: Date | None = None) -> None:
    """Remove the holiday of this date, or without one, all."""
    _write_holidays(editor, [one for one in _listed(editor, "holidays") if date and one["date"] != str(date)])


@operation
def add_period(editor: Editor, *, id: Text, dates: Dates) -> None:
    """Give some dates a name, by which runs and closures can refer to them."""
    _refuse_as_name(editor, id, "id")
    _write(editor, "periods", [*_listed(editor, "periods"), {"id": id, "dates": dates}])


@operation
def change_period(editor: Editor, *, id: Id, new_id: Text | None = None, dates: Dates | None = None) -> None:
    """Whatever refers to the period follows its new name, and its new dates."""
    periods = _listed(editor, "periods")
    period = _period(periods, id)
    if new_id and new_id != id:
        _refuse_as_name(editor, new_id, "new_id")
        period["id"] = new_id
        _replace_everywhere(editor, id, [new_id])
    if dates is not None:
        period["dates"] = dates
    _write(editor, "periods", periods)
    _tell_losses(editor)


@operation
def remove_period(editor: Editor, *, id: Id) -> None:
    """Whatever refers to the period gets its dates instead, so no train changes."""
    periods = _listed(editor, "periods")
    period = _period(periods, id)
    if users := _replace_everywhere(editor, id, period["dates"]):
        editor.notes.append(words.DATES_SPELLED_OUT(count=users, name=id))
    _write(editor, "periods", [one for one in periods if one is not period])


def _dated(editor: Editor) -> DatedCalendar:
    if not isinstance(calendar := calendar_of(editor.document), DatedCalendar):
        refuse("calendar", phrase("the scenario has none; set its first and last date first"))
    return calendar


def _listed(editor: Editor, key: str) -> list[Document]:
    """A copy, to change and `_write`."""
    _dated(editor)
    document: Document = editor.document
    return deepcopy(document["calendar"].get(key) or [])


def _write(editor: Editor, key: str, entries: list[Document]) -> None:
    put(editor.document, f"calendar.{key}", entries or None)
    _dated(editor)


def _write_holidays(editor: Editor, holidays: list[Document]) -> None:
    _write(editor, "holidays", sorted(holidays, key=lambda holiday: str(holiday["date"])))
    _tell_losses(editor)


def _weekday(typed: str) -> str:
    if (day := WEEK.find(typed)) is None:
        refuse("as", why_no_day(WEEK, typed))
    return str(day)


def _period(periods: list[Document], id_: str) -> Document:
    if (period := next((one for one in periods if one["id"] == id_), None)) is None:
        refuse("id", phrase("there is no period “{id}”; it may have been renamed or removed", id=f"{id_:.60}"))
    return period


def _refuse_as_name(editor: Editor, name: str, argument: str) -> None:
    if name in _dated(editor).named_days:
        refuse(argument, phrase("another period is already called “{name}”", name=name))
    if typed_dates(dates_as_typed([name])) != [name] or parse_date(name):
        refuse(argument, phrase("a period’s name must not look like a date"))


def _replace_everywhere(editor: Editor, period: str, entries: list[Any]) -> int:
    """Returns the number of elements that named the period."""
    users = list(_users(editor, period))
    for kind, id_ in users:
        editor.change(kind, id_).update(with_periods_replaced(editor.get(kind, id_), kind, {period: entries}))
    return len(users)


def _users(editor: Editor, period: str) -> Iterator[tuple[str, str]]:
    for kind in LISTS:
        for element in editor.all(kind):
            if any(period in holder[key] for holder, key in date_lists_in(element, ELEMENTS[kind])):
                yield kind, element["id"]


def _tell_losses(editor: Editor) -> None:
    before, after = editor.scenario, parse_scenario(editor.document)
    lost = {run.id: set(run.repetitions) - set(after.runs[run.id].repetitions) for run in before.runs.values()}
    if runs := [run for run in lost if lost[run] and not after.runs[run].repetitions]:
        editor.notes.append(words.LEFT_OUT(runs=some_of(runs), count=len(runs)))
    if runs := [run for run in lost if lost[run] and after.runs[run].repetitions]:
        editor.notes.append(words.TRAINS_WITHOUT_DATE(count=sum(len(lost[run]) for run in runs), runs=some_of(runs)))
    closures = zip(before.closures, after.closures, strict=True)
    if sections := [section_name(after, new.section) for old, new in closures if old.days and not new.days]:
        editor.notes.append(words.CLOSURES_WITHOUT_DATE(count=len(sections), sections=some_of(sections)))
