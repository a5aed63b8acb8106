"""Another service may promise that parts of a scenario stay as they are. Scenarios know only this much of it."""

from typing import Protocol

from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario
from solver.formats.documents import Document


class PromiseGuard(Protocol):
    """Each method is called with the scenario's row locked."""

    def refuse_breach(self, scenario: Scenario, before: ParsedScenario, after: ParsedScenario) -> None:
        """Raise if the working copy may not change so."""

    def for_solving(self, scenario: Scenario, document: Document) -> Document:
        """A version's document with what has been promised since."""

    def for_restoring(self, scenario: Scenario, document: Document) -> Document:
        """A version's document as it may become the working copy."""


guards: list[PromiseGuard] = []
