"""The network graphic: stations as boxes, and each line with its minutes at both ends of every stretch."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.model.days import Day
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.model.ways import neighbours_in
from solver.plots.graphic.boxes import STUB, StationBox, lay_out
from solver.plots.graphic.changes import Changes
from solver.plots.graphic.docks import Span
from solver.plots.graphic.drawing import Course, DrawnLine, Stroke, draw_lines, draw_removed
from solver.plots.graphic.stations import boxed_stations, idle_ways
from solver.plots.graphic.strands import HOUR_S, HourlyRun, Passage, Strand, passages_of, runs_in_hour, strands_of

__all__ = ["Graphic", "busy_hours", "graphic_of", "has_few_stations"]

_FEW_STATIONS = 12
_MOST_RUNS_ON_A_TRACK = 60
"""In one hour and direction. No timetable has more, but before a solve all may stand in the middle of their slots."""


@dataclass(frozen=True)
class Graphic:
    boxes: list[StationBox]
    """The hub first, and then by falling weight."""
    lines: list[DrawnLine]
    removed: list[DrawnLine]
    tracks: list[Stroke]
    """Where no line is drawn."""
    runs: list[HourlyRun]
    courses: Mapping[Strand, Course]
    left_out: int = 0
    """Runs of the hour that found no room."""

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, top, width and height."""
        xs = [x for box in self.boxes for x in (box.x - STUB, box.x + box.width + STUB)] or [0, 1]
        ys = [y for box in self.boxes for y in (box.y - STUB, box.y + box.height + STUB)] or [0, 1]
        return min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)


def has_few_stations(scenario: Scenario) -> bool:
    """Then every station gets a box, unless the planner says otherwise."""
    return len(scenario.nodes) <= _FEW_STATIONS


def busy_hours(scenario: Scenario, times: Times, day: Day) -> set[int]:
    """Those in which a train sets out."""
    runs = (run for run in scenario.runs.values() if run.id in times)
    return {
        (times[run.id][0] + run.shift_s(n)) // HOUR_S for run in runs for n in run.repetitions if day in run.days(n)
    }


def graphic_of(
    scenario: Scenario,
    times: Times,
    day: Day,
    hour_s: int,
    *,
    every_station: bool,
    only: Collection[str] | None = None,
    earlier: Sequence[HourlyRun] | None = None,
) -> Graphic:
    """The lines that set out in that hour, or `only` these runs. What differs from the `earlier` runs is marked."""
    every_run = runs_in_hour(scenario if only is None else scenario.only(only), times, day, hour_s)
    runs, earlier = _with_room(every_run), earlier and _with_room(earlier)
    ways = {hourly.run.way for hourly in runs}
    # On a large network, track that is idle only in this hour would be clutter.
    used = ways if every_station else {run.way for run in scenario.runs.values()}
    idle = list(idle_ways(scenario, used)) if only is None else []
    known = {way for one in earlier or () if (way := tuple(node for node in one.run.way if node in scenario.nodes))}
    boxed = boxed_stations(scenario.nodes, [*ways, *idle], every_station=every_station)
    boxed |= {way[end] for way in known for end in (0, -1)}
    strands, changes, gone = strands_of(runs, boxed), None, []
    if earlier is not None:
        changes = Changes(earlier, runs, common={node for way in known for node in way})
        gone = list(filter(changes.is_gone, strands_of(earlier, boxed)))
    passages = passages_of(strands)
    tracks = [Span(a, b) for way in idle for a, b in pairwise(node for node in way if node in boxed) if a != b]
    spans = [*_spans([*strands, *gone], passages), *tracks]
    boxes, ports = lay_out(scenario, boxed, spans, _weights(strands))
    courses = [Course(ports[index, span.a], ports[index, span.b]) for index, span in enumerate(spans)]
    present = dict(zip(strands, courses, strict=False))
    return Graphic(
        boxes=list(boxes.values()),
        lines=draw_lines(present, passages, changes),
        removed=draw_removed(dict(zip(gone, courses[len(strands) :], strict=False))),
        tracks=[Stroke(course.points, 1) for course in courses[len(strands) + len(gone) :]],
        runs=runs,
        courses=present,
        left_out=len(every_run) - len(runs),
    )


def _with_room(runs: Sequence[HourlyRun]) -> list[HourlyRun]:
    taken: Counter[tuple[str, str]] = Counter()
    drawn = []
    for hourly in runs:
        tracks = [(stop.section, stop.node) for stop in hourly.run.stops[1:]]
        if all(taken[track] < _MOST_RUNS_ON_A_TRACK for track in tracks):
            taken.update(tracks)
            drawn.append(hourly)
    return drawn


def _spans(strands: Iterable[Strand], passages: Iterable[Passage]) -> list[Span]:
    onward: dict[Strand, list[tuple[str, str]]] = defaultdict(list)
    for node, before, after, _ in passages:
        for strand, other in ((before, after), (after, before)):
            onward[strand].append((node, other.a if other.b == node else other.b))
    return [Span(strand.a, strand.b, strand.line, tuple(onward[strand])) for strand in strands]


def _weights(strands: Sequence[Strand]) -> dict[str, float]:
    """The trains that stop at a station in an hour, times the ways that lead there."""
    neighbours = neighbours_in((strand.a, strand.b) for strand in strands)
    calls: dict[str, float] = defaultdict(float)
    for trip in (trip for strand in strands for trip in strand.trips):
        for node, stops in (trip.calls[0], trip.calls[-1]):
            calls[node] += stops * HOUR_S / max(trip.run.every_s, HOUR_S)
    return {node: trains * max(len(neighbours[node]), 2) for node, trains in calls.items()}
