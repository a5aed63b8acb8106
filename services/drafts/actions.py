"""Performing a named operation on a draft, or trying it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from services.drafts.draft import Draft, Logged
from services.errors import EditClashError, ForbiddenError
from services.scenarios.edits import LISTS, Edit, apply_edits, undoing
from services.scenarios.parsing import ParsedScenario, parsed
from solver.editing import typed
from solver.editing.editor import refuse
from solver.editing.edits import by_id
from solver.editing.keys import read_all
from solver.editing.perform import Outcome, perform
from solver.editing.summary import Summary, summarise

UNDO = "undo"


class OvertakenError(EditClashError):
    """Also has both sides in words. `mine` is None where the operation cannot be repeated on top of theirs."""

    def __init__(self, current: Mapping[tuple[str, str], Any], theirs: Sequence[Logged], mine: Summary | None) -> None:
        super().__init__(current)
        self.theirs = [{"revision": one.revision, "author": one.author, "summary": one.summary} for one in theirs]
        self.mine = mine


@dataclass(frozen=True)
class Performed:
    revision: int
    outcome: Outcome
    scenario: ParsedScenario
    summary: Summary


def perform_on(
    draft: Draft,
    operation: str,
    arguments: Mapping[str, Any],
    *,
    revision: int | None = None,
    own: Collection[int] = (),
    dry_run: bool = False,
) -> Performed:
    """Refused if one of its elements has changed since `revision`, other than in the caller's `own` revisions."""
    if not draft.editable:
        raise ForbiddenError("You may read this, but not change it.")
    if operation == UNDO:
        outcome = _undo(draft, arguments)
    else:
        outcome = perform(draft.document, draft.scenario, operation, arguments)
    if barred := sorted({edit.kind for edit in outcome.edits if edit.kind not in draft.kinds}):
        raise ForbiddenError(f"You may not change the {' or '.join(barred)} here.")
    scenario = parsed(outcome.document)
    summary = summarise(draft.scenario, scenario)
    if dry_run or not outcome.edits:
        return Performed(draft.revision, outcome, scenario, summary)
    if revision is not None and revision < draft.revision:
        others = [change for change in draft.changes(revision + 1, draft.revision) if change.revision not in own]
        _refuse_overtaken(draft, outcome.edits, others, summary)
    return Performed(draft.save(outcome.edits), outcome, scenario, summary)


def _undo(draft: Draft, arguments: Mapping[str, Any]) -> Outcome:
    """To redo is to undo an undo."""
    revision = read_all(arguments, {"revision": typed.whole}).get("revision") or 0
    change = next(iter(draft.changes(revision, revision)), None) if 0 < revision <= draft.revision else None
    if change is None:
        refuse("revision", "no change led to this revision")
    try:
        document, edits = apply_edits(draft.document, undoing(change.edits))
    except EditClashError as error:
        later = [one for one in draft.changes(revision + 1, draft.revision) if _elements(one.edits) & {*error.current}]
        raise OvertakenError(error.current, later, None) from error
    runs = (edit.id for edit in reversed(edits) if edit.kind == "runs" and edit.after)
    return Outcome(document, edits, next(runs, None))


def _refuse_overtaken(draft: Draft, edits: Sequence[Edit], others: Sequence[Logged], summary: Summary) -> None:
    mine = _elements(edits)
    if theirs := [change for change in others if _elements(change.edits) & mine]:
        current = {
            (kind, id_): (by_id(draft.document, kind) if kind in LISTS else draft.document).get(id_)
            for change in theirs
            for kind, id_ in sorted(_elements(change.edits) & mine)
        }
        raise OvertakenError(current, theirs, summary)


def _elements(edits: Sequence[Edit]) -> set[tuple[str, str]]:
    return {(edit.kind, edit.id) for edit in edits}
