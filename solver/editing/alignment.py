"""Which stops and trains of a run are the same ones after it has been changed."""

from collections.abc import Sequence
from difflib import SequenceMatcher

from solver.formats.documents import Document
from solver.model.clock import parse_clock, to_seconds

_MOST_PAIRS = 250_000
"""Comparing two ways takes time for each pair of their stops."""


def way_of(run: Document) -> list[str]:
    return [stop["node"] for stop in run["stops"]]


def same_stops(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """For two ways, the new position of each old stop. One that is gone, or could be either of two, is left out."""
    if list(old) == list(new):
        return {position: position for position in range(len(old))}
    if len(old) * len(new) > _MOST_PAIRS:
        return {}
    forwards, backwards = _matches(old, new), _matches(old[::-1], new[::-1])
    return {i: j for i, j in forwards.items() if backwards.get(len(old) - 1 - i) == len(new) - 1 - j}


def _matches(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return {i + k: j + k for i, j, size in blocks for k in range(size)}


def interval_s(run: Document) -> int:
    return to_seconds(run.get("every") or 0)


def trains_put_in_front(before: Document, after: Document) -> int:
    """Negative where the first trains were dropped. A run that keeps its length and numbers has only been moved."""
    if not (every_s := interval_s(after)) or interval_s(before) not in (0, every_s):
        return 0
    if (before.get("repeat") or 1) == (after.get("repeat") or 1) and before.get("number") == after.get("number"):
        return 0
    for i, j in same_stops(way_of(before), way_of(after)).items():
        for event in ("arrival", "departure"):
            if (old := before["stops"][i].get(event)) and (new := after["stops"][j].get(event)):
                return round((_middle_s(old) - _middle_s(new)) / every_s)
    return 0


def _middle_s(slot: Sequence[str]) -> float:
    return sum(parse_clock(end) or 0 for end in slot) / 2
