"""Keeps the saved corridors in step with the stations, whichever operation changes those."""

from itertools import pairwise

from solver.editing.editor import Editor
from solver.model.layout import stations_left
from solver.model.ways import neighbours_in, shortest_way
from solver.text.message import template

_GONE = template("corridor.gone", "The corridor {name} is removed, since fewer than two of its stations are left.")


def mend_corridors(editor: Editor, before: frozenset[str]) -> None:
    """`before` has the stations' ids from before the operation. A station that divides a section joins in."""
    known = {node["id"] for node in editor.all("nodes")}
    if known == before or not editor.all("corridors"):
        return
    neighbours = neighbours_in((section.get("a", ""), section.get("b", "")) for section in editor.all("sections"))

    def way(a: str, b: str) -> tuple[str, ...]:
        allowed = known - before | {b}
        return shortest_way(a, b, lambda here: ((node, 1) for node in neighbours[here] & allowed)) or (a, b)

    for corridor in editor.all("corridors"):
        if left := stations_left(corridor["stations"], known):
            stations = [left[0], *(node for a, b in pairwise(left) for node in way(a, b)[1:])]
            if stations != corridor["stations"]:
                editor.change("corridors", corridor["id"])["stations"] = stations
        else:
            editor.remove("corridors", corridor["id"])
            editor.notes.append(_GONE(name=corridor["id"]))
