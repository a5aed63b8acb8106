"""The passengers' demand: its flows, how they weigh their journeys, and the stations' weights for an estimate."""

from base64 import b64decode
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from solver.analysis.passengers.common_demand import with_demand
from solver.analysis.passengers.service import Service
from solver.editing.editor import Editor, refuse
from solver.editing.keys import fill, plain_keys, put
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.typed import Flag, Id, Number, Slot, Text, Weekdays
from solver.formats.documents import Document
from solver.formats.scenario.demand import flow_document, flow_key, flows_in
from solver.formats.spreadsheets.demand.reader import read_demand_table
from solver.formats.spreadsheets.demand.weights import read_weights
from solver.model import limits
from solver.model.days import WEEK, Day
from solver.model.demand import USUAL_DAY, Flow
from solver.model.errors import BadInputError
from solver.model.passengers import passenger_stations
from solver.model.runs import Range
from solver.schema.demand import DEMAND
from solver.text import demand as words
from solver.text.faults import reason_of
from solver.text.message import phrase

_STATIONS_NAMED = 6
_UNNAMED_FILE = phrase("the file")


@operation
def import_demand(
    editor: Editor,
    *,
    text: Id | None = None,
    file: Id | None = None,
    file_name: Text = _UNNAMED_FILE,
    between: Slot | None = None,
    days: Weekdays = WEEK.every_day,
    both_ways: Flag = False,
    skip_unknown: Flag = False,
    keep_others: Flag = False,
) -> None:
    """Take matrices or a list, as pasted `text` or as a CSV or xlsx `file` in Base64.

    They replace the demand; with `keep_others`, only the flows of the same pair, time band and days.
    """
    scenario = editor.scenario
    content, source = _content(text, file, file_name)
    between = _band(between) if between else Service().add(scenario, _day(editor, None)).usual_hours
    try:
        reading = read_demand_table(
            content, source, _names(editor), between=between, days=days, skip_unknown=skip_unknown
        )
    except BadInputError as error:
        refuse("text" if file is None else "file", reason_of(error))
    flows, notes = reading.flows, reading.notes
    if both_ways:
        given = {(flow.origin, flow.destination, flow.between, flow.days) for flow in flows}
        back = (replace(flow, origin=flow.destination, destination=flow.origin) for flow in flows)
        flows += [flow for flow in list(back) if (flow.origin, flow.destination, flow.between, flow.days) not in given]
        notes = [note for note in notes if not words.ONE_WAY_ONLY.made(note)]
    _put_flows(editor, flows, flows_in(editor.document) if keep_others else [])
    if not keep_others:
        put(editor.document["demand"], "estimated", None)
    editor.notes += notes
    ends = {node for flow in flows for node in (flow.origin, flow.destination)}
    if scenario.runs and (unserved := sorted(ends - passenger_stations(scenario))):
        named = [scenario.nodes[node].name for node in unserved[:_STATIONS_NAMED]]
        editor.hints.append(words.NO_TRAIN_STOPS(stations=named))


@operation
def set_flow(
    editor: Editor,
    *,
    origin: Id,
    destination: Id,
    between: Slot,
    days: Weekdays = WEEK.every_day,
    passengers: Number = 0,
) -> None:
    """Set the passengers of one pair, time band and days. None removes the flow."""
    ends = station_called(editor, origin, "origin"), station_called(editor, destination, "destination")
    if not 0 <= passengers <= limits.NUMBER:
        refuse("passengers", phrase("must be from 0 to {limit:number}", limit=limits.NUMBER))
    if passengers and ends[0] == ends[1]:
        refuse("destination", phrase("choose another station than the first"))
    _put_flows(editor, [Flow(*ends, passengers, _band(between), days)], flows_in(editor.document))


@operation
def scale_demand(editor: Editor, *, percent: Number, station: Id | None = None) -> None:
    """Let all flows grow by so many per cent, or those from and to one station."""
    if not -100 < percent <= 10_000:
        refuse("percent", phrase("must be above −100 and at most 10,000"))
    if not (flows := flows_in(editor.document)):
        refuse("percent", phrase("the scenario has no flows"))
    node = station and station_called(editor, station, "station")
    scaled = [
        flow | {"passengers": round(flow["passengers"] * (1 + percent / 100), 4)}
        if node in (None, flow["from"], flow["to"])
        else flow
        for flow in flows
    ]
    _set_demand(editor, _demand(editor) | {"flows": scaled})


@operation
def change_demand(editor: Editor, **values: Any) -> None:
    """Set its `wait`, `change`, `limit` or `estimated`."""
    fill(demand := _demand(editor), values, plain_keys(DEMAND))
    _set_demand(editor, demand)


@operation
def remove_flows(editor: Editor) -> None:
    """The demand is then estimated from the stations' weights."""
    _set_demand(editor, {key: value for key, value in _demand(editor).items() if key != "estimated"} | {"flows": []})


@operation
def keep_estimate(editor: Editor, *, day: Id | None = None) -> None:
    """Write the estimate for that day's trains down as flows, which then no longer follow the offer or the weights."""
    estimate = with_demand(replace(editor.scenario, demand=None), _day(editor, day)).demand
    if not (estimate and estimate.flows):
        refuse("day", phrase("no train takes passengers on that day"))
    _set_demand(editor, _demand(editor) | {"flows": list(map(flow_document, estimate.flows)), "estimated": True})


@operation
def set_station_weight(editor: Editor, *, station: Id, weight: Number | None = None) -> None:
    """How many board there on a day. Without a weight, that follows from the trains that stop."""
    put(editor.change("nodes", station_called(editor, station, "station")), "weight", weight)


@operation
def paste_station_weights(editor: Editor, *, text: Id) -> None:
    """Rows of a station and its weight."""
    try:
        weights = read_weights(text.encode(errors="replace"), phrase("the pasted cells"), _names(editor))
    except BadInputError as error:
        refuse("text", reason_of(error))
    for node, weight in weights.items():
        editor.change("nodes", node)["weight"] = int(weight) if weight.is_integer() else weight


def _content(text: str | None, file: str | None, file_name: str) -> tuple[bytes, str]:
    if file is None:
        if text is None:
            refuse("text", phrase("paste cells, or choose a file"))
        return text.encode(errors="replace"), phrase("the pasted cells")
    try:
        return b64decode(file, validate=True), file_name[:100]
    except ValueError:
        refuse("file", phrase("must be in Base64"))


def _names(editor: Editor) -> dict[str, str]:
    return {node.id: node.name for node in editor.scenario.nodes.values()}


def _day(editor: Editor, text: str | None) -> Day:
    return editor.scenario.choose_day(text or USUAL_DAY)


def _band(between: Range) -> Range:
    if between.low == between.high:
        refuse("between", phrase("write a time band, such as 06:00–09:00"))
    return between


def _demand(editor: Editor) -> Document:
    """A copy, to change and set."""
    return {"flows": [], **(editor.document.get("demand") or {})}


def _set_demand(editor: Editor, demand: Document) -> None:
    put(editor.document, "demand", None if demand == {"flows": []} else demand)


def _put_flows(editor: Editor, flows: Iterable[Flow], others: Iterable[Document]) -> None:
    """Each takes the place of the others with its pair, time band and days."""
    waiting = {flow_key(one): one for one in map(flow_document, flows)}
    given, result = set(waiting), []
    for other in others:
        if (key := flow_key(other)) not in given:
            result.append(other)
        elif (new := waiting.pop(key, None)) and new["passengers"]:
            result.append(other | {"passengers": new["passengers"]})
    result += [one for one in waiting.values() if one["passengers"]]
    _set_demand(editor, _demand(editor) | {"flows": result})
