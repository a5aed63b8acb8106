"""Which stations belong to a study, given those on its border."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from solver.formats.perimeter.naming import fault_at, listed_stations
from solver.model.scenario import Scenario
from solver.model.track_map import TrackMap
from solver.text.message import phrase

PERIMETER_LISTS = ("border", "include", "exclude")
"""The lists of stations that choose a perimeter, as options, flags and fields call them."""

_MOST_BORDER_STATIONS = 60
_SECOND_LINE_DETOUR = 1.5
"""A second line between two border stations is inside if it is at most this much longer than the first."""


@dataclass(frozen=True)
class Perimeter:
    stations: frozenset[str]
    border: tuple[str, ...]
    exits: tuple[str, ...]
    """The first station of each line that leaves the study without passing a border station."""


def choose_perimeter(
    network: Scenario, border: Sequence[str], include: Sequence[str] = (), exclude: Sequence[str] = ()
) -> Perimeter:
    """The border stations, the lines between them, and the branches inside; then with `include`, without `exclude`.

    Stations go by name or id. A fault's place is the name of the argument.
    """
    ends = tuple(listed_stations(network, border, "border"))
    added, removed = listed_stations(network, include, "include"), listed_stations(network, exclude, "exclude")
    if len(ends) < 2:
        raise fault_at("border", phrase("name at least two stations at which the study ends"))
    if len(ends) > _MOST_BORDER_STATIONS:
        raise fault_at(
            "border",
            phrase(
                "name at most {most_border_stations} stations; those between them come by themselves",
                most_border_stations=_MOST_BORDER_STATIONS,
            ),
        )
    tracks = TrackMap(network)
    ways = [way for start, goal in combinations(ends, 2) if (way := tracks.way(start, goal))]
    between = {node for way in ways for node in way}
    if apart := [node for node in ends if node not in between]:
        raise fault_at(
            "border",
            phrase("no track leads from {station} to another border station", station=network.nodes[apart[0]].name),
        )
    between |= _second_lines(tracks, ways, between)
    inside, exits = _branches(tracks, between, set(ends), reach=max(map(tracks.length, ways)) / 2)
    stations = (between | inside | exits).union(added).difference(removed)
    if not any(stations.intersection(tracks.neighbours[node]) for node in stations):
        raise fault_at("exclude", phrase("this leaves no section in the study"))
    return Perimeter(frozenset(stations), ends, tuple(sorted(exits & stations)))


def _second_lines(tracks: TrackMap, ways: Iterable[Sequence[str]], between: Collection[str]) -> set[str]:
    found: set[str] = set()
    for way in ways:
        avoided = set(between) - {way[0], way[-1]}
        found.update(tracks.way(way[0], way[-1], avoid=avoided, longest=_SECOND_LINE_DETOUR * tracks.length(way)) or ())
    return found


def _branches(tracks: TrackMap, between: set[str], border: set[str], reach: float) -> tuple[set[str], set[str]]:
    """The stations of the branches that stay within reach, and the first station of each branch that leads away.

    That first station is kept so that the trains of its line still take up their tracks at the junction.
    """
    inside: set[str] = set()
    exits: set[str] = set()
    near = tracks.within(between, reach)
    for branch in _connected_parts(tracks, tracks.neighbours.keys() - between):
        joints = {(node, joint) for node in branch for joint in tracks.neighbours[node] if joint in between}
        first_stations = {node for node, joint in joints if joint not in border}
        if branch <= near and (first_stations or len({joint for _, joint in joints}) > 1):
            inside |= branch
        else:
            exits |= first_stations
    return inside, exits


def _connected_parts(tracks: TrackMap, stations: set[str]) -> Iterator[set[str]]:
    while stations:
        part = [stations.pop()]
        for node in part:
            reached = stations.intersection(tracks.neighbours[node])
            stations -= reached
            part += reached
        yield set(part)
