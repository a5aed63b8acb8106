"""The passengers' demand in a scenario file."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

from solver.formats.documents import Document
from solver.formats.fields import Fields
from solver.formats.scenario.objects import ObjectReader
from solver.model import limits
from solver.model.clock import parse_clock, short_clock
from solver.model.days import WEEK, Days
from solver.model.demand import Demand, Flow
from solver.model.runs import Range
from solver.schema.demand import DEMAND, FLOW
from solver.text.message import phrase


def read_demand(document: Fields, reader: ObjectReader) -> Demand | None:
    if (fields := document.child("demand")) is None:
        return None
    fields.place = "demand"
    attributes = reader.attributes(fields, DEMAND)
    if (count := len(listed := fields.items("flows"))) > limits.FLOWS:
        fields.fault(
            "flows", phrase("has {count:number} entries; the limit is {limit:number}", count=count, limit=limits.FLOWS)
        )
        return None
    return Demand(flows=tuple(_flows(fields, listed, reader)), **attributes)


def _flows(demand: Fields, listed: list[Any], reader: ObjectReader) -> Iterator[Flow]:
    """Every edit reads all flows again. They share a few time bands, so only the first of each band is read in full."""
    nodes = reader.ids["nodes"]
    bands: dict[tuple[Any, ...], tuple[Range, Days]] = {}
    for index, values in enumerate(listed):
        band = _band_of_plain_flow(values, nodes)
        if band in bands:
            yield Flow(values["from"], values["to"], values["passengers"], *bands[band])
        elif flow := _flow(demand, index, values, reader):
            if band is not None:
                bands[band] = flow.between, flow.days
            yield flow


def _band_of_plain_flow(values: Any, nodes: Collection[str]) -> tuple[Any, ...] | None:
    """Its times and days as written, if all else in it is plainly right."""
    try:
        passengers, between, days = values["passengers"], values["between"], values.get("days")
        if (
            len(values) == (4 if days is None else 5)
            and type(passengers) in (int, float)
            and 0 <= passengers <= limits.NUMBER
            and values["from"] in nodes
            and values["to"] in nodes
            and type(between) is list
            and (days is None or type(days) is list)
        ):
            band = tuple(between), None if days is None else tuple(days)
            hash(band)
            return band
    except (KeyError, TypeError):
        pass
    return None


def _flow(demand: Fields, index: int, values: Any, reader: ObjectReader) -> Flow | None:
    faults = demand.faults.count
    fields = Fields(
        values, lambda: phrase("demand, flow {number}", number=index + 1), (*demand.path, "flows", index), demand.faults
    )
    if not isinstance(values, dict):
        fields.fault_of_whole(phrase("must be an object"))
        return None
    flow = Flow(**reader.attributes(fields, FLOW))
    if demand.faults.count == faults and flow.between.low == flow.between.high:
        fields.fault("between", phrase("must end after it begins"))
    return flow if demand.faults.count == faults else None


def flow_document(flow: Flow) -> Document:
    passengers = int(flow.passengers) if float(flow.passengers).is_integer() else flow.passengers
    document = {"from": flow.origin, "to": flow.destination, "passengers": passengers}
    days = {} if flow.days.is_every_day else {"days": flow.days.written()}
    return document | {"between": list(map(short_clock, flow.between))} | days


def flows_in(document: Document) -> list[Document]:
    return (document.get("demand") or {}).get("flows") or []


def flow_key(flow: Document) -> tuple[Any, ...]:
    """Equal for valid flows of one pair, time band and days, however those are written."""
    return flow["from"], flow["to"], *_band_key(tuple(flow["between"]), tuple(flow.get("days") or WEEK.days))


@lru_cache(maxsize=1024)
def _band_key(between: tuple[str, ...], days: tuple[str, ...]) -> tuple[Any, ...]:
    return *map(parse_clock, between), frozenset(days)


def with_flows_among(document: Document, stations: Collection[str]) -> Document:
    """A valid document without the flows from or to any other station."""
    flows = flows_in(document)
    kept = [flow for flow in flows if flow["from"] in stations and flow["to"] in stations]
    return document if len(kept) == len(flows) else document | {"demand": document["demand"] | {"flows": kept}}
