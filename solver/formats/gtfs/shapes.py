"""What shapes.txt tells of the track: the stations that a train passes, and the lengths of sections."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.formats.gtfs.feed import Feed
from solver.formats.inference.geometry import Points, Polyline, points_of
from solver.formats.inference.published import Entry, Hop, Station, Trip
from solver.formats.reading import ImportReport
from solver.formats.spreadsheets.csv_text import parse_number
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import phrase

_MOST_POINTS = 10_000_000
_BESIDE_KM = 0.5
"""A station's coordinates may be this far from the shape of a train that calls there."""
_THROUGH_KM = 0.06
"""A shape this near runs through the station, if no shape of the station's own trains says otherwise."""
_SAME_TRACK_KM = 0.012
"""Shapes further apart than this are two railways side by side."""
_APPROACH_KM = 0.3
"""How far two shapes must run together from a station, so that a line which only crosses there does not count."""


class Shaped(NamedTuple):
    trips: list[Trip]
    """With an entry, without times, for each station that the shape runs through."""
    km: dict[Hop, float]
    beside: dict[Hop, set[str]]
    """For each hop that has a shape, the stations near it. Its trains can pass no others."""


class _Leg(NamedTuple):
    """The piece of a shape between two calls."""

    mode: str
    shape: str
    start: str
    end: str


def follow_shapes(
    feed: Feed,
    trips: Sequence[Trip],
    shape_of: Mapping[str, str],
    stations: Mapping[str, Station],
    report: ImportReport,
) -> Shaped:
    """`shape_of` gives the shape_id for each trip's label."""
    shapes = _read_shapes(feed, {shape_of[trip.label] for trip in trips} - {""}, report)
    if not shapes:
        return Shaped(list(trips), {}, {})
    places = points_of(stations.values())
    patterns = {(trip.service.mode, shape_of[trip.label], tuple(e.node for e in trip.entries)) for trip in trips}
    pieces: dict[_Leg, Polyline] = {}
    served: dict[str, dict[str, Points]] = defaultdict(dict)
    for mode, shape, nodes in sorted(patterns):
        placed = {node: places[node] for node in nodes if node in places}
        served[mode] |= placed
        if shape in shapes and len(placed) == len(set(nodes)) > 1:
            for ends, piece in _pieces(shapes[shape], nodes, places):
                pieces.setdefault(_Leg(mode, shape, *ends), piece)
    shaped = Shaped([], {}, defaultdict(set))
    passed: dict[_Leg, list[str]] = {}
    for mode, own in served.items():
        legs = {leg: piece for leg, piece in pieces.items() if leg.mode == mode}
        passed |= _survey(legs, own, shaped)
    for trip in trips:
        entries = trip.entries[:1]
        for start, end in pairwise(trip.entries):
            leg = _Leg(trip.service.mode, shape_of[trip.label], start.node, end.node)
            entries += [*(Entry(node, None, None, boarding=False) for node in passed.get(leg, ())), end]
        if len(entries) > len(trip.entries):
            report.inferred(
                phrase("Trips whose shape runs through stations which they skip, at estimated times"), trip.label
            )
        shaped.trips.append(trip._replace(entries=entries))
    return shaped


def _read_shapes(feed: Feed, wanted: Collection[str], report: ImportReport) -> dict[str, Polyline]:
    """The trains can do without shapes, so a fault here never refuses the feed."""
    numbers: dict[str, array[float]] = defaultdict(lambda: array("d"))
    columns, count = ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon"), 0
    try:
        for id_, *texts in feed.rows("shapes", columns, needed=lambda _row: False) if wanted else ():
            if id_ in wanted:
                position, lat, lon = map(parse_number, texts)
                if position is None or lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
                    report.left_out(
                        phrase("Points of shapes that cannot be read"),
                        phrase("shapes.txt, line {line}", line=feed.line),
                    )
                elif (count := count + 1) > _MOST_POINTS:
                    raise feed.fault(
                        "shapes", phrase("there are more than the limit of {limit:number} points", limit=_MOST_POINTS)
                    )
                else:
                    numbers[id_].extend((position, lat, lon))
    except BadInputError as error:
        report.left_out(phrase("All shapes, since their file cannot be read"), reason_of(error))
        return {}
    tables = {id_: np.array(own).reshape(-1, 3) for id_, own in numbers.items() if len(own) > 3}
    return {id_: Polyline.through(rows[rows[:, 0].argsort(kind="stable"), 1:]) for id_, rows in tables.items()}


def _pieces(
    shape: Polyline, nodes: Sequence[str], places: Mapping[str, Points]
) -> Iterator[tuple[tuple[str, str], Polyline]]:
    """The shape cut at the calls. A piece that misses its stations, or is one straight line, tells nothing."""
    along, off = shape.locate_in_order(np.array([places[node] for node in nodes]))
    for index, (start, end) in enumerate(pairwise(nodes)):
        if start != end and off[index : index + 2].max() <= _BESIDE_KM:
            piece = shape.cut(along[index], along[index + 1])
            if ((piece.marks > _THROUGH_KM) & (piece.marks < piece.km - _THROUGH_KM)).any():
                yield (start, end), piece


def _survey(legs: Mapping[_Leg, Polyline], places: Mapping[str, Points], shaped: Shaped) -> dict[_Leg, list[str]]:
    """The stations that each leg runs through, in order. Adds the hops between them to `shaped`."""
    approaches: dict[str, dict[str, Points]] = defaultdict(dict)
    for leg, piece in legs.items():
        reach = min(_APPROACH_KM, piece.km)
        approaches[leg.start].setdefault(leg.end, piece.at(np.array([0, reach])))
        approaches[leg.end].setdefault(leg.start, piece.at(piece.km - np.array([0, reach])))
    nodes, points = list(places), np.array(list(places.values()))
    passed = {}
    for leg, piece in legs.items():
        beside = {nodes[index]: mark for index, mark in piece.near(points, _BESIDE_KM).items()}
        marks = {leg.start: 0.0}
        for node in sorted(beside.keys() - {leg.start, leg.end}, key=lambda node: (beside[node], node)):
            inside = _THROUGH_KM < beside[node] < piece.km - _THROUGH_KM
            if inside and _runs_through(piece, places[node], approaches[node].values()):
                marks[node] = beside[node]
        passed[leg] = list(marks)[1:]
        marks[leg.end] = piece.km
        for a, b in pairwise(marks):
            shaped.km.setdefault(frozenset((a, b)), marks[b] - marks[a])
            shaped.beside[frozenset((a, b))].update(beside)
    return passed


def _runs_through(piece: Polyline, place: Points, approaches: Collection[Points]) -> bool:
    if not approaches:
        return bool(piece.locate(place[None])[1][0] <= _THROUGH_KM)
    return any(piece.locate(approach)[1].max() <= _SAME_TRACK_KM for approach in approaches)
