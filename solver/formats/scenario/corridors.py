"""Reads the saved corridors."""

from collections.abc import Collection, Iterator

from solver.formats.documents import Document
from solver.formats.fields import Fields
from solver.formats.scenario.objects import ObjectReader, with_unique_ids
from solver.model.layout import stations_left
from solver.model.network import SavedCorridor
from solver.schema.corridors import CORRIDOR
from solver.text.message import phrase


def read_corridors(document: Fields, reader: ObjectReader) -> Iterator[SavedCorridor]:
    for id_, fields in with_unique_ids(document, "corridors", "corridor"):
        corridor = SavedCorridor(id=id_, **reader.attributes(fields, CORRIDOR))
        if isinstance(listed := fields.values.get("stations"), list) and len(set(map(str, listed))) < 2:
            fields.fault(
                "stations",
                reader.naming.either(
                    phrase("a corridor needs two different nodes"), phrase("a corridor needs two different stations")
                ),
            )
        yield corridor


def corridors_among(document: Document, stations: Collection[str]) -> list[Document]:
    """What is left of a valid document's corridors where only these stations are."""
    corridors = document.get("corridors") or ()
    return [one | {"stations": list(left)} for one in corridors if (left := stations_left(one["stations"], stations))]
