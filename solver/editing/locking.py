"""A locked run is a pinned one that remembers the slots which it had.

Each stop keeps them in its `meta`, as seconds before and after the pinned time. So they stay with their stop when the
route changes, and move along when the run is moved.
"""

from collections.abc import Iterator, Sequence

from solver.editing.keys import put
from solver.editing.typed import around, written_slot
from solver.formats.documents import Document
from solver.model.clock import LAST_S
from solver.model.runs import Range, Run, stop_of_event

BEFORE_LOCK = "before_lock"
BEFORE_PIN = "before_pin"
"""A run that is pinned by hand remembers its slots too, but unlocking leaves it pinned."""


def is_locked(element: Document, memory: str = BEFORE_LOCK) -> bool:
    return any(isinstance((stop.get("meta") or {}).get(memory), dict) for stop in element["stops"])


def lock(run: Run, element: Document, times: Sequence[int]) -> None:
    """`element` is the run in the document, and is changed in place."""
    remember_slots(run, element, times, BEFORE_LOCK)
    element["pinned"] = True
    for event, key, _ in _slots(run):
        element["stops"][stop_of_event(event)][key] = written_slot(around(times[event], 0))


def remember_slots(run: Run, element: Document, times: Sequence[int], memory: str) -> None:
    """Unless it remembers earlier ones."""
    if not is_locked(element, memory):
        earlier: list[Document] = [{"pinned": run.pinned}, *({} for _ in run.stops[1:])]
        for event, key, slot in _slots(run):
            if slot:
                earlier[stop_of_event(event)][key] = [end_s - times[event] for end_s in slot]
        for stop, kept in zip(element["stops"], earlier, strict=True):
            put(stop, f"meta.{memory}", kept or None)


def unlock(run: Run, element: Document, memory: str = BEFORE_LOCK) -> None:
    """A slot that has been widened by hand since the lock stays as it is."""
    earlier = [_kept(stop, memory) for stop in element["stops"]]
    put(element, "pinned", True if run.pinned and any(kept.get("pinned") for kept in earlier) else None)
    for event, key, slot in _slots(run):
        if slot and slot.low == slot.high:
            put(
                element["stops"][stop_of_event(event)],
                key,
                _slot_around(slot.low, earlier[stop_of_event(event)].get(key)),
            )
    forget_lock(element, memory)


def forget_lock(element: Document, memory: str = BEFORE_LOCK) -> None:
    """The run stays pinned, if it is."""
    for stop in element["stops"]:
        if memory in (stop.get("meta") or {}):
            put(stop, f"meta.{memory}", None)


def copy_lock(locked: Document, element: Document) -> None:
    """To a run with the same stops."""
    put(element, "pinned", locked.get("pinned"))
    for source, stop in zip(locked["stops"], element["stops"], strict=True):
        put(stop, f"meta.{BEFORE_LOCK}", _kept(source, BEFORE_LOCK) or None)


def _slots(run: Run) -> Iterator[tuple[int, str, Range | None]]:
    for event in range(run.event_count):
        key = "arrival" if event % 2 else "departure"
        yield event, key, getattr(run.stops[stop_of_event(event)], key)


def _kept(stop: Document, memory: str) -> Document:
    kept = (stop.get("meta") or {}).get(memory)
    return kept if isinstance(kept, dict) else {}


def _slot_around(time_s: int, offsets: object) -> list[str] | None:
    match offsets:  # A file may hold anything in `meta`.
        case [int(before_s), int(after_s)] if before_s <= after_s:
            return written_slot(Range(*(min(max(time_s + by_s, 0), LAST_S) for by_s in (before_s, after_s))))
    return None
