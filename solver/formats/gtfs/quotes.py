"""Splits a line whose publisher put quotation marks inside a text without doubling them."""

import re

_PAIRED = r'"((?:[^"]|"[^"]*")*?)"'
_ANY = r'"(.*?)"'


def split_with_stray_quotes(line: str, delimiter: str, width: int) -> list[str] | None:
    """The `width` values of a line such as `"B","Birch "Old Mill"",47.05`, or None if it cannot be split so."""
    line = line.rstrip("\r\n")
    for quoted in (_PAIRED, _ANY):
        if values := _split(line, quoted, delimiter, width):
            return values
    # The marks may belong to a text that is not quoted at all: `"Old Mill" Halt`.
    values = line.split(delimiter)
    return values if len(values) == width and all(value.count('"') % 2 == 0 for value in values) else None


def _split(line: str, quoted: str, delimiter: str, width: int) -> list[str] | None:
    mark = re.escape(delimiter)
    field = re.compile(rf'(?: *{quoted} *|(?! *")([^{mark}]*)){mark}')
    text, position = line + delimiter, 0
    values: list[str] = []
    while len(values) < width and (match := field.match(text, position)):
        values.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        position = match.end()
    return values if len(values) == width and position == len(text) else None
