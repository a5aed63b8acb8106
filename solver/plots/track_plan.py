"""The geometry of a station's track plan: platforms in the middle, and the lines fanning in from both ends."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.model.network import Approach, Node, Platform, Side
from solver.model.scenario import Scenario
from solver.model.track_plan import line_tracks, reaches

WIDTH = 900
_ROW = 34
_LINE_GAP = 46
_DOUBLE_GAP = 12
_LINE_END, _PLATFORM_END = 150, 330
"""From the drawing's edge."""


class DrawnPlatform(NamedTuple):
    platform: Platform
    y: float
    start: int
    end: int
    buffers: list[int]
    """Where it ends at a buffer stop."""


class DrawnLine(NamedTuple):
    approach: Approach
    name: str
    label: tuple[int, float]
    tracks: list[tuple[str, str]]
    """The path of each, and that of its arrow; no arrow on a single track."""
    routes: str
    """One path with every way to a platform."""


class TrackPlan(NamedTuple):
    height: int
    platforms: list[DrawnPlatform]
    lines: list[DrawnLine]
    """Those with a flyover last, to be drawn over the others."""


def track_plan_of(scenario: Scenario, node: Node) -> TrackPlan:
    """`node` has an approach for each of its sections."""
    most = max(sum(one.end is end for one in node.approaches) for end in Side)
    height = max(len(node.platforms) * _ROW, most * _LINE_GAP) + 24
    platforms = []
    for platform, y in zip(node.platforms, _spread(len(node.platforms), _ROW, height), strict=True):
        reached = {one.end for one in node.approaches if reaches(platform, one.section)}
        buffers = [_x(end, _PLATFORM_END) for end in Side if end not in reached]
        platforms.append(DrawnPlatform(platform, y, _PLATFORM_END, WIDTH - _PLATFORM_END, buffers))
    lines = [line for end in Side for line in _lines(scenario, node, end, platforms, height)]
    return TrackPlan(height, platforms, sorted(lines, key=lambda line: line.approach.flyover))


def line_name(scenario: Scenario, node: str, section_id: str) -> str:
    """The next station. Parallel sections are numbered."""
    section = scenario.sections[section_id]
    name = scenario.nodes[section.b if section.a == node else section.a].name
    parallel = [one.id for one in scenario.sections.values() if {one.a, one.b} == {section.a, section.b}]
    return f"{name} ({parallel.index(section_id) + 1})" if len(parallel) > 1 else name


def _lines(
    scenario: Scenario, node: Node, end: Side, platforms: list[DrawnPlatform], height: int
) -> Iterator[DrawnLine]:
    approaches = [one for one in node.approaches if one.end is end]
    outer, inner, far = _x(end, 4), _x(end, _LINE_END), _x(end, _PLATFORM_END)
    for approach, middle in zip(approaches, _spread(len(approaches), _LINE_GAP, height - 10), strict=True):
        own = [track for track in line_tracks(node, scenario.sections, end) if track.approach == approach]
        tracks, routes = [], []
        for track, offset in zip(own, _spread(len(own), _DOUBLE_GAP, 0), strict=True):
            y, step = middle + 10 + offset, 7 if ("arrival" in track.events) == (end is Side.LEFT) else -7
            arrow = f"M{_x(end, 80)} {y - 4}l{step} 4l{-step} 4z" if len(own) > 1 else ""
            tracks.append((f"M{outer} {y}H{inner}", arrow))
            reached = (one for one in platforms if reaches(one.platform, approach.section))
            routes += [f"M{inner} {y}L{far} {one.y}" for one in reached]
        name = line_name(scenario, node.id, approach.section)
        yield DrawnLine(approach, name, (outer, middle + 2 - 6 * (len(own) - 1)), tracks, "".join(routes))


def _spread(count: int, gap: int, height: int) -> list[float]:
    return [height / 2 + gap * (index - (count - 1) / 2) for index in range(count)]


def _x(end: Side, from_edge: int) -> int:
    return from_edge if end is Side.LEFT else WIDTH - from_edge
