"""Pages with a caption, a heading and a number, and the few strokes that are drawn on them.

Lengths are points, and y runs down from the top of the page, as reading does.
"""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from reportlab import rl_config
from reportlab.lib.pagesizes import A3, A4
from reportlab.pdfgen.canvas import Canvas

from solver.formats.pdf.outline_fonts import OutlineFonts
from solver.formats.pdf.shaping import shape
from solver.formats.pdf.typesetting import INK, Type, needs_shaping, printable, roboto, shortened, width_of
from solver.text.handouts import SIGNS_WITHOUT_FONT
from solver.text.message import phrase, said

rl_config.useA85 = 0  # Packing streams into ASCII only makes them slower and larger.

MUTED, RULE, BAND, WHITE = "#5b6b7f", "#c9d0d9", "#eef1f5", "#ffffff"
_SIZES = {"a4": A4, "a3": A3}
_MARGIN = 32
_SIGNS_NAMED = 12

Align = Literal["left", "center", "right"]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


class Paper:
    def __init__(self, caption: str, size: str = "a4") -> None:
        self.caption, self.size = caption, _SIZES[size]
        self._missing: set[str] = set()
        self._outlines = OutlineFonts()
        self.page_count = 0
        self.on_page: Callable[[int], None] = lambda count: None
        self._file = io.BytesIO()
        # Starting with our own font keeps Helvetica, which is not embedded, out of the file.
        settings: dict[str, Any] = {"pageCompression": 1, "invariant": 1, "initialFontName": roboto("Regular").fontName}
        self._canvas = Canvas(self._file, **settings)
        self._phrases: dict[tuple[str, Type], str] = {}
        self._canvas.setTitle(said(caption))
        self._canvas.setCreator("psiweb")
        self._height = 0.0
        self._chapter = self._heading = ""

    def body(self, *, landscape: bool) -> Box:
        """What a page leaves free for its content."""
        width, height = self.size[::-1] if landscape else self.size
        return Box(_MARGIN, _MARGIN + 42, width - _MARGIN, height - _MARGIN - 14)

    def new_page(
        self, chapter: str, heading: str, detail: str = "", *, landscape: bool = False, legend: str = ""
    ) -> Box:
        """Chapter and heading also make the document's bookmarks."""
        chapter, heading, detail = map(said, (chapter, heading, detail))
        body = self._begin_page(chapter, heading, landscape=landscape)
        small, aside = Type(7.5, color=MUTED), Type(10, color=MUTED)
        self.text(body.left, _MARGIN + 4, chapter.upper(), Type(7.5, "Bold", MUTED))
        self.text(body.right, _MARGIN + 4, self.caption, small, "right", body.width - 130)
        self.text(body.left, _MARGIN + 25, heading, Type(16, "Bold"), width=body.width - width_of(detail, aside) - 12)
        self.text(body.right, _MARGIN + 25, detail, aside, "right")
        self.line([(body.left, _MARGIN + 33), (body.right, _MARGIN + 33)], INK, 1)
        self.text(body.left, body.bottom + 18, legend, small, width=body.width - 70)
        self._number(body)  # Last, so that the page's text is read out from its heading.
        return body

    def new_bare_page(self, chapter: str, heading: str, *, landscape: bool = False) -> Box:
        """It has its bookmark and its number, and nothing else."""
        body = self._begin_page(chapter, heading, landscape=landscape)
        self._number(body)
        return body

    def _begin_page(self, chapter: str, heading: str, *, landscape: bool) -> Box:
        if self.page_count:
            self._canvas.showPage()
        self.page_count += 1
        self.on_page(self.page_count)
        width, self._height = self.size[::-1] if landscape else self.size
        self._canvas.setPageSize((width, self._height))
        self._bookmark(said(chapter), said(heading))
        return self.body(landscape=landscape)

    def _number(self, body: Box) -> None:
        self.text(
            body.right - 18,
            body.bottom + 18,
            phrase("Page {page} of", page=self.page_count),
            Type(7.5, color=MUTED),
            "right",
        )
        with self._saved():
            self._canvas.translate(body.right - 16, self._height - body.bottom - 18)
            self._canvas.doForm("pages")

    def text(
        self, x: float, y: float, text: str, type_: Type, align: Align = "left", width: float | None = None
    ) -> None:
        """`y` is the baseline. Text wider than `width` ends in an ellipsis."""
        if text := said(text):
            text = text if width is None else shortened(text, type_, width)
            shift = {"left": 0, "center": 0.5, "right": 1}[align] * width_of(text, type_)
            self._write(x - shift, self._height - y, text, type_)

    def slanted_text(
        self, x: float, y: float, degrees: float, text: str, type_: Type, offset: tuple[float, float]
    ) -> None:
        """Turned anticlockwise about a point; `offset` is along the text and above it."""
        with self._saved():
            self._canvas.translate(x, self._height - y)
            self._canvas.rotate(degrees)
            self._write(*offset, said(text), type_)

    def line(self, points: Sequence[tuple[float, float]], color: str, width: float, dash: Sequence[float] = ()) -> None:
        start, *rest = (f"{x:.2f} {self._height - y:.2f}" for x, y in points)
        pen = f"{' '.join(map(str, _rgb(color)))} RG {width:.2f} w 1 j [{' '.join(map(str, dash))}] 0 d"
        self._canvas.addLiteral(f"{pen} {start} m {' l '.join(rest)} l S")

    def fill(self, box: Box, color: str) -> None:
        self._canvas.setFillColor(_rgb(color))
        self._canvas.rect(box.left, self._height - box.bottom, box.width, box.height, stroke=0, fill=1)

    def dot(self, x: float, y: float, radius: float, color: str) -> None:
        self._canvas.setFillColor(_rgb(color))
        self._canvas.circle(x, self._height - y, radius, stroke=0, fill=1)

    @contextmanager
    def clipped(self, box: Box) -> Iterator[None]:
        with self._saved():
            path = self._canvas.beginPath()
            path.rect(box.left, self._height - box.bottom, box.width, box.height)
            self._canvas.clipPath(path, stroke=0)
            yield

    @property
    def notes(self) -> tuple[str, ...]:
        """For the reader, if there were signs that no font has."""
        signs = [f"{sign} U+{ord(sign):04X}" for sign in sorted(self._missing)[:_SIGNS_NAMED]]
        return (SIGNS_WITHOUT_FONT(count=len(self._missing), signs=signs),) if signs else ()

    def close(self) -> bytes:
        for note in self.notes:  # The file may be passed on without what its download said.
            self.text(_MARGIN, self._height - 14, note, Type(6.5, color=MUTED), width=self.size[0] - 2 * _MARGIN)
        self._canvas.showPage()
        self._canvas.beginForm("pages", lowery=-4)  # Each page refers to it, though only now is the count known.
        self._write(0, 0, str(self.page_count), Type(7.5, color=MUTED))
        self._canvas.endForm()
        self._outlines.embed(self._canvas._doc)  # type: ignore[attr-defined]
        self._canvas.save()
        return self._file.getvalue()

    def _write(self, x: float, y: float, text: str, type_: Type) -> None:
        # A timetable repeats a few thousand phrases, and encoding them is most of the work.
        if (phrase := self._phrases.get((text, type_))) is None:
            phrase = self._phrases[text, type_] = self._encoded(printable(text), type_)
        self._canvas.addLiteral(f"q 1 0 0 1 {x:.2f} {y:.2f} cm {phrase} Q")

    def _encoded(self, text: str, type_: Type) -> str:
        if needs_shaping(text):
            glyphs, missing = shape(text, type_.face)
            self._missing |= missing
            return f"{' '.join(map(str, _rgb(type_.color)))} rg {self._outlines.operators(glyphs, type_.size)}"
        words = self._canvas.beginText()
        words.setFont(roboto(type_.face).fontName, type_.size)
        words.setFillColor(_rgb(type_.color))
        words.textLine(text)
        return str(words.getCode())

    def _bookmark(self, chapter: str, heading: str) -> None:
        news = (chapter != self._chapter, (chapter, heading) != (self._chapter, self._heading))
        for level, title in enumerate((chapter, heading)):
            if news[level]:
                self._canvas.bookmarkPage(key := f"{self.page_count}.{level}")
                self._canvas.addOutlineEntry(title or "–", key, level, closed=True)
        self._chapter, self._heading = chapter, heading

    @contextmanager
    def _saved(self) -> Iterator[None]:
        self._canvas.saveState()
        yield
        self._canvas.restoreState()


@lru_cache(maxsize=256)
def _rgb(color: str) -> tuple[float, float, float]:
    red, green, blue = (round(part / 255, 3) for part in bytes.fromhex(color[1:]))
    return red, green, blue
