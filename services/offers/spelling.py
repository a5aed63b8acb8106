"""Finds names in a text, whatever their case, accents, spaces, hyphens and endings."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

# Chinese and Japanese are written without spaces, so each of their characters counts as a word.
_WORD = re.compile(r"[\u3040-\u9fff]|[^\W_\u3040-\u9fff]+")
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "a", "œ": "o"})
_LONGEST_GAP = 3
_SHORTEST_NAME = 2
_ENDINGS = ("s", "es", "n", "en", "er", "ern", "ens", "ers")
_TAKES_ENDINGS_FROM = 4
"""Shorter names take only an s: with more, they would be found in ordinary words."""
_BEGINS_COMPOUNDS_FROM = 7


def words_of(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFC", text))


def key_of(name: str) -> str:
    """The same for “Südost-Bahn”, “SUEDOSTBAHN” and “Sudost Bahn”."""
    key = ""
    for word in words_of(name):
        key = _extended(key, word)
    return key


def replace_names(text: str, stand_ins: Mapping[str, str | None]) -> str:
    """`stand_ins` goes by `key_of`. The longest name wins, and one whose stand-in is None stays as it is written."""
    text = unicodedata.normalize("NFC", text)
    words, longest = list(_WORD.finditer(text)), max(map(len, stand_ins), default=0)
    pieces, copied, first = [], 0, 0
    while first < len(words):
        found = [(last, key) for last, key in _candidates(words, first, longest) if key in stand_ins]
        last, key = max(found, key=lambda one: (one[0], len(one[1])), default=(first, ""))
        if stand_in := stand_ins.get(key):
            start, end = words[first].start(), words[last].end()
            end += text.count("(", start, end) > text.count(")", start, end) and text.startswith(")", end)
            pieces += [text[copied:start], stand_in]
            copied = end
        first = last + 1
    return "".join(pieces) + text[copied:]


def _candidates(words: list[re.Match[str]], first: int, longest: int) -> Iterator[tuple[int, str]]:
    """The keys that a name beginning at word `first` could have, each with the index of its last word."""
    key = ""
    for last in range(first, len(words)):
        if len(key) >= longest or (key and words[last].start() - words[last - 1].end() > _LONGEST_GAP):
            return
        before, key = len(key), _extended(key, words[last][0])
        for length in range(max(before + 1, _SHORTEST_NAME), min(len(key), longest) + 1):
            if _may_end_in(key[:length], key[length:]):
                yield last, key[:length]


def _may_end_in(name: str, ending: str) -> bool:
    if ending in ("", "s"):
        return not ending or len(name) > _SHORTEST_NAME or name[-1].isdigit()
    if not (name[-1].isalpha() and ending.isalpha()):
        return False
    return len(name) >= _BEGINS_COMPOUNDS_FROM or (len(name) >= _TAKES_ENDINGS_FROM and ending in _ENDINGS)


def _extended(key: str, word: str) -> str:
    letters = unicodedata.normalize("NFKD", word).casefold().translate(_PLAIN_LETTERS)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = re.sub(r"(?<=[aou])e", "", plain)
    # Two numbers stay apart: “S1 2” is not “S12”.
    return f"{key} {plain}" if key[-1:].isdigit() and plain[:1].isdigit() else key + plain
