"""Rows copied from a spreadsheet, into the tables of the network."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from solver.editing.editor import NOUNS, Editor, refuse
from solver.editing.keys import KEYS, fill
from solver.editing.operations.elements import add
from solver.editing.operations.network import add_section, find_station
from solver.editing.perform import operation
from solver.editing.typed import Id
from solver.formats.spreadsheets.columns import FLAG
from solver.formats.spreadsheets.csv_text import heading, restore
from solver.formats.spreadsheets.weekdays import parse_days
from solver.model.days import weekdays_in
from solver.model.errors import BadInputError

MOST_ROWS = 1000
COLUMNS = {
    "nodes": ("name", "passing", "tracks", "min_transfer", "clearance"),
    "sections": ("a", "b", "tracks", "km", "headway", "crossing"),
    "closures": ("section", "from", "to", "days"),
}
"""Their order where no row of headings gives another."""

_OTHER_HEADINGS = {
    "nodes": {
        **dict.fromkeys(("station", "node"), "name"),
        "code": "id",
        "loop": "passing",
        "transfer": "min_transfer",
        "latitude": "lat",
        "longitude": "lon",
    },
    "sections": {"from": "a", "to": "b", "track": "tracks", "length": "km"},
    "closures": {"until": "to"},
}
_TRACKS = {"single": "1", "double": "2"}


@operation
def paste_rows(editor: Editor, *, kind: Id, text: Id) -> None:
    """Each row adds an element, or changes the one that it names. An empty cell changes nothing."""
    if kind not in COLUMNS:
        refuse("kind", "must be nodes, sections or closures")
    for number, cells in _records(kind, text):
        try:
            {"nodes": _paste_node, "sections": _paste_section, "closures": _paste_closure}[kind](editor, cells)
        except BadInputError as error:
            refuse("text", f"row {number}, {error.faults[0].place}: {error.faults[0].cause}")
        except ValueError as error:
            refuse("text", f"row {number}: {error}")


def _records(kind: str, text: str) -> Iterator[tuple[int, dict[str, Any]]]:
    text = text.removeprefix("\ufeff")
    delimiter = next((sign for sign in "\t;" if sign in text), ",")
    try:
        table = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        rows = [(n, [restore(cell.strip()) for cell in row]) for n, row in enumerate(table, 1) if "".join(row).strip()]
    except csv.Error:
        refuse("text", "this is not a table; copy whole cells from the spreadsheet")
    if not 0 < len(rows) <= MOST_ROWS:
        refuse("text", f"paste from 1 to {MOST_ROWS:,} rows at a time")
    known = {heading(key): key for key in ("id", *KEYS[kind])} | _OTHER_HEADINGS[kind]
    keys: list[str | None] = list(COLUMNS[kind])
    # “A” and “B” are likelier to be stations than headings.
    if any(len(cell) > 1 and heading(cell) in known for cell in rows[0][1]):
        headings = rows.pop(0)[1]
        keys = [known.get(heading(cell)) for cell in headings]
        if unknown := [cell for cell, key in zip(headings, keys, strict=True) if cell and not key]:
            refuse("text", f"a {NOUNS[kind]} has no “{unknown[0]:.40}”; the columns are id, {', '.join(KEYS[kind])}")
    for number, row in rows:
        if any(cell for index, cell in enumerate(row) if index >= len(keys) or not keys[index]):
            refuse("text", f"row {number} has a cell without a column; begin with a row of headings")
        yield number, {key: cell for key, cell in zip(keys, row, strict=False) if key and cell}


def _paste_node(editor: Editor, cells: dict[str, Any]) -> None:
    if not (name := cells.pop("id", None) or cells.pop("name", None)):
        raise ValueError("the station has no name")
    if "passing" in cells:
        cells["passing"] = FLAG.read(cells["passing"])
    if cells.get("tracks") == "any":
        cells["tracks"] = None
    fill(editor.change("nodes", _station(editor, name)), cells, KEYS["nodes"])


def _paste_section(editor: Editor, cells: dict[str, Any]) -> None:
    name = cells.pop("id", None)
    cells |= {end: _station(editor, cells[end]) for end in "ab" if end in cells}
    if "tracks" in cells:
        cells["tracks"] = _TRACKS.get(cells["tracks"].casefold(), cells["tracks"])
    ends = {cells.get("a"), cells.get("b")}
    same = [
        one["id"] for one in editor.all("sections") if (one["id"] == name if name else {one["a"], one["b"]} == ends)
    ]
    if len(same) > 1:
        raise ValueError("several sections join these stations; add a column “id”")
    if not same:
        if None in ends or len(ends) < 2:
            raise ValueError("a section needs two different stations")
        add_section(editor, a=cells["a"], b=cells["b"])
    section = editor.change("sections", (same or [editor.all("sections")[-1]["id"]])[0])
    section["id"] = name or section["id"]
    if ends == {section["a"], section["b"]}:
        del cells["a"], cells["b"]
    fill(section, cells, KEYS["sections"])


def _paste_closure(editor: Editor, cells: dict[str, Any]) -> None:
    if "days" in cells:
        cells["days"] = weekdays_in(parse_days(cells["days"]))
    if any(closure["id"] == cells.get("id") for closure in editor.all("closures")):
        fill(editor.change("closures", cells.pop("id")), cells, KEYS["closures"])
    else:
        add(editor, kind="closures", **cells)


def _station(editor: Editor, name: str) -> str:
    """One that is not there yet is made."""
    return find_station(editor, name) or str(editor.add("nodes", {"id": name})["id"])
