"""Helpers for named tuples of equally long arrays, which are quick in NumPy and readable in compiled kernels."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Columns = TypeVar("Columns", bound=tuple[Any, ...])


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def from_rows(kind: type[Columns], rows: Sequence[Sequence[int]]) -> Columns:
    columns = np.array(rows, np.int64).reshape(len(rows), len(kind.__annotations__)).T
    return kind(*map(np.ascontiguousarray, columns))


def select(columns: Columns, rows: Ints | Flags) -> Columns:
    return type(columns)(*(column[rows] for column in columns))


def stacked(parts: Sequence[Columns]) -> Columns:
    return type(parts[0])(*map(np.concatenate, zip(*parts, strict=True)))


def each_row(columns: tuple[NDArray[Any], ...]) -> Iterable[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)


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


def unique(values: Ints) -> Ints:
    """As `np.unique`, which takes several times as long on large arrays of integers."""
    values = np.sort(values)
    return values[np.flatnonzero(np.diff(values, prepend=values[:1] - 1))]


def distinct(*columns: Ints) -> tuple[Ints, Ints]:
    """The first row with each combination of values, in their order, and for every row which of these it equals."""
    order = np.lexsort(columns[::-1])
    is_new = np.arange(len(order)) == 0
    for column in columns:
        is_new[1:] |= np.diff(column[order]) != 0
    group = np.empty_like(order)
    group[order] = np.cumsum(is_new) - 1
    return order[is_new], group


def true_of_all(flags: Flags, group: Ints, groups: int) -> Flags:
    """For each group, whether the flag is set in all of its rows."""
    return np.asarray(np.bincount(group[~flags], minlength=groups) == 0)
