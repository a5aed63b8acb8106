"""Finds a font for a text: the one that we ship, or else one that is installed on the computer."""

import os
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import font_roboto
import uharfbuzz as hb

Face = Literal["Regular", "Bold", "Italic"]

UNITS = 1000
"""To the em, as PDF counts the widths of glyphs."""

_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")
_OUTLINES = {"glyf", "CFF ", "CFF2"}
_WEIGHTS = {"Regular": 400, "Bold": 700, "Italic": 400}
_SANS = ("sans", "gothic", "hei", "arial", "segoe", "helvetica", "hiragino", "nirmala", "leelawadee", "tahoma")
_LAST_CHOICE = ("mono", "unifont", "math", "nastaliq")


class FontFile(NamedTuple):
    path: Path
    number: int = 0
    """A file may hold a collection of fonts."""


class _Installed(NamedTuple):
    file: FontFile
    signs: Any
    weight: float
    rank: tuple[bool, ...]
    """The least suits Roboto best: upright, of normal width and without serifs."""


def own_font(face: Face) -> FontFile:
    """Roboto has every letter of the Latin blocks, Greek and Cyrillic too, and digits of equal width."""
    return FontFile(Path(font_roboto.__file__).parent / "files" / f"Roboto-{face}.ttf")


@cache
def own_signs() -> frozenset[str]:
    return frozenset(map(chr, _face(own_font("Regular")).unicodes))


@lru_cache(maxsize=2**12)
def installed_font(signs: str, face: Face) -> FontFile | None:
    """The best of those that have all these signs."""
    able = (font for font in _installed() if all(ord(sign) in font.signs for sign in signs))
    best = min(able, key=lambda font: (font.rank, abs(font.weight - _WEIGHTS[face])), default=None)
    return best and best.file


@cache
def opened(file: FontFile, face: Face) -> Any:
    """HarfBuzz's font. Where a family has no bold, its strokes are thickened."""
    font = hb.Font(_face(file))
    font.scale = (UNITS, UNITS)
    font.set_variations({"wght": _WEIGHTS[face]})
    if face == "Bold" and font.get_style_value(hb.StyleTag.WEIGHT) < 600:
        font.synthetic_bold = (0.025, 0.015, True)
    return font


def _face(file: FontFile) -> Any:
    return hb.Face(hb.Blob.from_file_path(file.path), file.number)


@cache
def _installed() -> list[_Installed]:
    fonts: list[_Installed] = []
    for path in sorted({path for folder in _folders() for path in folder.rglob("*")}):
        # The Mac's LastResort claims every sign, and draws a box for each.
        if path.suffix.lower() in _SUFFIXES and path.stem != "LastResort":
            try:
                count = _face(FontFile(path)).count
            except hb.HarfBuzzError:  # It may not be read, or its link leads nowhere.
                continue
            fonts += filter(None, (_survey(FontFile(path, number)) for number in range(count)))
    return fonts


def _survey(file: FontFile) -> _Installed | None:
    face = _face(file)
    if not _OUTLINES.intersection(face.table_tags) or face.has_color_png or face.has_color_paint:
        return None
    style = hb.Font(face).get_style_value
    name = (face.get_name(hb.OTNameIdPredefined.FONT_FAMILY) or file.path.stem).casefold()
    rank = (
        any(word in name for word in _LAST_CHOICE),
        bool(style(hb.StyleTag.ITALIC) or style(hb.StyleTag.SLANT_ANGLE)),
        style(hb.StyleTag.WIDTH) != 100,
        not any(word in name for word in _SANS),
    )
    return _Installed(file, face.unicodes, style(hb.StyleTag.WEIGHT), rank)


def _folders() -> Iterator[Path]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111  Path.home raises for an account without a home.
    if sys.platform == "win32":
        yield Path(os.environ.get("WINDIR", "C:/Windows")) / "Fonts"
        yield home / "AppData/Local/Microsoft/Windows/Fonts"
    elif sys.platform == "darwin":
        yield from (Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts")
    else:
        shared = os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share"
        yield from (Path(folder) / "fonts" for folder in shared.split(":") if folder)
        yield from (home / ".local/share/fonts", home / ".fonts")
