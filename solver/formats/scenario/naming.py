"""How the reader's faults name things: by ids and keys for a file, or as the screens do for a planner."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from solver.formats.documents import Document
from solver.formats.fields import Fields
from solver.model.errors import Fault
from solver.model.scenario import Link
from solver.schema import ELEMENTS

_KEYS_OF_REFERENCES = ("node", "a", "b", "run")


class FileNaming:
    noun = "node"

    def node(self, id_: str) -> str:
        return f"'{id_}'"

    def least_transfer(self, id_: str) -> str:
        return f"the min_transfer of '{id_}'"

    def read_node(self, fields: Fields, key: str, known: Collection[str]) -> str | None:
        """The id of the node that this key refers to."""
        return fields.reference(key, known, self.noun)


class ScreenNaming(FileNaming):
    """The document is faulty, so nothing in it is taken for granted. `former` names stations that it has lost."""

    noun = "station"

    def __init__(self, document: Document, former: Mapping[str, str]) -> None:
        self._document = document
        listed = document.get("nodes")
        nodes = [node for node in listed if isinstance(node, dict)] if isinstance(listed, list) else []
        self._names = {**former, **{str(node.get("id")): str(node["name"]) for node in nodes if node.get("name")}}

    def node(self, id_: object) -> str:
        return self._names.get(str(id_), str(id_))

    def least_transfer(self, id_: str) -> str:
        return f"the least transfer time at {self.node(id_)}"

    def read_node(self, fields: Fields, key: str, known: Collection[str]) -> str | None:
        if (id_ := fields.identifier(key)) is None or id_ in known:
            return id_
        fields.fault(key, f"the network has no station {self.node(id_)}")
        return None

    def placed(self, fault: Fault) -> Fault:
        """With its place as the screens call it. Its path stays, so that a form can still mark the field."""
        if (element := self._at(*fault.path[:2])) is None or fault.path[0] not in ELEMENTS:
            return fault
        parts = [self._element(str(fault.path[0]), element)]
        if fault.path[2:3] == ("stops",) and (stop := self._at(*fault.path[:4])):
            parts.append(f"stop at {self.node(stop.get('node'))}")
        elif len(fault.path) > 3 and (entries := ELEMENTS[str(fault.path[0])].entry_lists().get(str(fault.path[2]))):
            parts.append(f"{entries.noun} {int(fault.path[3]) + 1}")
        if isinstance(key := fault.path[-1], str) and key not in _KEYS_OF_REFERENCES:
            parts.append(key.replace("_", " "))
        return replace(fault, place=", ".join(parts))

    def _element(self, kind: str, element: Document) -> str:
        if kind == "nodes":
            return f"station {self.node(element.get('id'))}"
        if kind == "sections":
            return f"section {self.node(element.get('a'))}–{self.node(element.get('b'))}"
        if kind == "closures":
            return f"closure of {element.get('section')}"
        if kind == "symmetries":
            return f"symmetry of {element.get('one')} and {element.get('other')}"
        if ELEMENTS[kind].model is Link:
            ends = (element.get(side) for side in ("from", "to"))
            source, target = (end.get("run") if isinstance(end, dict) else "?" for end in ends)
            return f"{ELEMENTS[kind].noun} from {source} to {target}"
        return f"{ELEMENTS[kind].noun} {element.get('id')}"

    def _at(self, *path: str | int) -> Document | None:
        value: Any = self._document
        try:
            for step in path:
                value = value[step]
        except (LookupError, TypeError):
            return None
        return value if len(path) > 1 and isinstance(value, dict) else None
