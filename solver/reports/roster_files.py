"""Rosters to hand out: a PDF with each fleet's bar chart, or a workbook."""

import math
from collections.abc import Sequence
from dataclasses import replace

from solver.analysis.fleet import Fleet
from solver.analysis.rosters import rosters
from solver.formats.exports import FORMATS, Export
from solver.formats.pdf.paper import BAND, MUTED, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type
from solver.model.runs import Range
from solver.plots.rosters import HOUR_S, RosterChart, TripBar, VehicleRow, letters_wanted, roster_chart, span_of
from solver.reports.pages import Pages
from solver.reports.report import Report
from solver.reports.rosters import fleet_table, roster_tables, trip_table, vehicle_table
from solver.reports.table import ReportTable
from solver.reports.workbook import report_book
from solver.text.message import phrase, value_phrase
from solver.text.vehicles import FLEET_NEEDS

ROSTER_FORMATS = ("pdf", "xlsx")

_LABEL, _CODE, _NOTE = Type(6, "Bold", WHITE), Type(6, color=MUTED), Type(8, color=MUTED)
_LETTER, _GUTTER, _AXIS, _ROW, _BAR = 3.3, 20, 16, 22, 10
_MOST_STRIPS = 3
_KEY = phrase(
    "A hollow bar takes no passengers, and a dashed one is a proposed empty run. A stroke between two bars is a "
    "stated turnaround."
)


def roster_scope(day_name: str, least_turn_s: int) -> str:
    return phrase("{day} · at least {turn:minutes} to turn", day=value_phrase(day_name), turn=least_turn_s)


def roster_file(fleets: Sequence[Fleet], format: str, caption: str, scope: str) -> Export:
    if format == "pdf":
        content = _pdf(fleets, caption, scope)
    else:
        content = report_book(
            Report(title=phrase("Rosters"), captions=[caption], scope=scope, blocks=roster_tables(fleets))
        )
    return Export(content, FORMATS[format].media_type, FORMATS[format].suffix)


def _pdf(fleets: Sequence[Fleet], caption: str, scope: str) -> bytes:
    paper = Paper(caption, "a4")
    if len(fleets) != 1:
        Pages(paper, phrase("Rosters"), phrase("All fleets"), scope, landscape=True).table(fleet_table(fleets))
    for fleet in fleets:
        pages = Pages(paper, phrase("Rosters"), fleet.name, scope, landscape=True)
        pages.paragraph(FLEET_NEEDS(count=fleet.vehicles, trains=fleet.trains), Type(9))
        _draw_fleet(pages, fleet)
        pages.table(_without_fleet(vehicle_table([fleet])))
        pages.table(_without_fleet(trip_table([fleet])))
    return paper.close()


def _without_fleet(table: ReportTable) -> ReportTable:
    return replace(table, columns=table.columns[1:], rows=[row[1:] for row in table.rows])


def _draw_fleet(pages: Pages, fleet: Fleet) -> None:
    """A day of short trips is cut into strips, so that their labels can be read."""
    found, letters = rosters(fleet.day), (pages.body.width - _GUTTER) / _LETTER
    day = span_of(found)
    strips = min(math.ceil(letters_wanted(found, day) / letters), _MOST_STRIPS)
    strip_s = math.ceil((day.high - day.low) / HOUR_S / strips) * HOUR_S
    for start_s in range(day.low, day.high, strip_s):
        chart = roster_chart(fleet.day.plan, found, Range(start_s, start_s + strip_s), letters)
        rows = [row for row in chart.rows if row.bars]
        for n, row in enumerate(rows):
            if pages.make_room(_ROW + (0 if n else _AXIS)) or not n:
                _draw_axis(pages.paper, pages.take(_AXIS), chart)
            _draw_row(pages.paper, pages.take(_ROW), chart, row)
    pages.y += 6
    pages.paragraph(" · ".join(f"{code} {name}" for code, name in chart.stations.items()), _NOTE)
    pages.paragraph(_KEY, _NOTE)


def _x(box: Box, share: float) -> float:
    return box.left + _GUTTER + share * (box.width - _GUTTER)


def _draw_axis(paper: Paper, box: Box, chart: RosterChart) -> None:
    for share, label in chart.hours:
        paper.text(_x(box, share), box.bottom - 3, label, Type(7, color=MUTED))
    paper.line([(box.left, box.bottom), (box.right, box.bottom)], INK, 0.6)


def _draw_row(paper: Paper, box: Box, chart: RosterChart, row: VehicleRow) -> None:
    top = box.top + 3
    for share, _ in chart.hours:
        paper.line([(_x(box, share), box.top), (_x(box, share), box.bottom)], BAND, 0.8)
    paper.line([(box.left, box.bottom), (box.right, box.bottom)], MUTED, 0.2)
    paper.text(box.left, top + 8, str(row.number), Type(8, "Bold"))
    for tie in row.ties:
        paper.line([(_x(box, tie.left), top + _BAR / 2), (_x(box, tie.left + tie.width), top + _BAR / 2)], INK, 1)
    for bar in row.bars:
        _draw_bar(paper, Box(_x(box, bar.left), top, _x(box, bar.left + bar.width), top + _BAR), bar)
    for mark in row.marks:
        paper.text(_x(box, mark.middle), top + _BAR + 6.5, mark.code, _CODE, "center")


def _draw_bar(paper: Paper, box: Box, bar: TripBar) -> None:
    paper.fill(box, WHITE if bar.is_hollow else bar.color)
    if bar.is_hollow:
        corners = [(box.left, box.top), (box.right, box.top), (box.right, box.bottom), (box.left, box.bottom)]
        paper.line([*corners, corners[0]], INK, 0.6, (2, 1.5) if bar.is_proposed else ())
    type_ = Type(6) if bar.is_hollow else _LABEL
    paper.text((box.left + box.right) / 2, box.bottom - 2.8, bar.label, type_, "center")
