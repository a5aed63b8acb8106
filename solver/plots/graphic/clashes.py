"""Where on a network graphic its trains clash."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from solver.check import Violation
from solver.model.timetable import TrainKey
from solver.plots.graphic.boxes import STUB
from solver.plots.graphic.drawing import Course
from solver.plots.graphic.strands import Strand, Trip
from solver.plots.schematic import Spot


def clash_signs(courses: Mapping[Strand, Course], violations: Iterable[Violation]) -> dict[Spot, Violation]:
    """A sign on the stroke of each train of the hour that takes part, with the first clash there."""
    drawn: dict[TrainKey, list[tuple[Trip, Strand]]] = defaultdict(list)
    for strand in courses:
        for trip in strand.trips:
            drawn[trip.train].append((trip, strand))
    signs: dict[Spot, Violation] = {}
    for violation in violations:
        for train in violation.trains:
            spots = (_spot(violation, trip, strand, courses[strand]) for trip, strand in drawn.get(train, ()))
            if spot := next(filter(None, spots), None):
                signs.setdefault(spot, violation)
    return signs


def _spot(violation: Violation, trip: Trip, strand: Strand, course: Course) -> Spot | None:
    if violation.node in (strand.a, strand.b):
        return (course.start if violation.node == strand.a else course.end).beside(STUB + 4)
    stops = trip.run.stops[trip.first + 1 : trip.last + 1]
    is_here = any(violation.node == stop.node or violation.section == stop.section for stop in stops)
    return course.along(0)[:2] if is_here else None
