"""The changes to a scenario document, element by element."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver.formats.documents import Document
from solver.schema import ELEMENTS

LISTS = tuple(ELEMENTS)
PROPERTY = "scenario"
ORDER = "order"
DEMAND = PROPERTY, "demand"
"""The kind and id of the edit that holds all flows."""
KINDS = (*LISTS, PROPERTY, ORDER)


@dataclass(frozen=True)
class Edit:
    """One element as the editor saw it, and as it shall be. None stands for "not there".

    `kind` is one of the document's lists, with the element's `id`; or `scenario`, with a key such as `name`;
    or `order`, with the name of a list whose ids are rearranged. To change an id, remove and add.
    """

    kind: str
    id: str
    before: Any
    after: Any
    index: int | None = None
    """Where in its list an added element goes (by default, last), or where a removed one stood."""


def undoing(edits: Sequence[Edit]) -> list[Edit]:
    return [replace(edit, before=edit.after, after=edit.before) for edit in reversed(edits)]


def differences(old: Document, new: Document) -> list[Edit]:
    """The edits that turn one valid document into another."""
    properties = [
        Edit(PROPERTY, key, old.get(key), new.get(key))
        for key in old | new
        if key not in LISTS and old.get(key) != new.get(key)
    ]
    return properties + [edit for kind in LISTS for edit in _list_differences(kind, by_id(old, kind), by_id(new, kind))]


def _list_differences(kind: str, old: dict[str, Document], new: dict[str, Document]) -> Iterator[Edit]:
    for index, name in reversed(list(enumerate(old))):
        if name not in new:
            yield Edit(kind, name, old[name], None, index)
    order_before, order_after = [name for name in old if name in new], [name for name in new if name in old]
    if order_before != order_after:
        yield Edit(ORDER, kind, order_before, order_after)
    for index, (name, element) in enumerate(new.items()):
        if name not in old:
            yield Edit(kind, name, None, element, index)
        elif old[name] != element:
            yield Edit(kind, name, old[name], element)


def renames(edits: Sequence[Edit], kind: str) -> dict[str, str]:
    """The new id of each element that these edits remove, and add again as it was."""
    added = [edit for edit in edits if edit.kind == kind and edit.before is None]
    removed = [edit for edit in edits if edit.kind == kind and edit.after is None]
    return {old.id: new.id for old in removed for new in added if new.after == old.before | {"id": new.id}}


def by_id(document: Document, kind: str) -> dict[str, Document]:
    return {element["id"]: element for element in document.get(kind) or ()}
