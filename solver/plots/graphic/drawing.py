"""The strokes of a network graphic in pixels, with their minutes. The screen and the PDF both draw from these."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from math import atan2, degrees, dist
from typing import NamedTuple

from solver.model.runs import Run, arrival_event, departure_event, stop_of_event
from solver.plots.graphic.boxes import PITCH, STUB, Port
from solver.plots.graphic.changes import Change, Changes
from solver.plots.graphic.names import Name, Names, Place
from solver.plots.graphic.strands import HOUR_S, Passage, Strand, Trip, off_beat_s
from solver.plots.schematic import Spot
from solver.text.message import phrase, said

_STROKES = {HOUR_S: 1, 30 * 60: 2, 20 * 60: 3, 15 * 60: 4}
_INTO_BOX = 9


class Stroke(NamedTuple):
    points: list[Spot]
    trains: int
    """In an hour: it has a parallel line for each."""
    rhythm: str = "regular"
    """`regular`, `two-hourly`, or `other` for any other interval and for a single train."""
    run: str = ""
    change: Change | None = None

    @property
    def path(self) -> str:
        return "M" + "L".join(f"{x:g} {y:g}" for x, y in self.points)


class Minute(NamedTuple):
    trip: Trip
    event: int
    time_s: int
    place: Place
    others: tuple[str, ...]
    """The minutes of the stroke's other trains, if one of them is off the beat."""
    was: str
    was_place: Place

    @property
    def text(self) -> str:
        return minute_of(self.time_s)

    @property
    def kind(self) -> str:
        return "arrival" if self.event % 2 else "departure"

    @property
    def node(self) -> str:
        return self.trip.run.stops[stop_of_event(self.event)].node

    @property
    def passes(self) -> bool:
        return not self.trip.run.stops[stop_of_event(self.event)].boarding


class Dot(NamedTuple):
    """In a box: `end`, `stop` or `pass`. At a station without one: `halt`, or `some` if not all trains stop."""

    kind: str
    run: str
    node: str
    x: float
    y: float


@dataclass
class DrawnLine:
    runs: dict[str, Run] = field(default_factory=dict)
    strokes: list[Stroke] = field(default_factory=list)
    minutes: list[Minute] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    dots: list[Dot] = field(default_factory=list)
    arrows: list[Place] = field(default_factory=list)
    """On a stroke without a return."""

    @property
    def run(self) -> Run:
        """The one that gives the line its name and colour."""
        return next(iter(self.runs.values()))


class Course(NamedTuple):
    """From one box to another: a stub at either end, and a straight piece between them."""

    start: Port
    end: Port

    @property
    def bends(self) -> tuple[Spot, Spot]:
        return self.start.beside(STUB), self.end.beside(STUB)

    @property
    def points(self) -> list[Spot]:
        return [self.start.spot, *self.bends, self.end.spot]

    def along(self, distance: float, above: float = 0) -> Place:
        """A spot counted from the middle of the middle piece, and the angle at which text there reads upright."""
        (x1, y1), (x2, y2) = sorted(self.bends, key=lambda spot: (spot[0], -spot[1]))
        length = dist(*self.bends) or 1
        ux, uy = (x2 - x1) / length, (y2 - y1) / length
        x, y = (x1 + x2) / 2 + ux * distance + uy * above, (y1 + y2) / 2 + uy * distance - ux * above
        return round(x, 1), round(y, 1), round(degrees(atan2(uy, ux)), 1)


def minute_of(time_s: int) -> str:
    return f"{time_s // 60 % 60:02}"


def draw_lines(
    courses: Mapping[Strand, Course], passages: Iterable[Passage], changes: Changes | None
) -> list[DrawnLine]:
    lines: dict[Hashable, DrawnLine] = defaultdict(DrawnLine)
    ports = {(one, node): port for one in courses for node, port in zip((one.a, one.b), courses[one], strict=True)}
    ends, names = dict(ports), Names()
    for strand, course in courses.items():
        line = lines[strand.line]
        line.runs |= {trip.run.id: trip.run for trip in strand.trips}
        line.strokes.append(_stroke(strand, course.points, changes.of(strand) if changes else None))
        line.minutes += _minutes(strand, course, changes)
        line.names += _name(strand, course, names)
        line.dots += _halts(strand, course)
        if strand.back is None:
            line.arrows.append((*course.start.beside(13), degrees(atan2(*course.start.side[::-1]))))
    for node, before, after, trip in passages:
        line, points = lines[after.line], _through_box(ports[before, node], ports[after, node])
        rarer = max(before, after, key=lambda strand: strand.every_s or 3 * HOUR_S)
        line.strokes.append(_stroke(rarer, points))
        (x1, y1), (x2, y2) = points[1], points[-2]
        kind = "stop" if trip.run.stops[trip.first].boarding else "pass"
        line.dots.append(Dot(kind, trip.run.id, node, (x1 + x2) / 2, (y1 + y2) / 2))
        ends.pop((before, node), None)
        ends.pop((after, node), None)
    for (strand, node), port in ends.items():
        lines[strand.line].strokes.append(_stroke(strand, [port.spot, port.inside(_INTO_BOX)]))
        lines[strand.line].dots.append(Dot("end", strand.out.run.id, node, *port.inside(_INTO_BOX)))
    return list(lines.values())


def draw_removed(courses: Mapping[Strand, Course]) -> list[DrawnLine]:
    """What only the other timetable has: strokes and names, without minutes."""
    lines: dict[Hashable, DrawnLine] = defaultdict(DrawnLine)
    names = Names()
    for strand, course in courses.items():
        line = lines[strand.line]
        line.runs[strand.out.run.id] = strand.out.run
        line.strokes.append(_stroke(strand, course.points, Change.REMOVED))
        line.names += _name(strand, course, names)
    return list(lines.values())


def _stroke(strand: Strand, points: list[Spot], change: Change | None = None) -> Stroke:
    every_s = strand.every_s or 0
    rhythm = "regular" if every_s in _STROKES else "two-hourly" if every_s == 2 * HOUR_S else "other"
    return Stroke(points, _STROKES.get(every_s, 1), rhythm, strand.out.run.id, change)


def _through_box(before: Port, after: Port) -> list[Spot]:
    """A right angle between neighbouring sides; else straight across, or back out on the same side."""
    (x1, y1), (x2, y2) = before.spot, after.spot
    if bool(before.side[0]) == bool(after.side[0]):
        # Of lines that turn back, the one with the wider turn goes deeper.
        depth = min(6 + dist(before.spot, after.spot) / 14, 26) if before.side == after.side else 8
        return [before.spot, before.inside(depth), after.inside(depth), after.spot]
    return [before.spot, (x2, y1) if before.side[0] else (x1, y2), after.spot]


def _halts(strand: Strand, course: Course) -> Iterator[Dot]:
    """In the order of the way."""
    stopping = Counter(node for trip in strand.trips for node, stops in trip.calls[1:-1] if stops)
    halts = [node for node in strand.out.way[1:-1] if stopping[node]]
    (x1, y1), (x2, y2) = course.bends
    length = dist(*course.bends) or 1
    for n, node in enumerate(halts):
        share = 0.5 + (n - (len(halts) - 1) / 2) * min(9 / length, 1 / len(halts))
        kind = "halt" if stopping[node] >= len(strand.trips) else "some"
        yield Dot(kind, strand.out.run.id, node, round(x1 + share * (x2 - x1), 1), round(y1 + share * (y2 - y1), 1))


def _minutes(strand: Strand, course: Course, changes: Changes | None) -> Iterator[Minute]:
    """The arrival stands next to the box and the departure further out, each to the right of its train."""
    for trip, start, end in ((strand.out, *course), (strand.back, course.end, course.start)):
        if trip is None:
            continue
        alike = strand.trips_like(trip)
        for event, time_s, all_s, port, out, right in (
            (departure_event(trip.first), trip.departure_s, [one.departure_s for one in alike], start, 33, 11),
            (arrival_event(trip.last), trip.arrival_s, [one.arrival_s for one in alike], end, 11, -11),
        ):
            is_uneven = any(off_beat_s(one_s, time_s, strand.every_s or HOUR_S) >= 30 for one_s in all_s)
            was_s = changes.earlier_time_s(strand.line, trip.run, event, time_s) if changes else None
            yield Minute(
                trip,
                event,
                time_s,
                place=(*port.beside(out, right), 0 if port.side[0] else -90),
                others=tuple(sorted({*map(minute_of, all_s)} - {minute_of(time_s)})) if is_uneven else (),
                was="" if was_s is None else minute_of(was_s),
                was_place=(*port.beside(out + 16, right), 0 if port.side[0] else -90),
            )


def _name(strand: Strand, course: Course, names: Names) -> Iterator[Name]:
    """With the trip's minutes, and with the interval if the stroke does not tell it."""
    trips = dict.fromkeys(round((trip.arrival_s - trip.departure_s) / 60) for trip in (strand.out, strand.back) if trip)
    name = (strand.out.run.line or strand.out.run.id)[:14]
    if strand.every_s not in (*_STROKES, 2 * HOUR_S):
        name = said(
            phrase("{line} every {interval:duration}", line=name, interval=strand.every_s)
            if strand.every_s
            else phrase("{line} once", line=name)
        )
    label = f"{name} · {'/'.join(map(str, trips))}′"
    # A slanting bundle is too tight for names between its lines: there, each stands on its own.
    (x1, y1), (x2, y2) = course.bends
    above = 12 if min(abs(x2 - x1), abs(y2 - y1)) < PITCH else 0
    length = dist(*course.bends)
    if length >= PITCH and (found := names.find_room(label, length, lambda distance: course.along(distance, above))):
        yield found
