"""How a rule is declared: as a table whose columns say what they hold.

Cutting out some runs, finding neighbours, scaling to the grid and taking costs away all read these declarations, so
they need no change for a new table. See docs/contributors/adding-a-rule.md.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from functools import cache, cached_property
from typing import Annotated, Any, NamedTuple, Self, get_type_hints

import numpy as np

from solver.engine.columns import Flags, Ints, renumbered, true_of_all
from solver.model.errors import SolverError

MIDNIGHT = -1
"""Stands for an event at the time 0 in `Precedences`, so that they can bound one time as well as a difference."""


class ColumnKind(Enum):
    EVENT = auto()
    """The number of an event. The runs of a row's events affect each other, and the row goes when one of them does."""
    TIME = auto()
    """A time or a duration. It is in seconds at first, and is then divided by the grid's tick."""
    WEIGHT = auto()
    """A cost for each tick."""
    GROUP = auto()
    """Rows that form one constraint stand together and share a number. Groups are counted 0, 1, 2, …"""
    VISIT = auto()
    """A row of the problem's `visits`. The same row must also name an event of that visit's run."""
    OTHER = auto()


EventColumn = Annotated[Ints, ColumnKind.EVENT]
TimeColumn = Annotated[Ints, ColumnKind.TIME]
WeightColumn = Annotated[Ints, ColumnKind.WEIGHT]
GroupColumn = Annotated[Ints, ColumnKind.GROUP]
VisitColumn = Annotated[Ints, ColumnKind.VISIT]
NumberColumn = Annotated[Ints, ColumnKind.OTHER]
FlagColumn = Annotated[Flags, ColumnKind.OTHER]


def declared(owner: object, mark: Enum) -> list[str]:
    """The names of a dataclass's fields whose annotation carries this mark."""
    return [name for name, marks in _marks_of(owner).items() if mark in marks]


def _marks_of(owner: object) -> dict[str, tuple[Enum, ...]]:
    kind: Any = type(owner)
    return _marks_of_class(kind)


@cache
def _marks_of_class(kind: Any) -> dict[str, tuple[Enum, ...]]:
    hints = get_type_hints(kind, include_extras=True)
    return {field.name: getattr(hints[field.name], "__metadata__", ()) for field in fields(kind)}


class Precedences(NamedTuple):
    """Time of head − time of tail ≥ gap. `row` is the row of the table that demands it."""

    tail: Ints
    head: Ints
    gap: Ints
    row: Ints

    def slack(self, times: Ints) -> Ints:
        """By how much these times keep each precedence; negative where they break it."""
        times = np.append(times, 0)
        return times[self.head] - times[self.tail] - self.gap


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """Columns of equal length, each annotated as one of the column types above."""

    origin: NumberColumn
    """The rule and the element that each row comes from, as `origin_numbers` writes and `Events.origin` reads it."""

    def __post_init__(self) -> None:
        if undeclared := [name for name, marks in _marks_of(self).items() if not marks]:
            raise TypeError(f"{type(self).__name__} does not say what these columns hold: {', '.join(undeclared)}")

    def __len__(self) -> int:
        return len(self.origin)

    @classmethod
    def from_rows(cls, names: Sequence[str], rows: Sequence[Sequence[int]]) -> Self:
        columns = np.array(rows, np.int64).reshape(len(rows), len(names)).T
        return cls.from_columns(**dict(zip(names, map(np.ascontiguousarray, columns), strict=True)))

    @classmethod
    def from_columns(cls, **columns: Any) -> Self:
        return cls(**columns)

    def columns(self, kind: ColumnKind) -> list[Ints]:
        return [getattr(self, name) for name in declared(self, kind)]

    @cached_property
    def group_of(self) -> Ints:
        """For each row, its group. Without a group column each row is a group of its own."""
        return next(iter(self.columns(ColumnKind.GROUP)), np.arange(len(self)))

    @cached_property
    def first_rows(self) -> Ints:
        """For each group, its first row."""
        return np.flatnonzero(np.diff(self.group_of, prepend=-1))

    def changed(self, kind: ColumnKind, change: Callable[[Ints], Ints]) -> Self:
        """With `change` applied to each column of one kind."""
        names = declared(self, kind)
        return replace(self, **{name: change(getattr(self, name)) for name in names}) if names else self

    def take(self, rows: Ints | Flags) -> Self:
        """These rows, with their group numbers unchanged."""
        return replace(self, **{field.name: getattr(self, field.name)[rows] for field in fields(self)})

    def keep(self, rows: Flags) -> Self:
        """These rows, as a table that can stand in a problem."""
        return self.take(rows).changed(ColumnKind.GROUP, renumbered)

    def followed_by(self, other: Self) -> Self:
        """The rows of both. Neither may have a group column."""
        names = [field.name for field in fields(self)]
        return replace(self, **{name: np.append(getattr(self, name), getattr(other, name)) for name in names})

    def costs(self, times: Ints) -> tuple[Ints, Ints]:
        """Events, and the costs that their runs are charged. A table with a weight column overrides this."""
        return np.empty(0, np.int64), np.empty(0, np.int64)


@dataclass(frozen=True, eq=False, kw_only=True)
class EitherOr(Table, ABC):
    """A rule that can be kept in two ways, each a set of precedences. Each group of rows is one such *choice*.

    With two event columns, the first way lets the train of the first column go first: the tails are its events.
    With one event column, the other end of each precedence is `MIDNIGHT`.
    """

    allows_first: FlagColumn
    """Whether the first way is still possible. It is the same in all rows of a choice."""
    allows_second: FlagColumn

    @classmethod
    def from_columns(cls, **columns: Any) -> Self:
        """With both ways still possible in every choice."""
        everywhere = np.ones(len(columns["origin"]), bool)
        return cls(allows_first=everywhere, allows_second=everywhere, **columns)

    @abstractmethod
    def precedences(self, *, first: bool) -> Precedences:
        """What the first, or the second, way demands."""

    def margins(self, *, first: bool) -> Ints:
        """For each row, the time that the rule itself puts between two trains. The rest of a gap is their shift."""
        return np.zeros(len(self), np.int64)

    def allows(self, *, first: bool) -> Flags:
        return self.allows_first if first else self.allows_second

    @property
    def is_open(self) -> Flags:
        """For each row, whether both ways are possible."""
        return self.allows_first & self.allows_second

    @property
    def is_impossible(self) -> Flags:
        """For each row, whether neither way is possible. Then there is no timetable."""
        return ~(self.allows_first | self.allows_second)

    def for_whole_choice(self, holds: Flags, row: Ints) -> Flags:
        """Given a flag for each precedence and its row: for each row, whether all flags of its choice are set."""
        return true_of_all(holds, self.group_of[row], len(self.first_rows))[self.group_of]


class UnknownTableError(SolverError):
    """Code that must treat each table in its own way raises this for any other, so that no rule is skipped."""

    def __init__(self, table: Table, where: str) -> None:
        super().__init__(f"The table {type(table).__name__} is not handled in {where}.")
