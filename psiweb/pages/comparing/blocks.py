"""Prepares tables and heat maps for the templates."""

from typing import Any, NamedTuple

from django.utils.text import slugify

from solver.reports.heat_map import heat_figure
from solver.reports.report import Grid
from solver.reports.table import (
    BeforeAfter,
    Cell,
    ReportColumn,
    ReportTable,
    Unit,
    differs,
    written,
    written_difference,
    written_sides,
)

ROWS_AT_FIRST = 30


class ShownCell(NamedTuple):
    text: str
    style: str
    before: str = ""
    difference: str = ""
    tone: str = ""


def shown_block(block: ReportTable | Grid, position: int, unfolded: list[str]) -> dict[str, Any]:
    name = slugify(block.title)[:60] or "block"
    common = {"block": block, "id": f"{name}-{position}"}
    if isinstance(block, Grid):
        figure = heat_figure(block) if block.values.size else None
        return common | {"kind": "grid", "figure": figure}
    folded = len(block.rows) > 1.5 * ROWS_AT_FIRST and common["id"] not in unfolded
    rows = [list(map(_shown, row, block.columns)) for row in block.rows[: ROWS_AT_FIRST if folded else None]]
    if not block.keys:
        return common | {"kind": "facts", "facts": list(zip(block.columns, rows[0], strict=True))}
    return common | {"kind": "table", "rows": rows, "folded": folded}


def _shown(cell: Cell, column: ReportColumn) -> ShownCell:
    style = "number" if column.is_figure else "wraps" if column.unit is Unit.PROSE else ""
    if not isinstance(cell, BeforeAfter):
        return ShownCell(written(cell, column.unit), style)
    if not differs(cell, column.unit):
        return ShownCell(written(cell.after, column.unit), style)
    gain = (cell.difference or 0) * column.better
    tone = "good" if gain > 0 else "bad" if gain < 0 else ""
    before, after = written_sides(cell, column.unit)
    return ShownCell(after, style, before, written_difference(cell, column.unit), tone)
