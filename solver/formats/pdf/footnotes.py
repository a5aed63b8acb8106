"""Footnotes under a table or a poster, in columns."""

from collections.abc import Callable, Sequence
from math import ceil

from solver.analysis.handouts.footnotes import Footnote, Mark
from solver.formats.pdf.paper import RULE, Box, Paper
from solver.formats.pdf.typesetting import Type, wrapped

_MARK, _TEXT = Type(6.5, "Bold"), Type(6.5)
_LEADING, _ABOVE, _INDENT, _GUTTER, _COLUMN = 8.0, 7.0, 15.0, 14.0, 250.0


def footnotes_height(notes: Sequence[Footnote], width: float) -> float:
    """With the room above them."""
    return _ABOVE + _LEADING * max(map(len, _columns(notes, width))) if notes else 0


def draw_footnotes(paper: Paper, notes: Sequence[Footnote], free: Box, new_page: Callable[[], Box]) -> None:
    """From the top of `free`. What does not fit goes on to further pages."""
    if notes and footnotes_height(notes, free.width) <= free.height + 0.01:
        _draw(paper, _columns(notes, free.width), free)
        return
    lines, count = [line for note in notes for line in _lines(note, free.width)], _count(free.width)
    while lines:
        length = max(0, int((free.height - _ABOVE) // _LEADING))
        _draw(paper, [lines[n * length : (n + 1) * length] for n in range(count)], free)
        if lines := lines[count * length :]:
            free = new_page()


def draw_mark(paper: Paper, middle: float, y: float, mark: str, type_: Type) -> None:
    """Roboto has no upright wave, so a tilde is turned."""
    if mark == Mark.OTHER_WAY:
        paper.slanted_text(middle + type_.size * 0.28, y + 0.3, 90, "~", type_._replace(size=type_.size * 1.25), (0, 0))
    else:
        paper.text(middle, y, mark, type_, "center")


def _draw(paper: Paper, columns: Sequence[Sequence[Footnote]], free: Box) -> None:
    pitch = (free.width + _GUTTER) / _count(free.width)
    paper.line([(free.left, free.top + 4), (free.right, free.top + 4)], RULE, 0.4)
    for across, lines in enumerate(columns):
        for down, (mark, text) in enumerate(lines, 1):
            x, y = free.left + across * pitch, free.top + _ABOVE + down * _LEADING - 2
            draw_mark(paper, x + 5, y, mark, _MARK)
            paper.text(x + _INDENT, y, text, _TEXT)


def _count(width: float) -> int:
    return max(1, int(width // _COLUMN))


def _lines(note: Footnote, width: float) -> list[Footnote]:
    lines = wrapped(note.text, _TEXT, (width + _GUTTER) / _count(width) - _GUTTER - _INDENT)
    return [Footnote("" if number else note.mark, line) for number, line in enumerate(lines)]


def _columns(notes: Sequence[Footnote], width: float) -> list[list[Footnote]]:
    """About equally long, with no footnote broken."""
    blocks = [_lines(note, width) for note in notes]
    length = ceil(sum(map(len, blocks)) / _count(width))
    columns: list[list[Footnote]] = [[]]
    for lines in blocks:
        if columns[-1] and len(columns[-1]) + len(lines) / 2 > length and len(columns) < _count(width):
            columns.append([])
        columns[-1] += lines
    return columns
