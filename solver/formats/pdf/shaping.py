"""Turns text in any script into glyphs from left to right, by Unicode's bidirectional algorithm and HarfBuzz."""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import uharfbuzz as hb
from bidi import algorithm as bidi

from solver.formats.pdf.fonts import Face, FontFile, installed_font, opened, own_font, own_signs

JOINERS = "\u200c\u200d"
"""They say whether two letters join, and have no shape of their own."""


class Glyph(NamedTuple):
    """Lengths are thousandths of the em. `text` is what a reader copies or finds there."""

    font: FontFile
    face: Face
    id: int
    text: str
    advance: int
    offset: tuple[int, int]


class Shaped(NamedTuple):
    glyphs: tuple[Glyph, ...]
    missing: frozenset[str]
    """The signs that no font has. Each is shown as a question mark."""


class _Piece(NamedTuple):
    """Text in one font and one direction. An odd level runs from right to left."""

    text: str
    font: FontFile
    level: int


@lru_cache(maxsize=2**12)
def shape(text: str, face: Face) -> Shaped:
    fonts = list(_fonts(text, face))
    missing = frozenset(sign for sign, font in zip(text, fonts, strict=True) if font is None and not _is_unseen(sign))
    kept = [(sign, font) for sign, font in zip(text, fonts, strict=True) if font or sign in missing]
    shown = "".join(sign if font else "?" for sign, font in kept)
    signs = zip(shown, (font or own_font(face) for _, font in kept), _levels(shown), strict=True)
    pieces = [_Piece("".join(sign for sign, *_ in same), *key) for key, same in groupby(signs, key=lambda one: one[1:])]
    return Shaped(tuple(glyph for piece in _from_left(pieces) for glyph in _glyphs(piece, face)), missing)


def _is_unseen(sign: str) -> bool:
    return sign in JOINERS or unicodedata.name(sign, "").startswith("VARIATION SELECTOR")


def _fonts(text: str, face: Face) -> Iterator[FontFile | None]:
    """For each sign. A word keeps to one font if any has all of it, since letters join only within a font."""
    for is_own, signs in groupby(text, key=lambda sign: sign in own_signs() and sign not in JOINERS):
        word = "".join(signs)
        seen = "".join(sign for sign in word if not _is_unseen(sign))
        whole = own_font(face) if is_own or not seen else installed_font(seen, face)
        yield from (whole or (None if _is_unseen(sign) else installed_font(sign, face)) for sign in word)


def _levels(text: str) -> list[int]:
    # The library drops joiners, and knows no class for a sign that is newer than Python. Both follow their neighbour.
    text = "".join("\u0301" if unicodedata.bidirectional(sign) in ("BN", "") else sign for sign in text)
    storage = bidi.get_empty_storage()
    storage["base_level"] = bidi.get_base_level(text)
    storage["base_dir"] = "LR"[storage["base_level"]]
    bidi.get_embedding_levels(text, storage)
    bidi.explicit_embed_and_overrides(storage)
    bidi.resolve_weak_types(storage)
    bidi.resolve_neutral_types(storage, False)
    bidi.resolve_implicit_levels(storage, False)
    return [sign["level"] for sign in storage["chars"]]


def _from_left(pieces: list[_Piece]) -> list[_Piece]:
    """From the highest level down, each stretch at that level or above is reversed."""
    for level in range(max((piece.level for piece in pieces), default=0), 0, -1):
        stretches = groupby(pieces, key=lambda piece: piece.level >= level)
        pieces = [piece for turns, stretch in stretches for piece in list(stretch)[:: -1 if turns else 1]]
    return pieces


def _glyphs(piece: _Piece, face: Face) -> list[Glyph]:
    buffer = hb.Buffer()
    buffer.add_codepoints([ord(sign) for sign in piece.text])
    buffer.direction = "rtl" if piece.level % 2 else "ltr"
    buffer.guess_segment_properties()
    hb.shape(opened(piece.font, face), buffer)
    ends = dict(pairwise([*sorted({info.cluster for info in buffer.glyph_infos}), len(piece.text)]))
    glyphs = []
    placed = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    for start, cluster in groupby(placed, key=lambda pair: pair[0].cluster):
        own, text = list(cluster), piece.text[start : ends[start]][:: -1 if piece.level % 2 else 1]
        # A syllable's glyphs need not match its letters, so these are dealt out in order, and the last takes the rest.
        for n, (info, at) in enumerate(own, 1):
            letters = text[n - 1 : None if n == len(own) else n]
            glyphs.append(Glyph(piece.font, face, info.codepoint, letters, at.x_advance, (at.x_offset, at.y_offset)))
    return glyphs
