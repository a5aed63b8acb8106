"""Keeps the lines' names clear of each other."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

Place = tuple[float, float, float]
"""x, y and the angle of the text."""

_LETTER_WIDTH = 6
_CELL = 8
_STEP = 12


class Name(NamedTuple):
    text: str
    place: Place
    room: float
    """How many times as large it could be written along its line."""


class Names:
    def __init__(self) -> None:
        self._taken: set[tuple[int, int]] = set()

    def find_room(self, text: str, length: float, along: Callable[[float], Place]) -> Name | None:
        """At the free place nearest to the middle of a line; `along` counts from there. None if it is all taken."""
        half = len(text) * _LETTER_WIDTH // 2
        leeway = max(int(length / 2 - half) // _STEP, 0)
        for middle in sorted(range(-leeway * _STEP, leeway * _STEP + 1, _STEP), key=abs):
            spots = (along(middle + offset) for offset in range(-half, half + 1, _CELL))
            cells = {(int(x // _CELL), int(y // _CELL)) for x, y, _ in spots}
            if self._taken.isdisjoint(cells):
                self._taken.update((x + dx, y + dy) for x, y in cells for dx, dy in product((-1, 0, 1), repeat=2))
                return Name(text, along(middle), round(max((length / 2 - abs(middle) - _CELL) / half, 1), 1))
        return None
