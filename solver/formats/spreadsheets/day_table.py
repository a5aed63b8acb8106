"""The 24-hour table: one row for each train and node."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.formats.extract import Extract, Written
from solver.formats.spreadsheets.csv_text import write_csv
from solver.model.clock import format_clock


class DayTableRow(NamedTuple):
    run: str
    repetition: int
    line: str | None
    operator: str | None
    node: str
    arrival: int | None
    departure: int | None
    stop: str
    station: str
    number: int | str | None
    category: str | None
    days: str
    platform: str | None = None


def headings(extract: Extract) -> tuple[str, ...]:
    """Without `platform` where no station has any."""
    has_platforms = any(node.platforms for node in extract.scenario.nodes.values())
    return DayTableRow._fields if has_platforms else DayTableRow._fields[:-1]


def rows(extract: Extract) -> Iterator[DayTableRow]:
    """For one station, only the rows at that station."""
    for train in extract.trains:
        run, days = extract.run(train), extract.days(train).describe(fully=True)
        for at, (stop, call) in enumerate(zip(run.stops, train.calls, strict=True)):
            if extract.options.station in (None, "", call.node):
                yield DayTableRow(
                    run.id,
                    train.repetition,
                    run.line,
                    run.operator,
                    call.node,
                    call.arrival_s,
                    call.departure_s,
                    "stop" if stop.boarding else "pass",
                    extract.scenario.nodes[call.node].name,
                    run.number(train.repetition),
                    run.category,
                    days,
                    train.platform_at(at),
                )


def write(extract: Extract) -> Written:
    # The caption is a column, since a title row would trip up programs that read the file.
    caption, names = extract.caption, headings(extract)
    body = (
        [*row[:5], _clock(row.arrival), _clock(row.departure), *row[7 : len(names)], caption] for row in rows(extract)
    )
    return Written(write_csv([(*names, "timetable"), *body]))


def _clock(time_s: int | None) -> str:
    return "" if time_s is None else format_clock(time_s)
