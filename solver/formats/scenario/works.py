"""Reads possessions."""

from solver.formats.documents import Document
from solver.formats.fields import Fields
from solver.formats.scenario.network import refuse_empty_hours
from solver.formats.scenario.objects import ObjectReader, with_unique_ids
from solver.model.works import Possession
from solver.schema.works import POSSESSION
from solver.text.message import phrase


def read_possessions(document: Fields, reader: ObjectReader) -> tuple[Possession, ...]:
    return tuple(_read(*element, reader) for element in with_unique_ids(document, "possessions", "possession"))


def _read(id_: str, fields: Fields, reader: ObjectReader) -> Possession:
    attributes: Document = reader.attributes(fields, POSSESSION) | {"days": reader.days(fields)}
    refuse_empty_hours(fields, attributes["start_s"], attributes["end_s"])
    if attributes["stations"] is not None and len(attributes["stations"]) < 2:
        fields.fault("stations", phrase("name the stations at both ends"))
    return Possession(id=id_, **attributes)
