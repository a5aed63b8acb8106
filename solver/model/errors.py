"""What can go wrong, split by whose fault it is."""

from collections.abc import Iterable
from dataclasses import dataclass

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing wrong with a user's input.

    `place` and `cause` are for people. `path` leads to the value in a JSON document, so that a form can mark its field.
    """

    place: str
    cause: str
    path: KeyPath = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


class BadInputError(ValueError):
    """The user's input cannot be used. Carries every fault that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))

    @classmethod
    def at(cls, place: str, cause: str) -> "BadInputError":
        return cls([Fault(place, cause)])


class SolverError(RuntimeError):
    """A fault of ours, such as a solved timetable that fails the check."""
