"""Reads the symmetries."""

from collections.abc import Iterator

from solver.formats.documents import Document
from solver.formats.fields import Fields
from solver.formats.scenario.objects import ObjectReader, with_unique_ids
from solver.formats.scenario.runs import Runs
from solver.model.links import Symmetry
from solver.schema.symmetries import SYMMETRY
from solver.text.message import phrase


def read_symmetries(document: Fields, reader: ObjectReader, runs: Runs) -> Iterator[Symmetry]:
    for id_, fields in with_unique_ids(document, "symmetries", "symmetry"):
        symmetry = Symmetry(id=id_, **reader.attributes(fields, SYMMETRY))
        ids = symmetry.one, symmetry.other
        if all(run and run not in runs.faulty for run in ids):
            one, other = (runs.by_id[run] for run in ids)
            if one.way != other.way[::-1]:
                cause = reader.naming.either(
                    phrase("run '{other}' must pass the nodes of '{one}' in reverse", other=other.id, one=one.id),
                    phrase("run '{other}' must pass the stations of '{one}' in reverse", other=other.id, one=one.id),
                )
                fields.fault("other", cause)
            yield symmetry


def symmetries_that_fit(document: Document) -> list[Document]:
    """Of a document whose runs have been changed, those whose two runs are still there and opposite."""
    if not (symmetries := document.get("symmetries")):
        return []
    stops = {run["id"]: run["stops"] for run in document["runs"]}

    def way(run: str) -> list[str]:
        return [stop["node"] for stop in stops.get(run, ())]

    return [each for each in symmetries if each["one"] in stops and way(each["one"]) == way(each["other"])[::-1]]


def with_fitting_symmetries(document: Document) -> Document:
    fitting = symmetries_that_fit(document)
    return document if len(fitting) == len(document.get("symmetries") or ()) else document | {"symmetries": fitting}
