"""Slots as bands in a time-distance diagram, and paths folded onto one period."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from solver.model.rollout import roll_out
from solver.model.runs import Range
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.plots.corridor import Corridor
from solver.plots.diagram import Point, TrainPath, diagram_of


@dataclass(frozen=True)
class Band:
    """Everywhere that a train may be: between its earliest path and its latest. A timed train has no width."""

    early: TrainPath
    late: TrainPath

    @property
    def span(self) -> Range:
        return Range(self.early.points[0].time_s, self.late.points[-1].time_s)

    @property
    def outline(self) -> list[tuple[float, int]]:
        return [(point.position, point.time_s) for point in (*self.early.points, *reversed(self.late.points))]

    def shifted(self, shift_s: int, label: str | None = None) -> "Band":
        def moved(path: TrainPath) -> TrainPath:
            points = tuple(Point(position, time_s + shift_s, event) for position, time_s, event in path.points)
            return replace(path, points=points, label=label or path.label)

        return Band(moved(self.early), moved(self.late))


def bands_of(
    scenario: Scenario, runs: Collection[str], earliest: Times, latest: Times, corridor: Corridor
) -> dict[str, list[Band]]:
    """Of the first repetition of each run on the corridor, whether it is cancelled or not."""
    every_day = scenario.calendar.every_day
    firsts = {
        name: replace(scenario.runs[name], train_days=(every_day,), first_number=None, numbers=()) for name in runs
    }
    scenario = replace(scenario, runs=firsts, links=(), symmetries=())

    def paths(times: Times) -> Iterable[TrainPath]:
        drawn = diagram_of(scenario, roll_out(scenario, times), corridor, every_day.first)
        return (path for path in drawn.paths if not path.from_day_before)

    bands: dict[str, list[Band]] = {}
    for early, late in zip(paths(earliest), paths(latest), strict=True):
        bands.setdefault(early.run, []).append(Band(early, late))
    return bands


def folded(band: Band, period_s: int) -> Iterator[Band]:
    """What runs over the period's end comes in again at its start."""
    start_s, end_s = band.span
    return (band.shifted(-turn * period_s) for turn in range(start_s // period_s, end_s // period_s + 1))
