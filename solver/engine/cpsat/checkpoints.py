"""Lets the building of a large model be given up half-way."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Checkpoint = Callable[[], None]
"""Called now and then while a large model is built; it may raise to leave."""

Row = TypeVar("Row")

_ROWS_BETWEEN_CHECKPOINTS = 2_000


def checked(rows: Iterable[Row], check: Checkpoint) -> Iterator[Row]:
    for count, row in enumerate(rows):
        if count % _ROWS_BETWEEN_CHECKPOINTS == 0:
            check()
        yield row
