"""The dossier's figures as a workbook, with the lists that the PDF only has the top of."""

from dataclasses import replace

from solver.formats.spreadsheets.book import Book
from solver.reports.dossier import tables
from solver.reports.dossier.appraisal import Appraisal
from solver.reports.dossier.overview import key_figures
from solver.reports.table import ReportColumn, ReportTable, Row, Unit
from solver.reports.workbook import write_table
from solver.text import dossier as words
from solver.text.message import phrase

MOST_JOURNEYS = 5000
"""For each variant."""


def dossier_book(appraisal: Appraisal) -> bytes:
    book = Book(appraisal.contents.title)
    for table in (
        _overview(appraisal),
        _construction(appraisal),
        tables.trains_by_line(appraisal, appraisal.outcomes, changed_only=False),
        _stations(appraisal),
        _journeys(appraisal),
        _texts(appraisal),
        replace(tables.rates_table(appraisal.contents.rates), title=phrase("Rates")),
    ):
        write_table(book, table)
    return book.close()


def _overview(appraisal: Appraisal) -> ReportTable:
    hours: Row = (
        phrase("Service"),
        phrase("Train-hours a year"),
        *(round(one.year.hours) for one in appraisal.outcomes),
    )
    rows: list[Row] = [
        (one.group, one.label, *(value and round(value, one.decimals + bool(one.decimals)) for value in one.values))
        for one in key_figures(appraisal)
    ]
    rows.insert(max(n for n, row in enumerate(rows) if row[0] == hours[0]), hours)
    names = [ReportColumn(outcome.name, Unit.NUMBER) for outcome in appraisal.outcomes]
    return ReportTable(
        title=phrase("At a glance"),
        columns=[ReportColumn(phrase("Subject")), ReportColumn(phrase("Figure")), *names],
        rows=rows,
    )


def _construction(appraisal: Appraisal) -> ReportTable:
    cost = ReportColumn(appraisal.contents.rates.in_millions, Unit.NUMBER)
    return ReportTable(
        title=phrase("What must be built"),
        columns=[ReportColumn(phrase("Variant")), ReportColumn(phrase("Measure"), Unit.PROSE), cost],
        rows=[(outcome.name, one.name, one.cost) for outcome in appraisal.variants for one in outcome.construction],
        empty=words.NOTHING_BUILT(),
    )


def _stations(appraisal: Appraisal) -> ReportTable:
    saved = [dict(appraisal.saved_by_station(outcome)) for outcome in appraisal.variants]
    columns = [
        ReportColumn(phrase("{name}: minutes saved a journey", name=outcome.name), Unit.NUMBER)
        for outcome in appraisal.variants
    ]
    rows: list[Row] = [(name, *(round(one[name], 1) for one in saved)) for name in sorted(saved[0], key=str.casefold)]
    return ReportTable(title=phrase("Stations"), columns=[ReportColumn(phrase("Station")), *columns], rows=rows)


def _journeys(appraisal: Appraisal) -> ReportTable:
    table, rows = tables.journey_table(appraisal, phrase("Journeys"), [], words.NO_JOURNEY_CHANGES()), list[Row]()
    for outcome in appraisal.variants:
        largest = sorted(appraisal.journeys(outcome), key=lambda one: -abs(one.hours_saved))[:MOST_JOURNEYS]
        rows += [(outcome.name, *row) for row in tables.journey_table(appraisal, "", largest, "").rows]
    return replace(table, columns=[ReportColumn(phrase("Variant")), *table.columns], rows=rows)


def _texts(appraisal: Appraisal) -> ReportTable:
    contents = appraisal.contents
    texts = [
        (phrase("Title"), contents.title),
        (phrase("Published by"), contents.author),
        (phrase("Date"), contents.date.isoformat()),
        (phrase("Summary"), contents.summary),
        *((outcome.name, outcome.variant.text) for outcome in appraisal.outcomes),
        (phrase("Conclusion"), contents.conclusion),
        (phrase("Assumptions"), contents.assumptions),
        *tables.assumptions(appraisal),
    ]
    columns = [ReportColumn(phrase("Subject")), ReportColumn(phrase("Text"), Unit.PROSE)]
    return ReportTable(title=phrase("Text and assumptions"), columns=columns, rows=[row for row in texts if row[1]])
