"""Keeps the measures in step with the network, whichever operation changes it."""

from collections.abc import Iterator, Mapping

from solver.editing.editor import Editor
from solver.formats.documents import Document
from solver.formats.scenario.measures import measures_that_fit
from solver.text.message import template

_GONE = template("measure.gone", "The measure “{name}” is removed, since its place is no longer in the network.")


def mend_measures(editor: Editor) -> None:
    if not (before := editor.all("measures")) or (fitting := measures_that_fit(editor.document)) == before:
        return
    editor.document["measures"] = fitting
    left = {measure["id"] for measure in fitting}
    editor.notes += [_GONE(name=one.get("name") or one["id"]) for one in before if one["id"] not in left]


def upgrades_at(editor: Editor, station: str) -> Iterator[Document]:
    """What the measures build at this station, to be changed in place."""
    for measure in editor.all("measures"):
        if any(upgrade["id"] == station for upgrade in measure.get("nodes") or ()):
            yield from (one for one in editor.change("measures", measure["id"])["nodes"] if one["id"] == station)


def follow_section(measure: Document, old: str, at_node: Mapping[str, str]) -> None:
    """In place. `at_node` has the sections that replace `old`, by the station that each leads to."""
    if measure.get("sections"):
        measure["sections"] = [
            upgrade | {"id": id_}
            for upgrade in measure["sections"]
            for id_ in (sorted(set(at_node.values())) if upgrade["id"] == old else [upgrade["id"]])
        ]
    for upgrade in measure.get("nodes") or ():
        if upgrade.get("flyover") == old:
            upgrade["flyover"] = at_node.get(upgrade["id"]) or list(at_node.values())[-1]
