"""The kinds of value that a key can have, with their limits and their words.

The reader, the editor and the workbook each have one table that says how they treat each kind.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from solver.model import limits
from solver.model.clock import LAST_S
from solver.text import values
from solver.text.message import Template, joined
from solver.text.words import plain

if TYPE_CHECKING:
    from solver.schema.field import Schema


class Kind:
    stand_in: ClassVar[Any] = None
    """Takes the place of a required value that is faulty, where reading goes on to use it."""

    def in_words(self, value: Any) -> str:
        return values.NOTHING() if value in (None, "") else plain(value)


@dataclass(frozen=True)
class Text(Kind):
    longest: int = limits.TEXT_LENGTH
    suggestions: str = ""
    """The id of the page's `<datalist>` that offers values."""
    stand_in = ""


class Texts(Kind):
    """A list of short texts."""

    def in_words(self, value: Any) -> str:
        return values.LISTED(items=[text or values.NOTHING() for text in value])


class Id(Kind):
    """Unique in its list."""


@dataclass(frozen=True)
class Reference(Kind):
    """The id of an element in the scenario's list `to`. It follows when that element gets a new id."""

    to: str
    stand_in = ""


class Ids(Kind):
    """A list of ids, such as those of a station's platforms."""

    def in_words(self, value: Any) -> str:
        return values.LISTED(items=value)


@dataclass(frozen=True)
class References(Kind):
    """A list of which each item is a `Reference`."""

    to: str

    def in_words(self, value: Any) -> str:
        return values.LISTED(items=value)


class Flag(Kind):
    def in_words(self, value: Any) -> str:
        return values.YES() if value else values.NO()


@dataclass(frozen=True)
class Number(Kind):
    least: float
    most: float
    unit: str = ""

    def in_words(self, value: Any) -> str:
        if value is None:
            return values.NOTHING()
        number = values.DECIMAL(number=value)
        return joined(" ", (number, self.unit)) if self.unit else number


@dataclass(frozen=True)
class Whole(Kind):
    least: int
    most: int


class Wholes(Kind):
    """A list of whole numbers."""


class Option(NamedTuple):
    in_form: str
    in_words: str


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few whole numbers. `advice` follows the fault for any other."""

    options: Mapping[int, Option]
    advice: str
    advice_on_screen: str = ""

    def in_words(self, value: Any) -> str:
        return self.options[value].in_words


@dataclass(frozen=True)
class Word(Kind):
    """One of a few words, each with its label. The model holds the key of `labels`, which may be a `StrEnum`."""

    labels: Mapping[Any, str]

    def in_words(self, value: Any) -> str:
        return self.labels[value]


@dataclass(frozen=True, kw_only=True)
class Duration(Kind):
    """Minutes in a file, and seconds in the model."""

    positive: bool = False
    signed: bool = False

    def in_words(self, value: Any) -> str:
        return values.MINUTES(duration=value)


class DurationRange(Kind):
    def in_words(self, value: Any) -> str:
        return values.MINUTE_RANGE(span=value)


class Margins(Kind):
    """Two durations of which either may be the longer. One number stands for both."""

    def in_words(self, value: Any) -> str:
        if value.after_one == value.after_other:
            return values.MINUTES(duration=value.after_one)
        return values.MARGINS(**value._asdict())


@dataclass(frozen=True)
class Clock(Kind):
    latest_s: int = LAST_S

    def in_words(self, value: Any) -> str:
        return values.CLOCK(time=value)


class Slot(Kind):
    def in_words(self, value: Any) -> str:
        return values.CLOCK_RANGE(span=value)


class Weekdays(Kind):
    def in_words(self, value: Any) -> str:
        return values.DAYS(days=value)


class Date(Kind):
    def in_words(self, value: Any) -> str:
        return values.DATE(date=value)


class Dates(Kind):
    """A list of dates, spans of dates and ids of periods."""

    stand_in = ()

    def in_words(self, value: Any) -> str:
        return values.DATES(dates=value)


@dataclass(frozen=True)
class Object(Kind):
    schema: "Schema"

    def in_words(self, value: Any) -> str:
        held = ((field, getattr(value, field.attribute)) for field in self.schema)
        return values.LISTED(items=[field.in_words(one) for field, one in held if one is not None])


@dataclass(frozen=True)
class Objects(Kind):
    """A list of objects. `wording` tells one of them, and has a placeholder for each key that it needs."""

    schema: "Schema"
    wording: Template | None = None

    def in_words(self, value: Any) -> str:
        return values.LISTED(items=map(self.entry_in_words, value))

    def entry_in_words(self, entry: Any) -> str:
        told = {field.key: field.in_words(getattr(entry, field.attribute)) for field in self.schema}
        return self.wording.filled_from(**told) if self.wording else values.LISTED(items=told.values())


WEIGHT = Number(0, limits.WEIGHT)
METRES = Number(0, limits.NUMBER, unit="m")
SPEED = Number(5, 1000, unit="km/h")
