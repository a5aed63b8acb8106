"""An element's list of small objects, its *entries*. They are told apart by the keys that their schema names."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence

from solver.formats.documents import Document
from solver.schema import ELEMENTS
from solver.schema.field import Schema


def entry_lists(kind: str) -> dict[str, Schema]:
    """By its key, each such list that an element of this kind can have."""
    return ELEMENTS[kind].entry_lists() if kind in ELEMENTS else {}


def identity(entry: Document, schema: Schema) -> tuple[str, ...]:
    return tuple(entry.get(key) or "" for key in schema.identity)


def by_identity(entries: Iterable[Document] | None, schema: Schema) -> dict[Hashable, Document]:
    """A file may have the same one twice, so each is also counted."""
    seen: Counter[tuple[str, ...]] = Counter()
    found: dict[Hashable, Document] = {}
    for entry in entries or ():
        seen[own := identity(entry, schema)] += 1
        found[own, seen[own]] = entry
    return found


def order_among(entries: Iterable[Hashable], others: Collection[Hashable]) -> list[Hashable]:
    return [one for one in entries if one in others]


def woven(order: Sequence[Hashable], other: Sequence[Hashable]) -> list[Hashable]:
    """`order`, with each entry that only `other` has in front of the one that follows it there."""
    result = list(order)
    position = len(result)
    for one in reversed(other):
        if one in result:
            position = result.index(one)
        else:
            result.insert(position, one)
    return result
