"""The geometry of a time-distance diagram: what is where, for whoever draws it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.model.clock import DAY_S
from solver.model.days import Day, Days
from solver.model.links import LinkKind
from solver.model.runs import Range, Run, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import Platforms, Train
from solver.plots.corridor import Corridor, Leg
from solver.plots.pens import Pen, pen_of
from solver.text.message import value_phrase

WHOLE_DAY = Range(0, 2 * DAY_S)


class Point(NamedTuple):
    """An event of a train. Arrivals have odd `event` numbers; a train that does not wait has both at one spot."""

    position: float
    time_s: int
    event: int


@dataclass(frozen=True, kw_only=True, slots=True)
class TrainPath:
    """A train for as long as it stays on the corridor. One that leaves and comes back has several paths."""

    run: str
    repetition: int
    line: str
    label: str
    pen: Pen
    points: tuple[Point, ...]
    from_day_before: bool = False
    """The train set out on the previous service day, so its times here are 24 hours less than its own."""
    platforms: Platforms = ()
    """Of all its stops, also those off the corridor."""


class CouplingMark(NamedTuple):
    """Where trains split or join: from the arrival to the departure, or just the one whose train is drawn."""

    position: float
    times_s: tuple[int, ...]


class ClosedSpan(NamedTuple):
    closure: str
    leg: Leg
    start_s: int
    end_s: int
    tracks: int = 0
    """How many stay open."""


@dataclass(frozen=True, kw_only=True)
class Diagram:
    corridor: Corridor
    day: Day
    day_name: str = ""
    window: Range
    """Paths and closures that reach into the window are listed whole: clip them when drawing."""
    paths: tuple[TrainPath, ...]
    closures: tuple[ClosedSpan, ...]
    couplings: tuple[CouplingMark, ...] = ()


def diagram_of(
    scenario: Scenario, trains: Iterable[Train], corridor: Corridor, day: Day, window: Range | None = None
) -> Diagram:
    """What happens on the corridor on `day` (`mon` … `sun`). The window defaults to the full hours with trains."""
    reach = window or WHOLE_DAY
    hops = _hops(corridor)
    pens = {run.id: pen_of(run) for run in scenario.runs.values()}
    paths = []
    for train in trains:
        run = scenario.runs[train.run]
        for points in _stretches(train, hops):
            for shift_s in _shifts(run.days(train.repetition), day):
                if points[0].time_s + shift_s <= reach.high and points[-1].time_s + shift_s >= reach.low:
                    shifted = (point._replace(time_s=point.time_s + shift_s) for point in points) if shift_s else points
                    paths.append(_path(run, train, pens[run.id], tuple(shifted), shift_s < 0))
    closures = tuple(
        ClosedSpan(closure.id, leg, closure.start_s + shift_s, closure.end_s + shift_s, closure.tracks)
        for closure in scenario.closures
        for leg in corridor.legs
        if any(section.id == closure.section for section in leg.sections)
        for shift_s in _shifts(closure.days, day)
        if closure.start_s + shift_s < reach.high and closure.end_s + shift_s > reach.low
    )
    return Diagram(
        corridor=corridor,
        day=day,
        day_name=value_phrase(scenario.calendar.name(day)),
        window=window or _hours(paths),
        paths=tuple(paths),
        closures=closures,
        couplings=tuple(_couplings(scenario, paths, day)),
    )


def _path(run: Run, train: Train, pen: Pen, points: tuple[Point, ...], from_day_before: bool) -> TrainPath:
    line, number = run.line or run.id, run.number(train.repetition)
    label = line if number is None else f"{line} · {number}"
    return TrainPath(
        run=run.id,
        repetition=train.repetition,
        line=line,
        label=label,
        pen=pen,
        points=points,
        from_day_before=from_day_before,
        platforms=train.platforms,
    )


def _couplings(scenario: Scenario, paths: list[TrainPath], day: Day) -> Iterator[CouplingMark]:
    links = scenario.links_of(LinkKind.COUPLING)
    coupled = {end.run for link in links for end in (link.source, link.target)}
    drawn = {
        (path.run, path.repetition, point.event, -DAY_S * path.from_day_before): point
        for path in paths
        if path.run in coupled
        for point in path.points
    }
    for link in links:
        source, target = scenario.runs[link.source.run], scenario.runs[link.target.run]
        for i, j, _ in scenario.occurrences(link):
            for shift_s in _shifts(source.days(i) & target.days(j), day):
                ends = (source.id, i, link.source.event, shift_s), (target.id, j, link.target.event, shift_s)
                if points := [drawn[end] for end in ends if end in drawn]:
                    yield CouplingMark(points[0].position, tuple(point.time_s for point in points))


def _shifts(days: Days, day: Day) -> Iterator[int]:
    if day in days:
        yield 0
    if day in days.day_after():
        yield -DAY_S


def _hops(corridor: Corridor) -> dict[tuple[str, str], tuple[float, float]]:
    """Positions go by pairs of nodes, because a ring has its first node at both ends."""
    ends = [pair for leg in corridor.legs for pair in ((leg.start, leg.end), (leg.end, leg.start))]
    return {(a.node, b.node): (a.position, b.position) for a, b in ends}


def _stretches(train: Train, hops: dict[tuple[str, str], tuple[float, float]]) -> Iterator[list[Point]]:
    points: list[Point] = []
    for stop, (here, there) in enumerate(pairwise(train.calls)):
        hop = hops.get((here.node, there.node))
        if points and (hop is None or hop[0] != points[-1].position):
            yield points
            points = []
        if hop and here.departure_s is not None and there.arrival_s is not None:
            points.append(Point(hop[0], here.departure_s, departure_event(stop)))
            points.append(Point(hop[1], there.arrival_s, arrival_event(stop + 1)))
    if points:
        yield points


def _hours(paths: list[TrainPath]) -> Range:
    first_s = min((path.points[0].time_s for path in paths), default=6 * 3600)
    last_s = max((path.points[-1].time_s for path in paths), default=9 * 3600)
    start_s = max(first_s, 0) // 3600 * 3600
    return Range(start_s, max(-(-last_s // 3600) * 3600, start_s + 3600))
