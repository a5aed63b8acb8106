"""The demand within a perimeter."""

from collections.abc import Collection
from heapq import heappop, heappush

from solver.formats.documents import Document
from solver.formats.scenario.demand import flow_key, flows_in
from solver.model.passengers import passenger_stations
from solver.model.scenario import Scenario
from solver.model.track_map import TrackMap

_Stretch = tuple[str, ...]
"""The first and the last station of a way that are inside and served. Empty if it has none."""


def with_flows_inside(document: Document, scenario: Scenario, stations: Collection[str]) -> Document:
    """Those who cross the border still fill the trains. They keep the part of their shortest way that lies inside."""
    if all(flow[end] in stations for flow in flows_in(document) for end in ("from", "to")):
        return document
    tracks, served = TrackMap(scenario), passenger_stations(scenario).intersection(stations)
    stretches: dict[str, dict[str, _Stretch]] = {}
    kept: dict[object, Document] = {}
    for flow in flows_in(document):
        ends: _Stretch = flow["from"], flow["to"]
        if not all(end in stations for end in ends):
            if ends[0] not in stretches:
                stretches[ends[0]] = _stretches_from(ends[0], tracks, served)
            if len(set(ends := stretches[ends[0]].get(ends[1], ()))) < 2:
                continue
        moved = flow | {"from": ends[0], "to": ends[1]}
        if same := kept.get(key := flow_key(moved)):
            moved = same | {"passengers": round(same["passengers"] + moved["passengers"], 6)}
        kept[key] = moved
    return document | {"demand": document["demand"] | {"flows": list(kept.values())}}


def _stretches_from(origin: str, tracks: TrackMap, served: Collection[str]) -> dict[str, _Stretch]:
    found: dict[str, _Stretch] = {}
    queue: list[tuple[float, str, _Stretch]] = [(0, origin, ())]
    while queue:
        length, here, stretch = heappop(queue)
        if here not in found:
            found[here] = (stretch[0] if stretch else here, here) if here in served else stretch
            for node, km in tracks.neighbours[here].items():
                heappush(queue, (length + km, node, found[here]))
    return found
