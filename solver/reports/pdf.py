"""A comparison or an analysis on paper: tables whose cells wrap, maps, heat maps, and a diagram."""

from dataclasses import replace

import numpy as np

from solver.formats.pdf.diagrams import draw_diagram
from solver.formats.pdf.paper import BAND, MUTED, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type, shortened
from solver.plots.network_map import NetworkMap
from solver.reports.pages import Pages
from solver.reports.pdf_map import draw_map
from solver.reports.report import Grid, Report
from solver.reports.table import ReportTable
from solver.text.message import joined, paragraph, phrase, said

MOST_CELLS = 150 * 150
_LEAST_MAP_HEIGHT = 280
_BODY, _NOTE = Type(8), Type(8, color=MUTED)
_MORE, _LESS, _LOST, _NEW = "#c25a0a", "#3555d6", "#1c2430", "#15703f"


def report_pdf(report: Report, size: str = "a4") -> bytes:
    paper = Paper(joined(" → ", report.captions), size)
    pages = Pages(paper, phrase("Report"), report.title, said(report.scope)[:80], landscape=True)
    _draw_opening(pages, report)
    for block in report.blocks:
        if isinstance(block, ReportTable):
            pages.table(_leading_rows(block))
        elif isinstance(block, NetworkMap):
            _place_map(pages, block)
        else:
            _draw_grid(paper, report, block)
            pages.leave_page()
    if report.diagram and report.diagram.paths:
        draw_diagram(paper, report.diagram, phrase("Grey dashes: before · {day}", day=report.diagram.day_name))
    return paper.close()


def _leading_rows(table: ReportTable) -> ReportTable:
    if table.leading is None or len(table.rows) <= 2 * table.leading:
        return table
    rest = phrase("The workbook has {rows:number} rows.", rows=len(table.rows))
    return replace(table, rows=table.rows[: 2 * table.leading], note=paragraph(table.note, rest))


def _place_map(pages: Pages, network: NetworkMap) -> None:
    """It takes the rest of the page, or else the next."""
    pages.y += 12
    pages.make_room(_LEAST_MAP_HEIGHT)
    pages.paragraph(network.title, Type(11, "Bold"))
    pages.paragraph(network.note, _NOTE)
    draw_map(pages.paper, pages.body._replace(top=pages.y + 4), network)
    pages.leave_page()


def _draw_opening(pages: Pages, report: Report) -> None:
    """The timetables that the report is about, side by side."""
    band = pages.take(40)
    width = (band.width + 10) / len(report.captions)
    for n, (label, caption) in enumerate(report.facts[: len(report.captions)]):
        box = band._replace(left=band.left + n * width, right=band.left + (n + 1) * width - 10)
        pages.paper.fill(box, BAND)
        pages.paper.text(box.left + 10, box.top + 15, label, _NOTE)
        pages.paper.text(box.left + 10, box.top + 30, caption, Type(10, "Bold"), width=box.width - 20)
    pages.paragraph(report.scope if len(said(report.scope)) > 80 else "", _NOTE)


def _draw_grid(paper: Paper, report: Report, grid: Grid) -> None:
    top, values, lost = grid.strongest, grid.values, grid.lost
    legend = phrase(
        "White is 0; the strongest colour is {top:digits} {unit} or more. Grey: no figure.",
        top=round(top),
        unit=grid.unit,
    )
    if grid.is_difference:
        legend = phrase(
            "Orange is more than before, blue less, up to {top:digits} {unit}. Black: lost. Green: new.",
            top=round(top),
            unit=grid.unit,
        )
    body = paper.new_page(phrase("Report"), grid.title, said(report.scope)[:60], legend=legend)
    paper.text(body.left, body.top + 6, grid.note, _NOTE, width=body.width)
    if not 0 < values.size <= MOST_CELLS:
        excuse = phrase("There are too many figures for a page. Choose a line, or take the workbook.")
        paper.text(body.left, body.top + 22, excuse if values.size else phrase("There is nothing to show."), _BODY)
        return
    upright = max(map(len, grid.columns)) > 4
    frame = Box(body.left + (80 if upright else 150), body.top + (95 if upright else 28), body.right, body.bottom)
    width = min(24, frame.width / len(grid.columns))
    height = min(width, frame.height / len(grid.rows))
    for n, name in enumerate(grid.rows):
        type_ = Type(min(7.5, height * 0.95))
        y = frame.top + (n + 0.5) * height + type_.size / 3
        paper.text(frame.left - 3, y, name, type_, "right", frame.left - body.left - 3)
    for n, name in enumerate(grid.columns):
        type_, x = Type(min(7.5, width * 0.95)), frame.left + (n + 0.5) * width
        if upright:
            paper.slanted_text(x, frame.top - 3, 90, shortened(name, type_, 78), type_, (0, -type_.size / 3))
        else:
            paper.text(x, frame.top - 3, name, type_, "center")
    for (row, column), value in np.ndenumerate(values):
        x, y = frame.left + column * width, frame.top + row * height
        color = _LOST if lost[row, column] > 0 else _NEW if lost[row, column] else _shade(value / top, grid)
        paper.fill(Box(x, y, x + width, y + height), color)
        if width >= 13 and height >= 7 and abs(value) >= 0.5:
            type_ = Type(6, color=WHITE if abs(value) > 0.6 * top else INK)
            paper.text(x + width / 2, y + height / 2 + 2, f"{value:{'+' * grid.is_difference}.0f}", type_, "center")


def _shade(share: float, grid: Grid) -> str:
    if np.isnan(share):
        return BAND
    full = bytes.fromhex((_MORE if grid.is_difference and share > 0 else _LESS)[1:])
    return "#" + bytes(round(255 + (part - 255) * min(abs(share), 1)) for part in full).hex()
