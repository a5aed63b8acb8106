from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Verb(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    CHANGED = "changed"
    RENAMED = "renamed"


class Detail(NamedTuple):
    """One field of an element, with its two values in words."""

    field: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.field}: was {self.before}, now {self.after}"


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One element that two scenarios do not have alike."""

    kind: str
    """`scenario`, `node`, `section`, `closure`, `run`, or a kind of link."""
    id: str
    """The element's id in the later scenario; where it is removed, in the earlier one."""
    verb: Verb
    subject: str
    """Such as `Connection from S1 to S2 at Zug`."""
    summary: str = ""
    """What an added or removed element is."""
    details: tuple[Detail, ...] = ()
    runs: tuple[str, ...] = ()
    """The runs that it concerns, in either scenario."""

    def __str__(self) -> str:
        told = self.summary or "; ".join(map(str, self.details))
        return f"{self.subject} {self.verb}" + (f". {told}" if told else "")


def unlike(before: Mapping[str, str], after: Mapping[str, str], place: str = "") -> Iterator[Detail]:
    """Compare two descriptions, each from the name of a field to its value in words."""
    for field, value in before.items():
        if field in after and after[field] != value:
            yield Detail(field + place, value, after[field])
