"""Threads stay with their subject when it is renamed, or when its run gains or loses earlier trains.

They read that from the logged edits, so it holds for the editor, an uploaded file, an undo and a restore alike.
"""

from collections.abc import Iterator
from typing import Any

from django.db.models import F

from services.comments.models import SubjectKind
from services.comments.subjects import PLANNERS
from services.fields import storable
from services.inbox.actions import refresh_pages_of
from services.scenarios.edits import Edit
from services.scenarios.models import Change
from solver.formats.documents import Document
from solver.model.clock import parse_clock, to_seconds


def follow_change(instance: Change, created: bool, raw: bool = False, **_: Any) -> None:
    threads = instance.scenario.threads.all()
    if raw or not created or not (discussed := set(threads.values_list("ref", flat=True))):
        return
    edits = [Edit(**edit) for edit in instance.edits]
    # Settled before anything is written, since two subjects may swap their ids.
    moves = [
        (list(threads.filter(kind__in=kinds, ref=before["id"]).values_list("pk", flat=True)), before, after)
        for elements, kinds in (("nodes", [SubjectKind.STATION]), ("runs", [SubjectKind.RUN, SubjectKind.TRAIN]))
        for before, after in _successors([edit for edit in edits if edit.kind == elements], discussed)
    ]
    for pks, before, after in moves:
        moved = threads.filter(pk__in=pks)
        moved.update(ref=storable(after["id"]))
        moved.exclude(kind=SubjectKind.TRAIN).update(name=storable(after.get("name") or after["id"]))
        moved.filter(kind=SubjectKind.TRAIN).update(repetition=F("repetition") + _trains_put_in_front(before, after))
    if any(pks for pks, _, _ in moves):
        refresh_pages_of(member.user_id for member in PLANNERS.members(instance.scenario.team))


def _successors(edits: list[Edit], ids: set[str]) -> Iterator[tuple[Document, Document]]:
    """A rename is logged as a removal and the addition of an element that is the same in all but name."""
    added = [edit for edit in edits if edit.before is None]
    for edit in edits:
        if edit.before is None or edit.id not in ids:
            continue
        if edit.after is not None:
            yield edit.before, edit.after
            continue
        alike = [new for new in added if _without_names(new.after) == _without_names(edit.before)]
        in_its_place = [new for new in alike if new.index == edit.index]
        if len(heirs := in_its_place or alike) == 1:
            yield edit.before, heirs[0].after


def _without_names(element: Document) -> Document:
    return {key: value for key, value in element.items() if key not in ("id", "name")}


def _trains_put_in_front(before: Document, after: Document) -> int:
    """A run that keeps its length has only been shifted, and its trains are the same ones."""
    start_s, new_start_s, every = _start_s(before), _start_s(after), after.get("every")
    if start_s is None or new_start_s is None or not isinstance(every, int | float) or not to_seconds(every):
        return 0
    if before.get("repeat") == after.get("repeat") or before.get("every", every) != every:
        return 0
    trains, rest_s = divmod(start_s - new_start_s, to_seconds(every))
    return 0 if rest_s else trains


def _start_s(run: Document) -> int | None:
    slot = next((stop[key] for stop in run["stops"] for key in ("arrival", "departure") if stop.get(key)), None)
    earliest = slot[0] if isinstance(slot, list) else slot
    return parse_clock(earliest) if isinstance(earliest, str) else None
