"""A branch remembers the measures that it was built with, in its document's `meta`.

There they follow it into versions, further branches and files. Anybody can write there, so it is read with care.
"""

from collections.abc import Iterable
from contextlib import suppress

from solver.analysis.construction import Construction, Improvement
from solver.formats.documents import Document
from solver.model.limits import COST

KEY = "built"


def remembering(document: Document, built: Iterable[Construction]) -> Document:
    entries = [
        {"name": str(one.name), "cost": one.cost, "improvements": [list(map(str, each)) for each in one.improvements]}
        for one in (*built_in(document), *built)
    ]
    return document | {"meta": (document.get("meta") or {}) | {KEY: entries}}


def built_in(document: Document) -> list[Construction]:
    entries, found = (document.get("meta") or {}).get(KEY), []
    for entry in entries if isinstance(entries, list) else ():
        with suppress(KeyError, TypeError, ValueError):
            improvements = tuple(Improvement(*map(str, each)) for each in entry["improvements"])
            if 0 <= entry["cost"] <= COST:
                found.append(Construction(name=str(entry["name"]), cost=entry["cost"], improvements=improvements))
    return found
