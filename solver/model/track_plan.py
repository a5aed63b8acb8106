"""What follows from a station's track plan: the routes that cross, and the tracks that a through train may take.

The plan shows the platforms from top to bottom, and the lines from top to bottom at a left and a right end. A route
leads straight from a line's track to a platform, so two routes cross where their order differs at their two ends.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from solver.model.network import Approach, Exclusion, Margins, Node, Platform, Section, Side, StationMove


class LineTrack(NamedTuple):
    """One track of a line, where it meets the station."""

    approach: Approach
    events: tuple[str, ...]
    """`arrival` or `departure`; both on a single track."""


def reaches(platform: Platform, section: str) -> bool:
    return platform.sections is None or section in platform.sections


def line_tracks(node: Node, sections: Mapping[str, Section], end: Side) -> list[LineTrack]:
    """From top to bottom. Where trains keep right, those that head right are on the lower track."""
    arrives_below = (end is Side.LEFT) != node.keeps_left
    double = [("departure",), ("arrival",)] if arrives_below else [("arrival",), ("departure",)]
    return [
        LineTrack(approach, events)
        for approach in node.approaches
        if approach.end is end
        for events in (double if sections[approach.section].tracks == 2 else [("arrival", "departure")])
    ]


def crossing_routes(node: Node, sections: Mapping[str, Section]) -> Iterator[Exclusion]:
    """Routes that only share a line's track or a platform are left out: headway and clearance keep those apart."""
    margin = Margins(node.route_margin_s, node.route_margin_s)
    for end in Side:
        for upper, lower in combinations(line_tracks(node, sections, end), 2):
            if upper.approach != lower.approach and (upper.approach.flyover or lower.approach.flyover):
                continue
            for own, crossed in _crossing_platforms(node.platforms, upper.approach, lower.approach):
                for event in upper.events:
                    for other_event in lower.events:
                        one, other = _move(upper, event, own), _move(lower, other_event, crossed)
                        yield Exclusion(one=one, other=other, margin=margin)


def platforms_towards(node: Node, comes_by: str | None, goes_by: str | None) -> list[str] | None:
    """Those for a train that runs from one end to the other; None for any. One that starts, ends or turns takes any."""
    ends = {approach.section: approach.end for approach in node.approaches}
    start, goal = ends.get(comes_by or ""), ends.get(goes_by or "")
    if start is None or goal in (None, start):
        return None
    allowed = [platform for platform in node.platforms if platform.towards in (None, goal)]
    # Where its own direction has only through tracks, a train that stops must cross over.
    can_stop = any(platform.boarding for platform in allowed)
    return [platform.id for platform in allowed] if can_stop and len(allowed) < len(node.platforms) else None


def _crossing_platforms(
    platforms: Sequence[Platform], upper: Approach, lower: Approach
) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
    """Platforms of the upper line, each group with those of the lower line that lie above it."""

    def above(position: int) -> tuple[str, ...]:
        return tuple(one.id for one in platforms[:position] if reaches(one, lower.section))

    own = [position for position, platform in enumerate(platforms) if reaches(platform, upper.section)]
    for crossed, positions in groupby(own, key=above):
        if crossed:
            yield tuple(platforms[position].id for position in positions), crossed


def _move(track: LineTrack, event: str, platforms: tuple[str, ...]) -> StationMove:
    if event == "arrival":
        return StationMove(event=event, from_section=track.approach.section, platforms=platforms)
    return StationMove(event=event, to_section=track.approach.section, platforms=platforms)
