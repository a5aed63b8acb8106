"""Where the objects of a scenario file name other elements."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from solver.schema import kinds
from solver.schema.field import Field, Schema


def references_in(element: Any, schema: Schema, to: str) -> Iterator[tuple[dict[str, Any], str]]:
    """The objects and keys, at any depth, that name an element of the list `to`. The element may be faulty."""
    for field in _leading_to(schema, to) if isinstance(element, dict) else ():
        if (value := element.get(field.key)) is None:
            continue
        if (inner := field.inner) is None:
            yield element, field.key
        else:
            for one in value if isinstance(value, list) else [value]:
                yield from references_in(one, inner, to)


@cache
def _leading_to(schema: Schema, to: str) -> list[Field]:
    return [one for one in schema if one.kind == kinds.Reference(to) or (one.inner and _leading_to(one.inner, to))]
