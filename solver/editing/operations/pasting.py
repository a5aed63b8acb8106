"""Rows copied from a spreadsheet, into the tables of the network."""

from collections import Counter
from typing import Any

from solver.editing.editor import Editor, refuse
from solver.editing.keys import KEYS, fill
from solver.editing.operations.elements import add
from solver.editing.operations.network import add_section
from solver.editing.pasted_table import COLUMNS, read_table, tracks_in
from solver.editing.perform import operation
from solver.editing.stations import name_of, refuse_twin, sections_between, station_or_none, stations_called
from solver.editing.typed import Id
from solver.formats.documents import Document
from solver.formats.spreadsheets.columns import FLAG
from solver.formats.spreadsheets.weekdays import parse_days
from solver.model.errors import BadInputError
from solver.text import edits as words
from solver.text.faults import reason_of
from solver.text.message import phrase


@operation
def paste_rows(editor: Editor, *, kind: Id = "nodes", text: Id) -> None:
    """Each row adds an element, or changes the one that it names. An empty cell changes nothing.

    The rows are taken for `kind` unless their headings or cells show them to be of another.
    """
    if kind not in COLUMNS:
        refuse("kind", phrase("must be nodes, sections or closures"))
    table = read_table(text, kind, lambda name: bool(stations_called(editor, name)))
    if table.kind != kind:
        editor.hints.append(words.ROWS_READ_AS[table.kind]())
    paste = _Paste(editor, list(table.records.values()))
    for number, cells in table.records.items():
        try:
            {"nodes": paste.node, "sections": paste.section, "closures": paste.closure}[table.kind](dict(cells))
        except BadInputError as error:
            refuse(
                "text",
                phrase(
                    "row {number}, {place}: {cause}",
                    number=number,
                    place=error.faults[0].place,
                    cause=error.faults[0].cause,
                ),
            )
        except ValueError as error:
            refuse("text", phrase("row {number}: {cause}", number=number, cause=reason_of(error)))


class _Paste:
    """Remembers what the earlier rows have set, so that a later one never overwrites it."""

    def __init__(self, editor: Editor, records: list[dict[str, str]]) -> None:
        self.editor = editor
        self.given: dict[str, dict[str, Any]] = {}
        self.rows_between = Counter(self._pair(cells) for cells in records if "id" not in cells)

    def node(self, cells: dict[str, Any]) -> None:
        if not (name := cells.pop("id", None) or cells.pop("name", None)):
            raise ValueError(phrase("the station has no name"))
        if "passing" in cells:
            cells["passing"] = FLAG.read(cells["passing"])
        if cells.get("tracks") == "any":
            cells["tracks"] = None
        node = self.editor.change("nodes", self._station(name, "name"))
        self._fill("nodes", node, cells)
        if was := self.editor.scenario.nodes.get(node["id"]):
            refuse_twin(self.editor, node, was.name, "name")

    def section(self, cells: dict[str, Any]) -> None:
        name, rows = cells.pop("id", None), self.rows_between[self._pair(cells)]
        cells |= {end: self._station(cells[end], end) for end in "ab" if end in cells}
        if "tracks" in cells:
            cells["tracks"] = tracks_in(cells["tracks"])
        ends = {cells.get("a"), cells.get("b")}
        if name:
            same = [one["id"] for one in self.editor.all("sections") if one["id"] == name]
        else:
            # Rows with the same stations stand for the sections between them in turn.
            joining = sections_between(self.editor, ends)
            if len(joining) > max(rows, 1):
                raise ValueError(phrase("several sections join these stations; add a column “id”"))
            same = [id_ for id_ in joining if id_ not in self.given]
        if not same:
            if None in ends or len(ends) < 2:
                raise ValueError(phrase("a section needs two different stations"))
            add_section(self.editor, a=cells["a"], b=cells["b"], id=name)
        section = self.editor.change("sections", (same or [self.editor.all("sections")[-1]["id"]])[0])
        if ends == {section["a"], section["b"]}:
            del cells["a"], cells["b"]
        self._fill("sections", section, cells)

    def closure(self, cells: dict[str, Any]) -> None:
        if "days" in cells:
            cells["days"] = parse_days(cells["days"]).written()
        name = cells.pop("id", None)
        if not any(closure["id"] == name for closure in self.editor.all("closures")):
            add(self.editor, kind="closures", id=name)
            name = self.editor.all("closures")[-1]["id"]
        self._fill("closures", self.editor.change("closures", name), cells)

    def _fill(self, kind: str, element: Document, cells: dict[str, Any]) -> None:
        earlier = self.given.setdefault(element["id"], {})
        if key := next((key for key, value in cells.items() if earlier.get(key, value) != value), None):
            refuse(key, phrase("an earlier row gives “{element}” another value", element=f"{name_of(element):.60}"))
        earlier |= cells
        fill(element, cells, KEYS[kind])

    def _station(self, name: str, column: str) -> str:
        """One that is not there yet is made."""
        return station_or_none(self.editor, name, column) or str(self.editor.add("nodes", {"id": name})["id"])

    def _pair(self, cells: dict[str, str]) -> frozenset[str]:
        """The same for a row's stations, whether it has their names or their ids."""
        ends = [cells[end] for end in "ab" if end in cells]
        known = (next(iter(stations_called(self.editor, end)), end) for end in ends)
        return frozenset(id_.casefold() for id_ in known)
