"""Type: how text is set, how wide it then is, and how it is fitted into a width. Lengths are points."""

import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from solver.formats.pdf.fonts import UNITS, Face, own_font, own_signs
from solver.formats.pdf.shaping import JOINERS, shape
from solver.text.message import said

INK = "#1c2430"
_STAND_INS = str.maketrans({"→": "–"})
"""Our own arrow must not depend on what fonts are installed."""


class Type(NamedTuple):
    size: float
    face: Face = "Regular"
    color: str = INK


@cache
def roboto(face: Face) -> TTFont:
    font = TTFont(f"Roboto-{face}", str(own_font(face).path))
    registerFont(font)
    return font


@lru_cache(maxsize=2**14)
def printable(text: str) -> str:
    """On one line, and without the signs that only steer other programs."""
    signs = (" " if sign.isspace() else sign for sign in unicodedata.normalize("NFC", text).translate(_STAND_INS))
    return "".join(sign for sign in signs if sign in JOINERS or unicodedata.category(sign) not in ("Cc", "Cf", "Cs"))


def needs_shaping(text: str) -> bool:
    return not own_signs().issuperset(text)


def width_of(text: str, type_: Type) -> float:
    return _width_of(said(text), type_)


@lru_cache(maxsize=2**14)
def _width_of(text: str, type_: Type) -> float:
    if needs_shaping(text := printable(text)):
        return sum(glyph.advance for glyph in shape(text, type_.face).glyphs) * type_.size / UNITS
    return float(roboto(type_.face).stringWidth(text, type_.size))


def shortened(text: str, type_: Type, width: float) -> str:
    if width_of(text := said(text), type_) <= width:
        return text
    return f"{text[: _fitting(text, type_, width - width_of('…', type_))].rstrip()}…"


def wrapped(text: str, type_: Type, width: float) -> list[str]:
    """Broken at spaces, or anywhere in a word that is too long, since some scripts have no spaces."""
    lines: list[str] = []
    for paragraph in said(text).split("\n"):
        rest = paragraph
        while (length := _fitting(rest, type_, width)) < len(rest):
            length = space if (space := rest.rfind(" ", 0, length + 1)) > 0 else length
            lines.append(rest[:length])
            rest = rest[length:].lstrip(" ")
        lines += [rest] if rest or not paragraph else []
    return lines


def _fitting(text: str, type_: Type, width: float) -> int:
    """How many signs fit, and at least one. A letter is not parted from its accents."""
    low, high = 1, min(len(text), max(1, int(width / type_.size * 6)))
    if width_of(text[:high], type_) <= width + 1e-6:
        return high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if width_of(text[:middle], type_) <= width else (low, middle)
    while 1 < low < len(text) and unicodedata.category(text[low]).startswith("M"):
        low -= 1
    return low
