"""The cells of tables and departure boards."""

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from solver.analysis.departures import Portion
from solver.analysis.handouts.printed import PrintedRow
from solver.text.numbers import for_locale
from solver.text.words import time_of_day

register = template.Library()
register.filter("time_of_day", time_of_day)
register.simple_tag(Portion.arrival_text, name="arrival")


@register.filter
def km(value: float | None) -> str:
    return "" if value is None else for_locale(f"{value:z.1f}")


@register.simple_tag
def table_cells(row: PrintedRow, is_public: bool = False, *, heading: bool = False) -> SafeString:
    """A corridor has tens of thousands of cells, which a template's loop would take seconds to draw."""
    start, end = ('<th scope="col">', "</th>") if heading else ("<td>", "</td>")
    texts = {
        cell: escape(cell.text(is_public=is_public)) + f"<b>{escape(cell.marks)}</b>" * bool(cell.marks)
        for cell in set(row.cells)
    }
    return mark_safe("".join(f"{start}{texts[cell]}{end}" for cell in row.cells))
