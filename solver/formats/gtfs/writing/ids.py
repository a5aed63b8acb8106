"""Ids for a feed that we write: plain ASCII, since many readers of GTFS take nothing else."""

from collections.abc import Hashable, Mapping
from typing import TypeVar
from unicodedata import combining, normalize

from solver.formats.reading import UniqueNames

Key = TypeVar("Key", bound=Hashable)

_SPELT = {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i"}
_PLAIN = str.maketrans(
    _SPELT | {letter.upper(): text.title() for letter, text in _SPELT.items() if len(letter.upper()) == 1}
)
_DASHES = str.maketrans("–—’", "--'")


def one_line(text: str) -> str:
    """GTFS allows no line breaks, tabs or outer spaces in a value."""
    return " ".join(text.split())


def ascii_ids(wishes: Mapping[Key, str]) -> dict[Key, str]:
    """A different id for each key. A wish that is plain already is granted first, and the others are respelt."""
    spelt = {key: _in_ascii(wish) for key, wish in wishes.items()}
    unique = UniqueNames()
    ids = {key: unique(spelt[key]) for key in sorted(wishes, key=lambda key: spelt[key] != wishes[key])}
    return {key: ids[key] for key in wishes}


def _in_ascii(text: str) -> str:
    """Accents are dropped. Other scripts are written by their code points, so that every export gives the same id."""
    letters = normalize("NFKD", one_line(text)).translate(_PLAIN).translate(_DASHES)
    spelt = "".join(one if " " <= one <= "~" else f"u{ord(one):04x}" for one in letters if not combining(one))
    # A spreadsheet takes a value with such a start for a formula, so `write_csv` would put a mark before it.
    return f"_{spelt}" if not spelt.strip() or spelt[0] in "=+-@' " else spelt.strip()
