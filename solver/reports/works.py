"""The notice of changes for engineering works, by date and train number."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from solver.model.days import Calendar, Days
from solver.model.scenario import Scenario
from solver.model.works import Possession
from solver.reports.report import Report
from solver.reports.table import ReportColumn, ReportTable, Row, Unit
from solver.text.message import paragraph, phrase, value_phrase
from solver.text.names import stretch_name
from solver.text.works import TREATMENTS, hours, restriction
from solver.works.changes import Change

_COLUMNS = (
    ReportColumn(phrase("Train")),
    ReportColumn(phrase("Line")),
    ReportColumn(phrase("Leaves"), Unit.CLOCK),
    ReportColumn(phrase("From", context="place")),
    ReportColumn(phrase("To", context="place")),
    ReportColumn(phrase("Change")),
    ReportColumn(phrase("Details"), Unit.PROSE),
)
_READING = phrase("Trains that are not listed run as usual. Times from 24:00 on are in the night after the day.")
_NO_CHANGES = phrase("No train changes.")


class AlikeDays(NamedTuple):
    days: Days
    changes: list[Change]

    @property
    def title(self) -> str:
        days = self.days
        return value_phrase(days.calendar.name(days.first) if len(days) == 1 else days.describe(fully=True))


def by_days(calendar: Calendar, changes: Sequence[Change]) -> list[AlikeDays]:
    """The days that have the same changes, the earliest first."""
    groups = calendar.groups(change.days for change in changes)
    found = (AlikeDays(days, [change for change in changes if change.days & days]) for days in groups)
    return sorted((one for one in found if one.changes), key=lambda one: calendar.days.index(one.days.first))


def works_notice(
    scenario: Scenario, possessions: Sequence[Possession], changes: Sequence[Change], caption: str, *, row_a_day: bool
) -> Report:
    """On paper, days with the same changes share a table. With `row_a_day` there is one table, for filtering."""
    calendar = scenario.calendar
    groups = by_days(calendar, sorted((change for change in changes if change.is_change), key=_by_number))
    if row_a_day or not groups:
        on = {day: group.changes for group in groups for day in group.days}
        rows = [
            (
                str(day) if calendar.is_dated else value_phrase(calendar.name(day)),
                *_row(change),
                change.operator,
                change.delay_s or None,
            )
            for day in calendar.days
            for change in on.get(day, ())
        ]
        columns = (
            ReportColumn(phrase("Day")),
            *_COLUMNS,
            ReportColumn(phrase("Operator")),
            ReportColumn(phrase("Delay"), Unit.DURATION),
        )
        tables = [ReportTable(title=phrase("Changes"), columns=columns, rows=rows, keys=2, empty=_NO_CHANGES)]
    else:
        tables = [ReportTable(title=one.title, columns=_COLUMNS, rows=list(map(_row, one.changes))) for one in groups]
    blocks = [_possessions(scenario, possessions), *tables]
    return Report(
        title=phrase("Notice of changes"), captions=[caption], scope=phrase("Engineering works"), blocks=blocks
    )


def _possessions(scenario: Scenario, possessions: Sequence[Possession]) -> ReportTable:
    rows = [
        (
            stretch_name(scenario, one.stations),
            restriction(one),
            hours(one),
            value_phrase(one.days.describe(fully=True)),
        )
        for one in possessions
    ]
    columns = (
        ReportColumn(phrase("Stretch")),
        ReportColumn(phrase("Restriction")),
        ReportColumn(phrase("Hours", context="of the day")),
        ReportColumn(phrase("Days"), Unit.PROSE),
    )
    return ReportTable(title=phrase("Works"), columns=columns, rows=rows, note=_READING)


def _row(change: Change) -> Row:
    about = (change.number or None, change.line or change.run, change.departure_s, change.origin, change.destination)
    return *about, TREATMENTS[change.treatment], paragraph(*change.details)


def _by_number(change: Change) -> tuple[bool, str, int]:
    """98 comes before 102. Trains without a number follow, by time."""
    return not change.number, re.sub(r"\d+", lambda digits: digits[0].zfill(10), change.number), change.departure_s
