"""How the reader's faults name things: by ids and keys for a file, or as the screens do for a planner."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from solver.formats.documents import Document
from solver.formats.fields import Fields
from solver.model.errors import Fault
from solver.model.links import Link
from solver.schema import ELEMENTS
from solver.schema.field import Schema
from solver.text.message import joined, phrase, template
from solver.text.places import noun_in_words

_KEYS_OF_REFERENCES = ("node", "a", "b", "run")


def _keys(schema: Schema) -> Iterator[str]:
    for field in schema:
        yield field.key
        if field.inner:
            yield from _keys(field.inner)


_KEYS_IN_WORDS = {
    key: template(f"place.key.{key}", key.replace("_", " "))()
    for key in sorted({key for schema in ELEMENTS.values() for key in _keys(schema)}.difference(_KEYS_OF_REFERENCES))
}


class FileNaming:
    noun = "node"

    def either(self, in_a_file: str, _on_screen: str, /) -> str:
        """Of two wordings of one fault."""
        return in_a_file

    def node(self, id_: str) -> str:
        return f"'{id_}'"

    def least_transfer(self, id_: str) -> str:
        return phrase("the min_transfer of '{id}'", id=id_)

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

    def either(self, _in_a_file: str, on_screen: str, /) -> str:
        return on_screen

    def node(self, id_: object) -> str:
        return self._names.get(str(id_), str(id_))

    def least_transfer(self, id_: str) -> str:
        return phrase("the least transfer time at {node}", node=self.node(id_))

    def read_node(self, fields: Fields, key: str, known: Collection[str]) -> str | None:
        if (id_ := fields.identifier(key)) is None or id_ in known:
            return id_
        fields.fault(key, phrase("the network has no station {node}", node=self.node(id_)))
        return None

    def placed(self, fault: Fault) -> Fault:
        """With its place as the screens call it. Its path stays, so that a form can still mark the field."""
        if (element := self._at(*fault.path[:2])) is None or fault.path[0] not in ELEMENTS:
            return fault
        parts = [self._element(str(fault.path[0]), element)]
        if fault.path[2:3] == ("stops",) and (stop := self._at(*fault.path[:4])):
            parts.append(phrase("stop at {node}", node=self.node(stop.get("node"))))
        elif len(fault.path) > 3 and (entries := ELEMENTS[str(fault.path[0])].entry_lists().get(str(fault.path[2]))):
            parts.append(joined(" ", [noun_in_words(entries.noun), str(int(fault.path[3]) + 1)]))
        if isinstance(key := fault.path[-1], str) and key not in _KEYS_OF_REFERENCES:
            parts.append(_KEYS_IN_WORDS.get(key) or key.replace("_", " "))
        return replace(fault, place=joined(", ", parts))

    def _element(self, kind: str, element: Document) -> str:
        if kind == "nodes":
            return phrase("station {node}", node=self.node(element.get("id")))
        if kind == "sections":
            return phrase("section {one}–{other}", one=self.node(element.get("a")), other=self.node(element.get("b")))
        if kind == "closures":
            return phrase("closure of {section}", section=element.get("section"))
        if kind == "symmetries":
            return phrase("symmetry of {one} and {other}", one=element.get("one"), other=element.get("other"))
        noun = noun_in_words(ELEMENTS[kind].noun)
        if ELEMENTS[kind].model is Link:
            ends = (element.get(side) for side in ("from", "to"))
            source, target = (end.get("run") if isinstance(end, dict) else "?" for end in ends)
            return phrase("{link} from {source} to {target}", link=noun, source=source, target=target)
        return joined(" ", [noun, str(element.get("id"))])

    def _at(self, *path: str | int) -> Document | None:
        value: Any = self._document
        try:
            for step in path:
                value = value[step]
        except (LookupError, TypeError):
            return None
        return value if len(path) > 1 and isinstance(value, dict) else None
