"""Where an operation works on a document."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import cached_property
from itertools import count
from typing import NoReturn

from solver.editing.edits import LISTS
from solver.engine.provisional import provisional_timetable
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.formats.scenario.links import LINK_LISTS
from solver.formats.scenario.measures import with_fitting_measures
from solver.formats.scenario.symmetries import with_fitting_symmetries
from solver.model.errors import BadInputError, Fault
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times
from solver.schema import ELEMENTS
from solver.text.message import phrase

NOUNS = {kind: schema.noun for kind, schema in ELEMENTS.items()}
KIND_NAMES = {
    "nodes": phrase("station", context="kind of element"),
    "sections": phrase("section", context="kind of element"),
    "closures": phrase("closure", context="kind of element"),
    "runs": phrase("run", context="kind of element"),
    "connections": phrase("connection", context="kind of element"),
    "dependencies": phrase("dependency", context="kind of element"),
    "turnarounds": phrase("turnaround", context="kind of element"),
    "couplings": phrase("coupling", context="kind of element"),
    "symmetries": phrase("symmetry", context="kind of element"),
    "corridors": phrase("corridor", context="kind of element"),
    "possessions": phrase("possession", context="kind of element"),
    "measures": phrase("measure", context="kind of element"),
}
"""The nouns for a reader. A translation sets them as a label, without an article."""

TimesOnShow = Callable[[], Times]
"""Few operations need the timetable, so it is read only when one asks."""


def refuse(argument: str, cause: str) -> NoReturn:
    """The cause is shown at the field of that name."""
    raise BadInputError([Fault(argument, cause, (argument,))])


class Editor:
    """The document that was given is never touched: `change` hands out copies, and `document` collects them."""

    def __init__(self, document: Document, scenario: Scenario, shown: TimesOnShow | None = None) -> None:
        self.scenario = scenario
        """As it was before the operation, or when it was last `reread`."""
        self.before = document
        """To read: the document as it was given."""
        self.document: Document = {
            key: list(value) if key in LISTS and value else value for key, value in document.items()
        }
        self.selected: str | None = None
        """The run to show afterwards."""
        self.line: str | None = None
        """The line to show afterwards, where that is another than before."""
        self.notes: list[str] = []
        """What else the planner should know, as sentences."""
        self.hints: list[str] = []
        """Sentences that matter only while the planner still decides: a dry run adds them to its notes."""
        self.new_times: Times | None = None
        """The timetable to show afterwards, if the operation has corrected it."""
        self.merged: dict[str, str] = {}
        """For each station that the operation has made part of another, that one."""
        self._shown = shown or (lambda: provisional_timetable(scenario).times)
        self._first = scenario
        self._calendar = document.get("calendar")
        self._copies: dict[int, Document] = {}

    @cached_property
    def shown(self) -> Solution:
        """The timetable that was on show before the operation. Runs that gave way have no times in it."""
        return Solution.of(self._shown())

    @cached_property
    def times(self) -> Times:
        """Those on show, for every run. One that gave way has provisional ones."""
        return provisional_timetable(self._first, self._first, self.shown).times if self.shown.dropped else self.shown

    def show_line(self, name: str) -> None:
        self.selected, self.line = None, name

    def reread(self) -> None:
        """For an operation of several steps. What `perform` mends at its end may be invalid now, and is left out."""
        untouched = [run["id"] for run in self.all("runs") if id(run) not in self._copies]
        has_its_calendar = self.document.get("calendar") == self._calendar
        known = {id_: self.scenario.runs[id_] for id_ in untouched if has_its_calendar and id_ in self.scenario.runs}
        document = {key: value for key, value in self.document.items() if key not in ("demand", "possessions")}
        self.scenario = parse_scenario(with_fitting_measures(with_fitting_symmetries(document)), known)

    def all(self, kind: str) -> list[Document]:
        """To read. To write to one, ask `change`."""
        return list(self.document.get(kind) or ())

    def get(self, kind: str, id_: str) -> Document:
        return self.all(kind)[self._index(kind, id_)]

    def run(self, id_: str, argument: str = "run") -> Run:
        """Parsed, as it was before the operation."""
        if id_ not in self.scenario.runs:
            refuse(argument, phrase("there is no run “{id}”; it may have been renamed or removed", id=f"{id_:.60}"))
        return self.scenario.runs[id_]

    def change(self, kind: str, id_: str) -> Document:
        """The element, to be changed in place."""
        index = self._index(kind, id_)
        element: Document = self.document[kind][index]
        if id(element) not in self._copies:
            element = self.document[kind][index] = self._copy(element)
        return element

    def add(self, kind: str, element: Document, *, after: str | None = None) -> Document:
        """The added copy, which may still be changed in place."""
        elements = self.document[kind] = self.all(kind)
        element = self._copy(element)
        elements.insert(len(elements) if after is None else self._index(kind, after) + 1, element)
        return element

    def remove(self, kind: str, id_: str) -> None:
        index = self._index(kind, id_)
        del self.document[kind][index]

    def free_id(self, kind: str, wish: str | None = None) -> str:
        """`wish`, or else `wish 2`, and so on. Without a wish, `closure-1`."""
        taken = {element["id"] for element in self.all(kind)}
        if wish and wish not in taken:
            return wish
        numbered = (f"{wish} {n + 1}" if wish else f"{NOUNS[kind]}-{n}" for n in count(1))
        return next(id_ for id_ in numbered if id_ not in taken)

    def links_of(self, *runs: str) -> Iterator[tuple[str, Document]]:
        """With their kind."""
        wanted = set(runs)
        for kind in LINK_LISTS:
            for link in self.all(kind):
                if link["from"]["run"] in wanted or link["to"]["run"] in wanted:
                    yield kind, link

    def _copy(self, element: Document) -> Document:
        copy = deepcopy(element)
        self._copies[id(copy)] = copy
        return copy

    def _index(self, kind: str, id_: str) -> int:
        for index, element in enumerate(self.document.get(kind) or ()):
            if element["id"] == id_:
                return index
        refuse(
            "id",
            phrase(
                "there is no {kind} “{id}”; it may have been renamed or removed", kind=KIND_NAMES[kind], id=id_[:60]
            ),
        )
