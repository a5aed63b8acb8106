"""Refuses an edit that would overwrite a change which its author has not seen."""

from collections.abc import Mapping, Sequence
from typing import Any

from services.drafts.draft import Draft, Logged
from services.errors import EditClashError
from services.scenarios.edits import Edit, current_value
from solver.editing.overlaps import overlap
from solver.editing.summary import Summary
from solver.formats.scenario.calendar import calendar_of


class OvertakenError(EditClashError):
    """Also has both sides in words. `mine` is None where the operation cannot be repeated on top of theirs."""

    def __init__(self, current: Mapping[tuple[str, str], Any], theirs: Sequence[Logged], mine: Summary | None) -> None:
        super().__init__(current)
        self.theirs = [{"revision": one.revision, "author": one.author, "summary": one.summary} for one in theirs]
        self.mine = mine


def refuse_overtaken(
    draft: Draft, edits: Sequence[Edit], unseen: Sequence[Logged], summary: Summary, *, by_field: bool
) -> None:
    mine = {(edit.kind, edit.id): edit for edit in edits}
    clashing = [
        (change, edit)
        for change in unseen
        for edit in change.edits
        if (own := mine.get((edit.kind, edit.id))) and (not by_field or overlap(own, edit, calendar_of(draft.document)))
    ]
    if clashing:
        current = {(edit.kind, edit.id): current_value(draft.document, edit) for _, edit in clashing}
        raise OvertakenError(current, list({change.revision: change for change, _ in clashing}.values()), summary)
