"""Prepares tables and heat maps for the templates."""

from typing import Any, NamedTuple
from unicodedata import east_asian_width

from django.utils.text import slugify

from solver.plots.network_map import NetworkMap, drawing_of
from solver.reports.heat_map import heat_figure
from solver.reports.report import Block, Grid
from solver.reports.table import (
    BeforeAfter,
    Cell,
    ReportColumn,
    Unit,
    differs,
    written,
    written_difference,
    written_sides,
)

ROWS_AT_FIRST = 30
_MAP_ROOMS = {"wide": (1100, 560), "narrow": (380, 460)}
_MAP_TYPE = 12
"""Pixels, as in comparing.css."""


class ShownCell(NamedTuple):
    text: str
    style: str
    before: str = ""
    difference: str = ""
    tone: str = ""


def shown_block(block: Block, position: int, unfolded: list[str]) -> dict[str, Any]:
    name = slugify(block.title)[:60] or "block"
    common = {"block": block, "id": f"{name}-{position}"}
    if isinstance(block, Grid):
        figure = heat_figure(block) if block.values.size else None
        return common | {"kind": "grid", "figure": figure}
    if isinstance(block, NetworkMap):
        drawings = {size: drawing_of(block, *room, _MAP_TYPE, _text_width) for size, room in _MAP_ROOMS.items()}
        return common | {"kind": "map", "drawings": drawings}
    at_first = block.leading or ROWS_AT_FIRST
    folded = len(block.rows) > 1.5 * at_first and common["id"] not in unfolded
    rows = [list(map(_shown, row, block.columns)) for row in block.rows[: at_first if folded else None]]
    if not block.keys:
        return common | {"kind": "facts", "facts": list(zip(block.columns, rows[0], strict=True))}
    return common | {"kind": "table", "rows": rows, "folded": folded}


def _text_width(text: str) -> float:
    """A guess on the safe side, since only the browser knows its font."""
    return _MAP_TYPE * sum(1 if east_asian_width(sign) in "WF" else 0.6 for sign in text)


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
