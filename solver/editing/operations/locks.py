"""Locking whole lines, categories or operators at the minutes on show, so that a study works around them."""

from solver.editing.anchoring import runs_adrift
from solver.editing.editor import Editor, refuse
from solver.editing.locking import BEFORE_LOCK, is_locked, lock, unlock
from solver.editing.perform import operation
from solver.editing.selection import chosen_runs
from solver.editing.slots import given_slots
from solver.editing.typed import Ids, around, written_slot
from solver.model.runs import Run
from solver.text.message import phrase, template

_LEEWAY_S = 3 * 60
_LOCKED = template(
    "lock.locked",
    "{count:number} run is locked at the minutes on show.",
    "{count:number} runs are locked at the minutes on show.",
)
_UNLOCKED = template(
    "lock.unlocked",
    "{count:number} run has its earlier slots back.",
    "{count:number} runs have their earlier slots back.",
)
_STILL_PINNED = template(
    "lock.still_pinned",
    "{count:number} run stays pinned, since it was pinned by hand or for a request.",
    "{count:number} runs stay pinned, since they were pinned by hand or for a request.",
)


@operation
def lock_trains(
    editor: Editor, *, lines: Ids | None = None, categories: Ids | None = None, operators: Ids | None = None
) -> None:
    """Pin every run of these `lines`, `categories` or `operators` at the times on show, and remember its slots."""
    if not (lines or categories or operators):
        refuse("lines", phrase("choose a line, a category or an operator"))
    chosen = chosen_runs(editor.scenario, lines=lines, categories=categories, operators=operators)
    running = [run for run in chosen if run.id not in editor.shown.dropped]
    if editor.shown.dropped and not running:
        refuse("lines", phrase("these trains gave way, so they have no minutes to keep"))
    if not (runs := [run for run in running if not _is_fixed(run)]):
        refuse("lines", phrase("these trains are locked or pinned already"))
    for run in runs:
        lock(run, editor.change("runs", run.id), editor.times[run.id])
    editor.notes.append(_LOCKED(count=len(runs)))


@operation
def unlock_trains(
    editor: Editor, *, lines: Ids | None = None, categories: Ids | None = None, operators: Ids | None = None
) -> None:
    """Give the locked runs of these `lines`, `categories` or `operators`, or all, their earlier slots back."""
    chosen = chosen_runs(editor.scenario, lines=lines, categories=categories, operators=operators)
    if not (runs := [run for run in chosen if is_locked(editor.get("runs", run.id))]):
        refuse("lines", phrase("none of these trains is locked"))
    release(editor, runs)
    editor.notes.append(_UNLOCKED(count=len(runs)))
    if pinned := [run for run in chosen if editor.get("runs", run.id).get("pinned")]:
        editor.notes.append(_STILL_PINNED(count=len(pinned)))


def release(editor: Editor, runs: list[Run], memory: str = BEFORE_LOCK) -> None:
    """A run that took its times from a link which has gone since gets a slot of its own."""
    for run in runs:
        unlock(run, editor.change("runs", run.id), memory)
    for name in runs_adrift(editor, {run.id for run in runs}.__contains__):
        editor.change("runs", name)["stops"][0]["departure"] = written_slot(around(editor.times[name][0], _LEEWAY_S))


def _is_fixed(run: Run) -> bool:
    slots = given_slots(run).values()
    return run.pinned and len(slots) == run.event_count and all(slot.low == slot.high for slot in slots)
