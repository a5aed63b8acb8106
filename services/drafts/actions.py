"""Performing a named operation on a draft, or trying it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from time import monotonic
from typing import Any

from django.db import transaction

from services.drafts.clashes import refuse_overtaken
from services.drafts.draft import Draft
from services.drafts.models import Receipt
from services.drafts.receipts import digest_of, find_receipt, keep_receipt
from services.drafts.timetable import keep_corrected_times, take_back_corrected_times, times_on_show
from services.drafts.undoing import undo
from services.errors import ForbiddenError, WrongStateError
from services.scenarios.parsing import ParsedScenario, parsed, summary_of
from solver.editing import typed
from solver.editing.keys import read_all
from solver.editing.perform import OperationResult, perform
from solver.editing.summary import Summary
from solver.text.message import phrase

UNDO = "undo"
LONGEST_UNDER_LOCK_S = 2
"""On SQLite, every other writer waits for that long."""
MOST_ATTEMPTS = 3
_READ_OFF_A_DRAWING = {"times", "repetition"}
"""Any change to the run can make these arguments untrue."""


@dataclass(frozen=True)
class Performed:
    revision: int
    outcome: OperationResult
    scenario: ParsedScenario
    summary: Summary


def perform_and_save(
    open_draft: Callable[..., Draft], operation: str, arguments: Mapping[str, Any], **options: Any
) -> Performed:
    """Works it out before `open_draft(locked=True)`, so that other writers wait only while it is stored.

    If a colleague's edit lands in between, it is worked out again: a quick one under the lock, a slow one before it.
    """
    for _ in range(MOST_ATTEMPTS):
        seen, key, tried, began_at = open_draft(locked=False), options.get("key"), None, monotonic()
        if seen.editable and not (key and find_receipt(seen, key, digest_of(operation, arguments))):
            tried = _work_out(seen, operation, arguments)
        is_quick = tried is None or monotonic() - began_at < LONGEST_UNDER_LOCK_S
        with transaction.atomic():
            draft = open_draft(locked=True)
            is_same = (draft.revision, draft.document) == (seen.revision, seen.document)
            if is_same or is_quick:
                return perform_on(draft, operation, arguments, tried=tried if is_same else None, **options)
    raise WrongStateError(
        phrase("Colleagues kept editing while this was worked out, so nothing was saved. Try again when they pause.")
    )


def perform_on(
    draft: Draft,
    operation: str,
    arguments: Mapping[str, Any],
    *,
    revision: int | None = None,
    own: Collection[int] = (),
    dry_run: bool = False,
    key: str | None = None,
    tried: Performed | None = None,
) -> Performed:
    """Refused if one of its fields has changed since `revision`, other than in the caller's `own` revisions.

    If the user has saved it under this `key` before, it is not done again and gets the same answer.
    """
    digest = digest_of(operation, arguments) if key else ""
    if key and not dry_run and (receipt := find_receipt(draft, key, digest)):
        return _as_performed(draft, receipt)
    if not draft.editable:
        raise ForbiddenError(phrase("You may read this, but not change it."))
    tried = tried or _work_out(draft, operation, arguments)
    outcome, scenario, summary = tried.outcome, tried.scenario, tried.summary
    if dry_run or not outcome.edits:
        return tried
    if revision is not None and revision < draft.revision:
        unseen = [change for change in draft.changes(revision + 1, draft.revision) if change.revision not in own]
        refuse_overtaken(draft, outcome.edits, unseen, summary, by_field=_READ_OFF_A_DRAWING.isdisjoint(arguments))
    saved = draft.save(outcome.edits)
    if operation == UNDO:
        runs = {edit.id for edit in outcome.edits if edit.kind == "runs"}
        take_back_corrected_times(draft, _undone_revision(arguments), scenario, runs)
    elif outcome.times is not None:
        keep_corrected_times(draft, outcome.times)
    if key:
        keep_receipt(draft, key, digest, saved, outcome)
    return Performed(saved, outcome, scenario, summary)


def _work_out(draft: Draft, operation: str, arguments: Mapping[str, Any]) -> Performed:
    if operation == UNDO:
        outcome = undo(draft, _undone_revision(arguments))
    else:
        outcome = perform(draft.document, draft.scenario, operation, arguments, lambda: times_on_show(draft))
    if barred := sorted({edit.kind for edit in outcome.edits if edit.kind not in draft.kinds}):
        raise ForbiddenError(phrase("You may not change the {lists:or} here.", lists=barred))
    scenario = parsed(outcome.document)
    return Performed(draft.revision, outcome, scenario, summary_of(draft.scenario, scenario))


def _undone_revision(arguments: Mapping[str, Any]) -> int:
    return read_all(arguments, {"revision": typed.whole}).get("revision") or 0


def _as_performed(draft: Draft, receipt: Receipt) -> Performed:
    change = next(iter(draft.changes(receipt.revision, receipt.revision)), None)
    edits, summary = (change.edits, change.summary) if change else ([], [])
    answer = receipt.answer
    outcome = OperationResult(
        draft.document, edits, answer["selected"], tuple(answer["notes"]), line=answer.get("line")
    )
    return Performed(receipt.revision, outcome, draft.scenario, summary)
