"""Which station of a file is which of a given network: by the user's word, by id, by name, and then by place."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from unicodedata import combining, normalize

import numpy as np

from solver.formats.inference.geometry import points_of
from solver.formats.inference.published import Station
from solver.formats.perimeter.naming import fault_at, one_station
from solver.formats.reading import ImportReport, MatchedBy, StationMatch
from solver.text.message import phrase

_SAME_PLACE_KM = 0.3
_FARTHEST_KM = 2
"""Stations further apart are different ones, whatever their names or ids: many feeds count their stops from 1."""
_STATION_WORDS = frozenset(("station", "bahnhof", "bf", "bhf", "gare", "stazione"))

Stations = Mapping[str, Station]


def match_stations(
    stations: Stations, network: Stations, corrections: Iterable[str], report: ImportReport
) -> list[StationMatch]:
    """One entry for each of the file's stations. A correction is `file's=network's`, or `file's=` for none."""
    matched: dict[str, tuple[str | None, MatchedBy]] = {
        station: (node, MatchedBy.USER) for station, node in _corrected(stations, network, corrections)
    }
    for way, pairs_of in ((MatchedBy.ID, _by_id), (MatchedBy.NAME, _by_name), (MatchedBy.PLACE, _by_place)):
        taken = {node for node, _ in matched.values()}
        ours = [station for station in stations.values() if station.id not in matched]
        pairs = pairs_of(ours, [node for node in network.values() if node.id not in taken])
        for station, node in sorted(pairs, key=lambda pair: (pair[0].km_to(pair[1]) or 0, pair[0].id, pair[1].id)):
            if station.id in matched or node.id in taken:
                continue
            if (km := station.km_to(node) or 0) > _FARTHEST_KM:
                subject = phrase(
                    "{station} and {node}, {km:number} km", station=station.name, node=node.name, km=round(km)
                )
                report.left_out(phrase("Matches by id or name between stations that lie far apart"), subject)
            else:
                matched[station.id] = node.id, way
                taken.add(node.id)
    return [StationMatch(id_, station.name, *matched.get(id_, (None, None))) for id_, station in stations.items()]


def _corrected(stations: Stations, network: Stations, corrections: Iterable[str]) -> Iterator[tuple[str, str | None]]:
    ours, theirs = ({id_: station.name for id_, station in each.items()} for each in (stations, network))
    for correction in corrections:
        station, sign, node = (text.strip() for text in correction.partition("="))
        if not (station and sign):
            raise fault_at(
                "matches",
                phrase(
                    "write the file's station, =, and the network's, not “{correction}”", correction=f"{correction:.60}"
                ),
            )
        yield one_station(ours, station, "matches"), one_station(theirs, node, "matches") if node else None


def _by_id(ours: list[Station], theirs: list[Station]) -> Iterator[tuple[Station, Station]]:
    def codes(station: Station) -> set[str]:
        stated = (station.stop_id, *map(station.meta.get, ("stop_id", "code")))
        return {str(code) for code in stated if code} | ({station.id} - {station.name})

    return _sharing(ours, theirs, codes, lambda node: codes(node) | {node.id})


def _by_name(ours: list[Station], theirs: list[Station]) -> Iterator[tuple[Station, Station]]:
    return _sharing(ours, theirs, lambda one: {_plain(one.name)}, lambda node: {_plain(node.name), _plain(node.id)})


def _sharing(
    ours: list[Station],
    theirs: list[Station],
    our_keys: Callable[[Station], set[str]],
    their_keys: Callable[[Station], set[str]],
) -> Iterator[tuple[Station, Station]]:
    """The pairs with a key in common. Where several stations share it, only their places can tell which is meant."""
    groups: dict[str, tuple[list[Station], list[Station]]] = defaultdict(lambda: ([], []))
    for side, (stations, keys) in enumerate(((ours, our_keys), (theirs, their_keys))):
        for station in stations:
            for key in keys(station):
                groups[key][side].append(station)
    for stations, nodes in groups.values():
        is_plain = len(stations) == len(nodes) == 1
        yield from ((one, node) for one in stations for node in nodes if is_plain or one.km_to(node) is not None)


def _by_place(ours: list[Station], theirs: list[Station]) -> Iterator[tuple[Station, Station]]:
    places, placed = points_of(ours), points_of(theirs)
    nodes, points = [node for node in theirs if node.id in placed], np.array(list(placed.values())).reshape(-1, 3)
    for station in (station for station in ours if station.id in places):
        near = np.flatnonzero(np.linalg.norm(points - places[station.id], axis=1) <= _SAME_PLACE_KM)
        yield from ((station, nodes[index]) for index in near)


def _plain(name: str) -> str:
    """Without accents, case, punctuation, or a word for “station”."""
    letters = "".join(letter for letter in normalize("NFKD", name.casefold()) if not combining(letter))
    return "".join(word for word in re.findall(r"[^\W_]+", letters) if word not in _STATION_WORDS) or name
