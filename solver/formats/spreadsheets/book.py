"""An xlsx file in the product's look, in which text is only ever text."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from solver.formats.reading import UniqueNames
from solver.text.message import said

INK, MUTED, RULE, BAND = "#1c2430", "#5b6b7f", "#c9d0d9", "#f1f4f8"
MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384


class Book:
    def __init__(self, title: str) -> None:
        self._file = io.BytesIO()
        # XlsxWriter's other modes use temporary files, and `constant_memory` keeps one open for each sheet.
        self._book = Workbook(self._file, {"in_memory": True})
        self._book.set_properties({"title": "".join(filter(str.isprintable, said(title)))[:250]})
        self._styles: dict[tuple[Any, ...], Any] = {}
        self._unique = UniqueNames()
        self._unique("history")  # Excel keeps this name for itself.

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self._book.add_format({"font_size": 10, "font_color": INK, **properties})
        return self._styles[key]

    def heading_style(self, **properties: Any) -> Any:
        return self.style(bold=True, bg_color=INK, font_color="#ffffff", **properties)

    def sheet(self, name: str) -> Worksheet:
        """Named as nearly as Excel allows: 31 characters, without some signs, and unique whatever the case."""
        plain = "".join(sign if sign.isprintable() and sign not in "[]:*?/\\'" else " " for sign in said(name))
        plain = plain[:24].strip() or "Sheet"
        return self._book.add_worksheet(plain + self._unique(plain.lower()).removeprefix(plain.lower()))

    def table(self, name: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """A plain list with a fixed heading. Cells are formatted as text unless they hold numbers."""
        sheet, text, number = self.sheet(name), self.style(num_format="@"), self.style()
        for column, heading in enumerate(headings):
            longest = max((len(str(row[column] or "")) for row in rows[:500]), default=0)
            sheet.set_column(column, column, min(max(len(said(heading)), longest, 6) + 3, 48), number)
        write_row(sheet, 0, headings, self.heading_style())
        for index, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                write_cell(sheet, index, column, value, text if isinstance(value, str) else number)
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)

    def close(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


def write_cell(sheet: Worksheet, row: int, column: int, value: object, style: Any) -> None:
    """Never `sheet.write`, which would take `=…` for a formula and `http://…` for a link."""
    if isinstance(value, int | float):
        sheet.write_number(row, column, value, style)
    elif value:
        text = said(value) if isinstance(value, str) else str(value)
        # XlsxWriter would pass text of this shape through as markup.
        sheet.write_string(row, column, f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text, style)


def write_row(sheet: Worksheet, row: int, values: Iterable[object], style: Any) -> None:
    for column, value in enumerate(values):
        if value in (None, ""):
            sheet.write_blank(row, column, None, style)
        write_cell(sheet, row, column, value, style)
