"""As many columns of a timetable as fit across a page, under their headings."""

from math import ceil

from solver.analysis.handouts.printed import PrintedRow, PrintedTable
from solver.formats.pdf.footnotes import draw_mark
from solver.formats.pdf.paper import BAND, MUTED, RULE, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type, shortened, width_of, wrapped
from solver.text.message import phrase
from solver.text.numbers import for_locale

_TIME, _STATION, _SMALL = Type(7.5), Type(7.5, "Bold"), Type(6, color=MUTED)
_MARKS = Type(6, "Bold")
_TYPES = {
    "line": Type(7, "Bold", WHITE),
    "number": Type(6.5, color=WHITE),
    "days": Type(6, "Bold"),
    "notes": Type(6, "Bold"),
    "from": Type(5.5, "Italic"),
    "to": Type(5.5, "Italic"),
    "arr": Type(7.5, "Italic"),
    "dep": _TIME,
    "platform": _SMALL,
}
_MOST_LINES = {"line": 2, "notes": 12, "from": 3, "to": 3}
_UNBROKEN = len("IR 123")
_HEAD = "#dde3eb"
_KM_WIDTH, _PLATFORM_WIDTH, _EVENT_WIDTH, _WIDEST_NAME, _WIDEST_HEAD, _PADDING = 21, 16, 16, 135, 36, 3
_SMALLEST = 4.6


class TableBlock:
    """All parts of one table get the same widths."""

    def __init__(self, whole: PrintedTable, width: float, *, is_public: bool) -> None:
        self._is_public, self._km = is_public, _KM_WIDTH * whole.has_km
        names = max(40, *(width_of(row.label, _STATION) for row in whole.rows))
        self._platform = _PLATFORM_WIDTH * any(row.kind == "platform" for row in whole.rows)
        self._labels = self._km + min(_WIDEST_NAME, names + 2 * _PADDING) + self._platform + _EVENT_WIDTH
        cells = {cell for row in whole.rows if row.event for cell in row.cells}
        self._marks = max(width_of(cell.marks, _MARKS) for cell in cells)
        times = max(width_of(cell.text(is_public=is_public), _TIME) for cell in cells)
        numbers = {cell.value for row in whole.heads if row.kind == "number" for cell in row.cells}
        heads = (width_of(str(number), _TYPES["number"]) for number in numbers)
        least = max(times + self._marks + 7, min(_WIDEST_HEAD, max(heads, default=0) + 4))
        self.most_trains = max(1, int((width - self._labels) // least))
        across = ceil(whole.width / ceil(whole.width / self.most_trains))
        self._train = min((width - self._labels) / across, least * 1.35)

    def height(self, table: PrintedTable) -> float:
        return sum(map(self._height, (*table.heads, *table.rows)))

    def draw(self, paper: Paper, table: PrintedTable, left: float, top: float) -> None:
        box, ruled_from = Box(left, top, left + self._labels + table.width * self._train, top), top
        for row in (*table.heads, *table.rows):
            box = box._replace(top=box.bottom, bottom=box.bottom + self._height(row))
            if row.kind in ("line", "number"):
                paper.fill(box._replace(bottom=box.bottom + 0.3), INK)
                ruled_from = box.bottom
            elif row.shaded or row.kind in ("days", "notes"):
                paper.fill(box, BAND if row.shaded else _HEAD)
            if row.kind in ("from", "to"):
                y = box.bottom if row.kind == "from" else box.top
                paper.line([(box.left, y), (box.right, y)], RULE, 0.3)
            self._draw_labels(paper, row, box, is_first=box.top == top)
            self._draw_cells(paper, row, box._replace(left=left + self._labels))
        for column in range(table.width):
            x = left + self._labels + column * self._train
            paper.line([(x, ruled_from), (x, box.bottom)], RULE, 0.3)
        paper.line([(box.left, box.bottom), (box.right, box.bottom)], INK, 0.6)

    def _draw_labels(self, paper: Paper, row: PrintedRow, box: Box, *, is_first: bool) -> None:
        y, right = box.top + _TYPES[row.kind].size + 0.4, box.left + self._labels - _PADDING
        if row.event:
            km = "" if row.km is None else for_locale(f"{row.km:.1f}")
            paper.text(box.left + self._km - 1, y, km, _SMALL, "right")
            name = _STATION._replace(face="Regular", color=MUTED) if row.goes_on else _STATION
            room = self._labels - self._km - self._platform - _EVENT_WIDTH - _PADDING
            paper.text(box.left + self._km + _PADDING, y, row.label, name, width=room)
            paper.text(right, y, row.event_label, _SMALL, "right")
            platform = row.platform and phrase("Pl. {platform}", platform=row.platform)
            paper.text(right - _EVENT_WIDTH + 2, y, platform, _SMALL, "right", self._platform + 3)
            return
        type_ = _SMALL._replace(color=WHITE) if row.kind in ("line", "number") else _SMALL
        paper.text(right, y, row.label, type_, "right")
        if is_first and self._km:
            paper.text(box.left + self._km - 1, y, "km", type_, "right")

    def _draw_cells(self, paper: Paper, row: PrintedRow, box: Box) -> None:
        type_ = _TYPES[row.kind]
        for column, cell in enumerate(row.cells):
            x, y = box.left + (column + 0.5) * self._train, box.top + type_.size + 0.4
            if not row.event:
                for number, (line, fitted) in enumerate(self._lines(cell.text(is_public=self._is_public), row)):
                    paper.text(x, y + number * (type_.size + 0.7), line, fitted, "center")
            elif isinstance(cell.value, str):
                draw_mark(paper, x - self._marks / 2, y, cell.value, _TIME._replace(color=MUTED))
            elif text := cell.text(is_public=self._is_public):
                x -= self._marks / 2
                paper.text(x, y, text, type_, "center")
                paper.text(x + width_of(text, type_) / 2 + 0.7, y, cell.marks, _MARKS)

    def _height(self, row: PrintedRow) -> float:
        count = (
            max(len(self._lines(cell.text(is_public=self._is_public), row)) for cell in row.cells)
            if row.kind in _MOST_LINES
            else 1
        )
        return max(count, 1) * (_TYPES[row.kind].size + 0.7) + 2.2

    def _lines(self, text: str, row: PrintedRow) -> list[tuple[str, Type]]:
        """A long word is set smaller, and then cut short, rather than broken."""
        type_, room, most = _TYPES[row.kind], self._train - 2, _MOST_LINES.get(row.kind, 1)
        words = text.replace("-", "- ").split() if most > 1 and len(text) > _UNBROKEN else [text]
        if (widest := max((width_of(word, type_) for word in words), default=0)) > room:
            type_ = type_._replace(size=max(_SMALLEST, int(type_.size * room / widest * 10) / 10))
        words = [shortened(word, type_, room) for word in words]
        lines = [line.replace("- ", "-") for line in wrapped(" ".join(words), type_, room)]
        return [
            (shortened(line, type_, room), type_) for line in (*lines[: most - 1], " ".join(lines[most - 1 :])) if line
        ]
