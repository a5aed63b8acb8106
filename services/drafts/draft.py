"""A draft is a document that the editor changes: a scenario's working copy, or a private request."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from django.contrib.auth.models import User
from django.utils.functional import cached_property

from services.live import Live
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import KINDS, Edit
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed
from services.scenarios.selectors import working_copy
from services.teams.rules import EDIT_PLANS, may
from solver.editing.summary import Summary
from solver.formats.documents import Document


class Logged(NamedTuple):
    revision: int
    author: str | None
    edits: list[Edit]
    summary: Summary


class Draft(ABC):
    """A whole, valid scenario document as one user sees it. Making one refuses whoever may not read it.

    To edit it, make it inside the transaction and with its row locked.
    """

    user: User
    row: Live
    document: Document
    revision: int
    kinds: Collection[str] = KINDS
    """What may be changed. A draft of runs over somebody else's network names only runs and links."""

    @cached_property
    def scenario(self) -> ParsedScenario:
        return parsed(self.document)

    @property
    @abstractmethod
    def editable(self) -> bool:
        """Whether this user may change it now."""

    @abstractmethod
    def save(self, edits: Sequence[Edit]) -> int:
        """Store and log edits whose result is valid. Returns the new revision."""

    @abstractmethod
    def changes(self, first: int, last: int) -> Iterable[Logged]:
        """Those that led to these revisions, ends included, oldest first. Clashes and undo are found in them."""


class WorkingCopy(Draft):
    row: Scenario

    def __init__(self, user: User, pk: int, *, locked: bool = False) -> None:
        self.user, self.row = user, working_copy(user=user, pk=pk, locked=locked)
        self.document, self.revision = self.row.document, self.row.revision

    @cached_property
    def editable(self) -> bool:
        return may(self.user, EDIT_PLANS, self.row.team) and not self.row.archived_at

    def save(self, edits: Sequence[Edit]) -> int:
        return edit_scenario(user=self.user, scenario=self.row, edits=edits).revision

    def changes(self, first: int, last: int) -> Iterable[Logged]:
        return logged_changes(self.row, first, last)


def logged_changes(scenario: Scenario, first: int, last: int) -> list[Logged]:
    rows = scenario.changes.filter(revision__range=(first, last)).select_related("author").order_by("revision")
    return [
        Logged(row.revision, row.author.username if row.author else None, [Edit(**e) for e in row.edits], row.summary)
        for row in rows
    ]
