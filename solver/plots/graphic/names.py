"""Keeps the lines' names clear of each other."""

from collections.abc import Callable
from itertools import product

Place = tuple[float, float, float]
"""x, y and the angle of the text."""

_LETTER_WIDTH = 6
_CELL = 8
_STEP = 12


class Names:
    def __init__(self) -> None:
        self._taken: set[tuple[int, int]] = set()

    def find_room(self, text: str, length: float, along: Callable[[float], Place]) -> Place | None:
        """The free place nearest to the middle of a line; `along` counts from there. None if it is all taken."""
        half = len(text) * _LETTER_WIDTH // 2
        leeway = max(int(length / 2 - half) // _STEP, 0)
        for middle in sorted(range(-leeway * _STEP, leeway * _STEP + 1, _STEP), key=abs):
            spots = (along(middle + offset) for offset in range(-half, half + 1, _CELL))
            cells = {(int(x // _CELL), int(y // _CELL)) for x, y, _ in spots}
            if self._taken.isdisjoint(cells):
                self._taken.update((x + dx, y + dy) for x, y in cells for dx, dy in product((-1, 0, 1), repeat=2))
                return along(middle)
        return None
