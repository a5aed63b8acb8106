from django.db import transaction

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from solver.editing.editor import Editor
from solver.editing.operations.copies import clip_of, runs_to_copy
from solver.editing.perform import OperationResult


@transaction.atomic
def copy_runs(source: WorkingCopy, run: str, *, whole_line: bool, into: int) -> OperationResult:
    """Copy a run, or its line, into another scenario of the same user's."""
    runs = runs_to_copy(source.scenario, Editor(source.document, source.scenario).run(run), whole_line=whole_line)
    clip = clip_of(source.document, source.scenario, runs)
    return perform_on(WorkingCopy(source.user, into, locked=True), "paste_runs", {"clip": clip}).outcome
