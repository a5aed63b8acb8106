"""Embeds shaped glyphs by their outlines, as Type 3 fonts.

ReportLab itself embeds only TrueType, while most fonts for Chinese, Japanese and Korean have other outlines.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream

from solver.formats.pdf.fonts import UNITS, opened
from solver.formats.pdf.shaping import Glyph

_CODES = 256
"""A Type 3 font holds no more glyphs."""
_MOST_IN_A_LIST = 100
"""Of a map from codes to text."""

_Point = tuple[float, float]


class OutlineFonts:
    """The glyphs that one document uses."""

    def __init__(self) -> None:
        self._numbers: dict[Glyph, int] = {}

    def operators(self, glyphs: Iterable[Glyph], size: float) -> str:
        """The PDF that shows these glyphs at the origin."""
        numbers = [self._numbers.setdefault(glyph, len(self._numbers)) for glyph in glyphs]
        shown = (
            f"/Outlines{font} {size:.2f} Tf <{bytes(number % _CODES for number in same).hex()}> Tj"
            for font, same in groupby(numbers, key=lambda number: number // _CODES)
        )
        return f"BT {' '.join(shown)} ET"

    def embed(self, document: Any) -> None:
        """Into ReportLab's document, once all text is written."""
        glyphs = list(self._numbers)
        for number, start in enumerate(range(0, len(glyphs), _CODES)):
            font = _font(document, glyphs[start : start + _CODES])
            document.idToObject["BasicFonts"].dict[f"Outlines{number}"] = document.Reference(font)


def _font(document: Any, glyphs: Sequence[Glyph]) -> PDFDictionary:
    names = [f"g{code}" for code in range(len(glyphs))]
    drawings = (document.Reference(PDFStream(content=_drawing(glyph))) for glyph in glyphs)
    return PDFDictionary(
        {
            "Type": PDFName("Font"),
            "Subtype": PDFName("Type3"),
            "FontBBox": PDFArray([-UNITS, -UNITS, 2 * UNITS, 2 * UNITS]),
            "FontMatrix": PDFArray([1 / UNITS, 0, 0, 1 / UNITS, 0, 0]),
            "CharProcs": PDFDictionary(dict(zip(names, drawings, strict=True))),
            "Encoding": PDFDictionary({"Differences": PDFArray([0, *map(PDFName, names)])}),
            "FirstChar": 0,
            "LastChar": len(glyphs) - 1,
            "Widths": PDFArray([glyph.advance for glyph in glyphs]),
            "ToUnicode": document.Reference(PDFStream(content=_text_map(glyphs))),
        }
    )


def _text_map(glyphs: Sequence[Glyph]) -> str:
    """Lets a reader search and copy the text."""
    entries = [f"<{code:02x}> <{glyph.text.encode('utf-16-be').hex()}>" for code, glyph in enumerate(glyphs)]
    lists = (entries[start : start + _MOST_IN_A_LIST] for start in range(0, len(entries), _MOST_IN_A_LIST))
    return "\n".join(
        [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <00> <ff> endcodespacerange",
            *(line for listed in lists for line in (f"{len(listed)} beginbfchar", *listed, "endbfchar")),
            "endcmap CMapName currentdict /CMap defineresource pop end end",
        ]
    )


def _drawing(glyph: Glyph) -> str:
    pen = _Pen(glyph.offset)
    opened(glyph.font, glyph.face).draw_glyph_with_pen(glyph.id, pen)
    across, up = zip(*pen.points or [(0, 0)], strict=True)
    bounds = f"{min(across) - 1:.0f} {min(up) - 1:.0f} {max(across) + 1:.0f} {max(up) + 1:.0f}"
    return " ".join([f"{glyph.advance} 0 {bounds} d1", *pen.operators, "f" if pen.operators else ""])


class _Pen:
    """Takes an outline from HarfBuzz, which dictates the names of these methods."""

    def __init__(self, offset: _Point) -> None:
        self.points: list[_Point] = []
        self.operators: list[str] = []
        self._offset = offset
        self._last: _Point = (0, 0)

    def moveTo(self, point: _Point) -> None:  # noqa: N802
        self._add("m", point)

    def lineTo(self, point: _Point) -> None:  # noqa: N802
        self._add("l", point)

    def curveTo(self, *points: _Point) -> None:  # noqa: N802
        self._add("c", *points)

    def qCurveTo(self, control: _Point, end: _Point) -> None:  # noqa: N802
        """PDF has only cubic curves. Their control points lie two thirds of the way to the quadratic one's."""
        controls = (((x + 2 * control[0]) / 3, (y + 2 * control[1]) / 3) for x, y in (self._last, end))
        self._add("c", *controls, end)

    def closePath(self) -> None:  # noqa: N802
        self.operators.append("h")

    def _add(self, operator: str, *points: _Point) -> None:
        self._last = points[-1]
        moved = [(x + self._offset[0], y + self._offset[1]) for x, y in points]
        self.points += moved
        self.operators += [*(f"{x:.0f} {y:.0f}" for x, y in moved), operator]
