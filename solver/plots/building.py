"""What is to be built: marked and numbered on a schematic, and as bands in a diagram."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from math import dist
from statistics import fmean
from typing import NamedTuple

from solver.analysis.construction import Construction
from solver.model.scenario import Scenario
from solver.model.ways import neighbours_in
from solver.plots.diagram import WHOLE_DAY, Diagram
from solver.plots.figure import Json, area_trace
from solver.plots.schematic import Spot, spots_of

NAME_SIZE, BADGE_RADIUS = 8, 7
_LETTER_WIDTH = 0.56 * NAME_SIZE
_MARGIN = 24
_REACH = (18, 34, 50, 66)
_STATIONS_IN_SIGHT = 24
_WASH = "rgba(240, 110, 40, 0.16)"

_Area = tuple[float, float, float, float]


class MapTrack(NamedTuple):
    start: Spot
    end: Spot
    is_single: bool
    is_built: bool


class MapStation(NamedTuple):
    spot: Spot
    name: str
    label: Spot | None
    """The left end of its name's baseline; None where that has no room."""
    is_built: bool


class MapBadge(NamedTuple):
    number: int
    spot: Spot
    points_at: Spot


@dataclass(frozen=True)
class BuildingMap:
    """Of a large network, the part round the building sites. Tracks may reach beyond its edges."""

    width: float
    height: float
    tracks: list[MapTrack]
    stations: list[MapStation]
    badges: list[MapBadge]


def building_map(scenario: Scenario, built: Sequence[Construction], width: float, height: float) -> BuildingMap:
    sites = [_stations_of(scenario, one) for one in built]
    touched = {node for site in sites for node in site}
    spots = _framed(spots_of(scenario), touched, width, height)
    sections, nodes = {id_ for one in built for id_ in one.sections}, {id_ for one in built for id_ in one.nodes}
    tracks = [
        MapTrack(spots[one.a], spots[one.b], one.tracks == 1, one.id in sections) for one in scenario.sections.values()
    ]
    shown = [node for node, (x, y) in spots.items() if 0 <= x <= width and 0 <= y <= height]
    room = _Room(width, height, tracks)
    neighbours = neighbours_in((section.a, section.b) for section in scenario.sections.values())
    names = {node: scenario.nodes[node].name[:28] for node in shown}
    labels = {node: room.for_name(spots[node], names[node]) for node in shown if node in touched}
    badges = []
    for number, site in enumerate(sites, 1):
        if site:
            middle = site[(len(site) - 1) // 2 : len(site) // 2 + 1]
            at = fmean(spots[node][0] for node in middle), fmean(spots[node][1] for node in middle)
            badges.append(MapBadge(number, room.for_badge(at), at))
    for node in sorted(names.keys() - touched, key=lambda node: (len(neighbours.get(node, ())) == 2, node)):
        labels[node] = room.for_name(spots[node], names[node])
    stations = [MapStation(spots[node], names[node], labels[node], node in nodes) for node in shown]
    return BuildingMap(width, height, sorted(tracks, key=lambda track: track.is_built), stations, badges)


def _stations_of(scenario: Scenario, construction: Construction) -> list[str]:
    sections = [scenario.sections[id_] for id_ in construction.sections if id_ in scenario.sections]
    ends = [end for section in sections[len(sections) // 2 :][:1] for end in (section.a, section.b)]
    rest = [end for section in sections for end in (section.a, section.b)]
    # The badge points at the middle of the list, which is thus a section or a station of the site itself.
    return [*rest, *ends, *rest] or [id_ for id_ in construction.nodes if id_ in scenario.nodes][:1]


def _framed(spots: dict[str, Spot], touched: set[str], width: float, height: float) -> dict[str, Spot]:
    def distance(node: str) -> float:
        return min((dist(spots[node], spots[other]) for other in touched), default=0)

    in_sight = sorted(spots, key=distance)[: _STATIONS_IN_SIGHT + len(touched) if touched else None]
    xs, ys = zip(*(spots[node] for node in in_sight), strict=True)
    across, down = (max(values) - min(values) or 1e-9 for values in (xs, ys))
    fit_x, fit_y = (width - 7 * _MARGIN) / across, (height - _MARGIN - 10) / down
    # A schematic need not keep its proportions, so it is stretched up to twofold to use the room.
    scale_x, scale_y = min(fit_x, 2 * fit_y), min(fit_y, 2 * fit_x)
    middle_x, middle_y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    return {
        node: (round(width / 2 + (x - middle_x) * scale_x, 1), round(height / 2 + (y - middle_y) * scale_y, 1))
        for node, (x, y) in spots.items()
    }


class _Room:
    """Keeps names and badges clear of each other and of the tracks."""

    def __init__(self, width: float, height: float, tracks: Sequence[MapTrack]) -> None:
        self.width, self.height = width, height
        self.taken: list[_Area] = []
        self.badges: list[Spot] = []
        for (x, y), (end_x, end_y), *_ in tracks:
            steps = min(int(dist((x, y), (end_x, end_y)) / 3) + 1, 400)
            points = ((x + (end_x - x) * n / steps, y + (end_y - y) * n / steps) for n in range(steps + 1))
            self.taken += [(x - 2, y - 2, x + 2, y + 2) for x, y in points if 0 <= x <= width and 0 <= y <= height]

    def for_badge(self, at: Spot) -> Spot:
        ways = ((-1, 0), (0, 1), (-0.7, 0.7), (-0.7, -0.7), (0, -1), (1, 0), (0.7, 0.7), (0.7, -0.7))
        spots = [(round(at[0] + far * dx, 1), round(at[1] + far * dy, 1)) for far in _REACH for dx, dy in ways]
        r = BADGE_RADIUS
        free = ((x, y) for x, y in spots if self._claim((x - r, y - r, x + r, y + r)))
        # Where all is taken, a badge may cover a track or a name, but not another number.
        apart = (spot for spot in spots if all(dist(spot, other) >= 2 * r for other in self.badges))
        self.badges.append(next(chain(free, apart), spots[0]))
        return self.badges[-1]

    def for_name(self, at: Spot, name: str) -> Spot | None:
        length = _LETTER_WIDTH * len(name)
        beside = [(dx, dy) for dy in (3, -3, 9) for dx in (7, -7 - length)]
        spots = [(at[0] + dx, at[1] + dy) for dx, dy in (*beside, (-length / 2, -7), (-length / 2, 14))]
        free = ((x, y) for x, y in spots if self._claim((x, y - NAME_SIZE + 1, x + length, y + 1)))
        return next(((round(x, 1), round(y, 1)) for x, y in free), None)

    def _claim(self, area: _Area) -> bool:
        left, top, right, bottom = area
        if left < 0 or top < 0 or right > self.width or bottom > self.height:
            return False
        if any(left < x2 and x1 < right and top < y2 and y1 < bottom for x1, y1, x2, y2 in self.taken):
            return False
        self.taken.append(area)
        return True


def site_traces(diagram: Diagram, built: Sequence[Construction], *, swapped: bool) -> list[Json]:
    """Bands through a diagram's day where something is built."""
    sections, nodes = {id_ for one in built for id_ in one.sections}, {id_ for one in built for id_ in one.nodes}
    corridor, (start_s, end_s) = diagram.corridor, WHOLE_DAY
    legs = (leg for leg in corridor.legs if any(section.id in sections for section in leg.sections))
    spans, half = [(leg.start.position, leg.end.position) for leg in legs], corridor.length / 120
    spans += [(at - half, at + half) for node, _, at in corridor.stations if node in nodes]
    boxes = [[(a, start_s), (b, start_s), (b, end_s), (a, end_s)] for a, b in spans]
    return [area_trace(boxes, swapped=swapped, layer="built", color=_WASH) | {"name": "Built"}] if boxes else []
