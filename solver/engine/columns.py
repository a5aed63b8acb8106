"""Tables as named tuples of equally long arrays: quick in NumPy, and readable by name in compiled kernels too."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Table = TypeVar("Table", bound=tuple[Any, ...])


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def from_rows(kind: type[Table], rows: Sequence[Sequence[int]]) -> Table:
    columns = np.array(rows, np.int64).reshape(len(rows), len(kind.__annotations__)).T
    return kind(*map(np.ascontiguousarray, columns))


def select(table: Table, rows: Ints | Flags) -> Table:
    return type(table)(*(column[rows] for column in table))


def stacked(tables: Sequence[Table]) -> Table:
    return type(tables[0])(*map(np.concatenate, zip(*tables, strict=True)))


def each_row(table: tuple[NDArray[Any], ...]) -> Iterable[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in table), strict=True)


def offsets(lengths: Ints) -> Ints:
    """Where each of several stretches begins when they are laid end to end, and where the last ends."""
    return np.concatenate(([0], np.cumsum(lengths))).astype(np.int64)


def spread(lengths: Ints) -> tuple[Ints, Ints]:
    """For stretches laid end to end: each element's stretch, and its position in it."""
    stretch = np.repeat(np.arange(len(lengths)), lengths)
    return stretch, np.arange(len(stretch)) - offsets(lengths)[stretch]


def renumbered(labels: Ints) -> Ints:
    """Labels that stand in runs of equal values, counted 0, 1, 2, … instead."""
    return np.cumsum(np.diff(labels, prepend=labels[:1]) != 0)


def true_of_all(flags: Flags, group: Ints, groups: int) -> Flags:
    """For each group, whether the flag is set in all of its rows."""
    return np.asarray(np.bincount(group[~flags], minlength=groups) == 0)
