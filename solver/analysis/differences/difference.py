from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from solver.schema import kinds
from solver.schema.field import Schema
from solver.text import differences as words
from solver.text.message import Message


class Verb(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    CHANGED = "changed"
    RENAMED = "renamed"

    @property
    def in_words(self) -> Message:
        return words.VERBS[self]()


class Detail(NamedTuple):
    """One field of an element, with its two values in words."""

    field: str
    before: str
    after: str

    @property
    def sentence(self) -> Message:
        return words.DETAIL(field=self.field, before=self.before, after=self.after)

    def __str__(self) -> str:
        return str(self.sentence)


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One element that two scenarios do not have alike."""

    kind: str
    """`scenario`, `node`, `section`, `closure`, `run`, or a kind of link."""
    id: str
    """The element's id in the later scenario; where it is removed, in the earlier one."""
    verb: Verb
    subject: Message
    """Such as `Connection from S1 to S2 at Zug`."""
    summary: str = ""
    """What an added or removed element is."""
    details: tuple[Detail, ...] = ()
    runs: tuple[str, ...] = ()
    """The runs that it concerns, in either scenario."""

    @property
    def title(self) -> Message:
        """Such as `Run S1 changed`."""
        return words.title(self.subject, self.verb)

    @property
    def sentence(self) -> Message:
        details = [self.summary] if self.summary else [detail.sentence for detail in self.details]
        return words.IN_FULL(title=self.title, details=details) if details else self.title

    def __str__(self) -> str:
        return str(self.sentence)


def describe(schema: Schema, element: Any, but: Collection[str] = ()) -> dict[str, str]:
    """From each field's label to its value in words. The caller words the derived keys, and those in `but`."""
    description: dict[str, str] = {}
    for field in (field for field in schema if not field.derived and field.key not in but):
        value = getattr(element, field.attribute)
        if isinstance(field.kind, kinds.Object):
            description |= describe(field.kind.schema, value or field.kind.schema.model())
        else:
            description[field.label] = field.in_words(value)
    return description


def unlike(
    before: Mapping[str, str], after: Mapping[str, str], placed: Callable[..., str] | None = None
) -> Iterator[Detail]:
    """Compare two descriptions. `placed` adds to the label, its `field`, where in the element that is."""
    for field, value in before.items():
        if field in after and after[field] != value:
            yield Detail(placed(field=field) if placed else field, value, after[field])
