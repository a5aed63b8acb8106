"""Where the objects of a scenario file name other elements."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from solver.schema import kinds
from solver.schema.field import Field, Schema


def references_in(element: Any, schema: Schema, to: str) -> Iterator[tuple[Any, Any]]:
    """Each `holder, key`, at any depth, where `holder[key]` names an element of the list `to`. It may be faulty."""
    for field in _leading_to(schema, to) if isinstance(element, dict) else ():
        if (value := element.get(field.key)) is None:
            continue
        if isinstance(field.kind, kinds.References):
            yield from ((value, index) for index in range(len(value) if isinstance(value, list) else 0))
        elif (inner := field.inner) is None:
            yield element, field.key
        else:
            for one in value if isinstance(value, list) else [value]:
                yield from references_in(one, inner, to)


@cache
def _leading_to(schema: Schema, to: str) -> list[Field]:
    naming = (kinds.Reference(to), kinds.References(to))
    return [one for one in schema if one.kind in naming or (one.inner and _leading_to(one.inner, to))]
