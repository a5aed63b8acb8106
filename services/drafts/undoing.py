"""Taking back one logged change, and keeping what has been done since."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from services.drafts.clashes import OvertakenError
from services.drafts.draft import Draft, Logged
from services.errors import EditClashError
from services.scenarios.edits import LISTS, Edit, apply_edits, current_value, undoing
from solver.editing.alignment import interval_s, trains_put_in_front
from solver.editing.editor import Editor, refuse
from solver.editing.edits import DEMAND, differences, renames
from solver.editing.merging import OverlapError, merge, merge_demand
from solver.editing.overlaps import overlap
from solver.editing.perform import OperationResult
from solver.editing.track_plans import mend_stations
from solver.formats.documents import Document
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.links import LINK_LISTS
from solver.model.days import Calendar


def undo(draft: Draft, revision: int) -> OperationResult:
    """Refused only if one of the fields that it set has been changed again. To redo is to undo an undo."""
    logged = list(draft.changes(revision, draft.revision)) if 0 < revision <= draft.revision else []
    if not logged or logged[0].revision != revision:
        refuse("revision", "no change led to this revision")
    return _with_stations_mended(draft, taken_back(draft.document, logged[0], logged[1:]))


def _with_stations_mended(draft: Draft, outcome: OperationResult) -> OperationResult:
    """What follows from a track plan cannot be merged with later changes, so it is derived again."""
    editor = Editor(outcome.document, draft.scenario)
    editor.before = draft.document
    mend_stations(editor)
    if not differences(outcome.document, editor.document):
        return outcome
    return replace(outcome, document=editor.document, edits=differences(draft.document, editor.document))


def taken_back(document: Document, change: Logged, later: Sequence[Logged]) -> OperationResult:
    """`later` holds all changes that have led from `change` to the document."""
    wanted = [_under_todays_id(edit, later) for edit in undoing(change.edits)]
    try:
        _refuse_links_to_other_trains(document, wanted, later)
        document, edits = _merged(document, wanted, _trains_in_front(one.edits for one in later))
    except EditClashError as error:
        raise OvertakenError(error.current, _to_blame(later, wanted, error, calendar_of(document)), None) from error
    runs = (edit.id for edit in reversed(edits) if edit.kind == "runs" and edit.after)
    return OperationResult(document, edits, next(runs, None))


def _under_todays_id(edit: Edit, later: Sequence[Logged]) -> Edit:
    if edit.kind not in LISTS or edit.before is None or edit.after is None:
        return edit
    id_ = edit.id
    for change in later:
        id_ = renames(change.edits, edit.kind).get(id_, id_)
    return replace(edit, id=id_, before=edit.before | {"id": id_}, after=edit.after | {"id": id_})


def _trains_in_front(changes: Iterable[Sequence[Edit]]) -> Counter[str]:
    """By today's id, how many trains these changes together have put before a run's first."""
    counts = Counter[str]()
    for edits in changes:
        for old, new in renames(edits, "runs").items():
            counts[new] = counts.pop(old, 0)
        for edit in _changed_runs(edits):
            counts[edit.id] += trains_put_in_front(edit.before, edit.after)
    return counts


def _changed_runs(edits: Iterable[Edit]) -> Iterator[Edit]:
    return (edit for edit in edits if edit.kind == "runs" and edit.before and edit.after)


def _merged(document: Document, wanted: Sequence[Edit], in_front: Counter[str]) -> tuple[Document, list[Edit]]:
    done: list[Edit] = []
    clashes: dict[tuple[str, str], Any] = {}
    calendar = calendar_of(document)
    for edit in wanted:
        current = current_value(document, edit)
        try:
            if (edit.kind, edit.id) == DEMAND:
                merged = merge_demand(edit.before, edit.after, current)
            else:
                merged = merge(edit.kind, edit.before, edit.after, current, in_front[edit.id], calendar)
        except OverlapError:
            clashes[edit.kind, edit.id] = current
            continue
        if merged != current:
            document, applied = apply_edits(document, [replace(edit, before=current, after=merged)])
            done += applied
    if clashes or (wanted and not done):
        raise EditClashError(clashes or {(edit.kind, edit.id): current_value(document, edit) for edit in wanted})
    return document, done


def _refuse_links_to_other_trains(document: Document, wanted: Sequence[Edit], later: Sequence[Logged]) -> None:
    """A link names its trains by their place in the run. One side must not set it while the other shifts them."""
    earliest = {(edit.kind, edit.id): edit for change in reversed(later) for edit in reversed(change.edits)}
    subjects = [edit for edit in earliest.values() if edit.kind == "runs" or edit.kind in LINK_LISTS]
    since = [replace(edit, after=current_value(document, edit)) for edit in subjects]
    mine = _renumbered_runs(wanted, _trains_in_front([wanted]))
    theirs = _renumbered_runs(since, _trains_in_front(change.edits for change in later))
    at_risk = [link for link in since if _newly_linked_runs(link) & mine]
    at_risk += [link for link in wanted if _newly_linked_runs(link) & theirs]
    if at_risk:
        runs = [edit for edit in since if edit.kind == "runs" and edit.id in theirs]
        raise EditClashError({(edit.kind, edit.id): current_value(document, edit) for edit in at_risk + runs})


def _renumbered_runs(edits: Sequence[Edit], in_front: Counter[str]) -> set[str]:
    respaced = (edit for edit in _changed_runs(edits) if interval_s(edit.before) not in (0, interval_s(edit.after)))
    return {edit.id for edit in respaced} | {run for run, count in in_front.items() if count}


def _newly_linked_runs(edit: Edit) -> set[str]:
    if edit.kind not in LINK_LISTS or edit.after is None:
        return set()
    return {edit.after[side]["run"] for side in ("from", "to") if edit.after[side] != (edit.before or {}).get(side)}


def _to_blame(
    later: Sequence[Logged], wanted: Sequence[Edit], error: EditClashError, calendar: Calendar
) -> list[Logged]:
    """The changes to the same fields, or where there is none, those to the same elements."""
    near = [change for change in later if any((edit.kind, edit.id) in error.current for edit in change.edits)]
    return [change for change in near if any(overlap(a, b, calendar) for a in change.edits for b in wanted)] or near
