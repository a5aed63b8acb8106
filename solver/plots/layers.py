"""What a diagram needs for planning by hand: an earlier timetable in grey, each run's times and slots, and clashes."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from solver.check import Violation
from solver.check.violation import as_seen
from solver.engine.provisional import ProvisionalTimetable, provisional_timetable
from solver.model.days import Day
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.plots.corridor import Corridor, runs_on, stations_around
from solver.plots.diagram import Diagram, diagram_of
from solver.plots.figure import Json, path_traces
from solver.plots.pens import Pen

_GREY = Pen("#a9aeb9", 1, dashed=True)
_GAVE_WAY = Pen("#d9a0a4", 1.3, dashed=True)
_MOST_CLASHES = 400


def earlier_traces(diagram: Diagram, earlier: ProvisionalTimetable, *, swapped: bool) -> list[Json]:
    """Only the trains that ran otherwise."""
    scenario, corridor = earlier.scenario, diagram.corridor
    trains = roll_out(scenario.only(runs_on(scenario, corridor)), earlier.times)
    now = {path.points for path in diagram.paths}
    gone = (path for path in diagram_of(scenario, trains, corridor, diagram.day).paths if path.points not in now)
    return path_traces(gone, swapped=swapped, layer="earlier", pen=_GREY)


def dropped_traces(diagram: Diagram, asked: Scenario, dropped: Collection[str], *, swapped: bool) -> list[Json]:
    """The runs that gave way, where they wanted to run."""
    scenario = asked.only(set(dropped) & set(runs_on(asked, diagram.corridor)))
    trains = roll_out(scenario, provisional_timetable(asked).times) if scenario.runs else ()
    paths = diagram_of(scenario, trains, diagram.corridor, diagram.day).paths
    return path_traces(paths, swapped=swapped, layer="dropped", pen=_GAVE_WAY)


def handles(drawn: ProvisionalTimetable, run_ids: Iterable[str]) -> list[Json]:
    """For each run, in seconds: its first train's times and propagated slots, and when each train starts."""
    return [
        {
            "id": run.id,
            "pinned": run.pinned,
            "times": drawn.times[run.id],
            "slots": drawn.slots.get(run.id),
            "trains": [(n, drawn.times[run.id][0] + run.shift_s(n)) for n in run.repetitions],
        }
        for run in map(drawn.scenario.runs.__getitem__, run_ids)
    ]


def clash_marks(violations: Sequence[Violation], corridor: Corridor, scenario: Scenario, day: Day) -> Json:
    """The day's clashes with their places on the corridor, which come first, and how many there are on other days."""
    marks, on_other_days = [], 0
    for violation in violations:
        seen = [shift_s for shift_s, days in as_seen(violation.days or scenario.calendar.every_day) if day in days]
        times = [time_s for shift_s in seen if (time_s := (violation.time_s or 0) + shift_s) >= 0 or not shift_s]
        on_other_days += not times
        place = next(_places(violation, corridor), None)
        marks += [
            {"message": violation.message, "trains": violation.trains, "minute": time_s / 60, "place": place}
            | {"via": [] if place else stations_of_clash(scenario, violation)}
            for time_s in times
        ]
    marks.sort(key=lambda mark: (mark["place"] is None, mark["minute"]))
    return {"marks": marks[:_MOST_CLASHES], "count": len(marks), "onOtherDays": on_other_days}


def _places(violation: Violation, corridor: Corridor) -> Iterator[list[float]]:
    for leg in corridor.legs:
        if any(section.id == violation.section for section in leg.sections):
            yield [leg.start.position, leg.end.position]
    yield from ([station.position] for station in corridor.stations if station.node == violation.node)


def stations_of_clash(scenario: Scenario, violation: Violation) -> tuple[str, ...]:
    """Its own corridor, for an address's `via`. Empty if it has no place."""
    return stations_around(scenario, [run for run, _ in violation.trains], [violation.node], [violation.section])
