"""Suggests single track where opposing trains never meet between stations, though chance would have them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver.formats.inference.tracks import InferredSection
from solver.formats.inference.traffic import least_gap
from solver.formats.reading import ImportReport
from solver.model.days import Days
from solver.text.message import phrase

_CROSSING_S = 60
_LEAST_MEETINGS = 4
"""How many meetings chance would bring about on a stretch, before their absence means anything."""
_WAIT_S = 180


def suggest_single_track(tracks: Sequence[InferredSection], typical: Days, report: ImportReport) -> None:
    """On double track too, periodic trains leave long stretches without a meeting. So it takes more: trains that wait
    for each other at a station inside the stretch.

    That is judged on the `typical` days, but no date may have a meeting.
    """
    at_node, parallel = defaultdict(list), Counter(track.ends for track in tracks)
    for track in tracks:
        at_node[track.a].append(track)
        at_node[track.b].append(track)
    gaps = {
        track: least_gap(track.traffic[track.a], track.traffic[track.b], _CROSSING_S, opposing=True)
        for track in tracks
        if track.mode == "rail"
        and parallel[track.ends] == 1
        and all(way.on(typical).enter.size for way in track.traffic.values())
    }
    for stretch in _stretches([track for track, gap_s in gaps.items() if gap_s >= 0], at_node):
        nodes = Counter(node for track in stretch for node in track.ends)
        crossing = any(_trains_cross(node, typical, *at_node[node]) for node, count in nodes.items() if count == 2)
        if crossing and sum(_chance_meetings(track, typical) for track in stretch) >= _LEAST_MEETINGS:
            for track in stretch:
                track.crossing_s = gaps[track]
                report.inferred(phrase("Single track, since opposing trains only ever meet in stations"), track.id)


def _stretches(
    clear: list[InferredSection], at_node: dict[str, list[InferredSection]]
) -> Iterator[list[InferredSection]]:
    """Tracks in a row, from junction to junction at most."""
    left = dict.fromkeys(clear)
    while left:
        stretch = [left.popitem()[0]]
        for track in stretch:
            for node in (track.a, track.b):
                for neighbour in at_node[node] if len(at_node[node]) == 2 else ():
                    if neighbour in left:
                        del left[neighbour]
                        stretch.append(neighbour)
        yield stretch


def _chance_meetings(track: InferredSection, days: Days) -> float:
    there, back = (way.on(days) for way in track.traffic.values())
    span_s = max(int(np.ptp(there.joined(back).enter)), 3600)
    trips_s = sum((way.leave - way.enter).mean() for way in (there, back))
    return float(len(there.enter) * len(back.enter) * trips_s / span_s)


def _trains_cross(node: str, days: Days, *tracks: InferredSection) -> bool:
    """Whether, on both sides, trains repeatedly leave just after an opposing one has come in, and so had to wait."""
    waits = []
    for track in tracks:
        arrivals = track.traffic[track.a if node == track.b else track.b].on(days).leave
        after_s = track.traffic[node].on(days).enter[:, None] - arrivals
        waits.append(((after_s >= 0) & (after_s <= _WAIT_S), after_s > 0))
    return all(soon.sum() >= 3 for soon, _ in waits) and any((soon & later).sum() >= 3 for soon, later in waits)
