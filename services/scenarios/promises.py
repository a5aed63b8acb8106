"""The interface through which another service keeps promised parts of a scenario from changing."""

from dataclasses import dataclass
from typing import Protocol

from services.scenarios.models import Scenario, Version
from services.scenarios.parsing import ParsedScenario
from solver.formats.documents import Document
from solver.model.solution import Solution
from solver.model.timetable import Times


@dataclass(frozen=True, kw_only=True)
class Reservation:
    """An agreed path that a version lacks because a change to it is in work. Other runs must keep clear of it."""

    scenario: ParsedScenario
    """The version's network with only the path's runs, fixed at `times`."""
    times: Times
    successors: frozenset[str]
    """The runs of the change, which may overlap it."""


@dataclass(frozen=True, kw_only=True)
class Publication:
    """A timetable as members get it. The tuples hold titles of requests, which only planners may read."""

    document: Document
    solution: Solution
    left_out: tuple[str, ...] = ()
    """Their paths are not agreed."""
    put_in: tuple[str, ...] = ()
    """The timetable did not have them as they are agreed."""
    lacking: tuple[str, ...] = ()
    """They are agreed, but do not fit among the timetable's other trains."""


class PromiseGuard(Protocol):
    """The methods that take a scenario are called with its row locked."""

    def for_editing(self, scenario: Scenario, document: Document) -> Document:
        """The valid document as it may become the working copy. Raises if it would break a promise."""

    def for_solving(self, scenario: Scenario, version: Version, document: Document) -> Document:
        """The version's document with what has been promised since, and without what has been given up."""

    def for_restoring(self, scenario: Scenario, version: Version, document: Document) -> Document:
        """The version's document as it may become the working copy."""

    def reservations(self, version: Version) -> list[Reservation]:
        """What a solve of the version has to leave free."""

    def for_publishing(self, version: Version, solution: Solution) -> Publication | None:
        """None if members may get the timetable as it is."""


guards: list[PromiseGuard] = []
