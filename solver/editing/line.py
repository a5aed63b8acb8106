"""A line, as the planner edits it: one route in both directions. Nothing of it is stored: it is read off its runs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.editing.clock_face import placed_by_ties
from solver.editing.editor import Editor, refuse
from solver.editing.trains import aimed_times, busiest_first
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text import edits as words
from solver.text.message import phrase


@dataclass(frozen=True, kw_only=True)
class Course:
    """A run that keeps to the line's route. `start` and `end` are positions along the way of its own direction."""

    run: Run
    back: bool
    start: int
    times: Sequence[int]
    """Of its first train, at the minutes of the line's clock-face."""

    @property
    def end(self) -> int:
        return self.start + len(self.run.stops) - 1

    def covers(self, start: int, end: int) -> bool:
        return self.start <= start and end <= self.end

    def departure_s(self, position: int, repetition: int = 1) -> int:
        return self.times[2 * (position - self.start)] + self.run.shift_s(repetition)

    def arrival_s(self, position: int) -> int:
        return self.times[2 * (position - self.start) - 1]


@dataclass(frozen=True, kw_only=True)
class Line:
    name: str
    runs: tuple[Run, ...]
    """All of them, also those that leave the route."""
    route: tuple[str, ...]
    """The stations, in the direction that is called out."""
    courses: tuple[Course, ...]
    """The most important first: that with the most trains times stops."""

    def way(self, back: bool) -> tuple[str, ...]:
        return self.route[::-1] if back else self.route

    def turned(self, start: int, end: int, back: bool) -> tuple[int, int]:
        """Positions along the route as positions along a direction's way, or the other way round."""
        last = len(self.route) - 1
        return (last - end, last - start) if back else (start, end)

    def direction(self, back: bool) -> list[Course]:
        return [course for course in self.courses if course.back == back]

    def main(self, back: bool) -> Course | None:
        """The run that stands for a direction. None where the line runs only the other way."""
        return next(iter(self.direction(back)), None)

    def covering(self, start: int, end: int, back: bool) -> Course | None:
        """The most important run over this stretch of a direction's way."""
        return next((course for course in self.direction(back) if course.covers(start, end)), None)

    @cached_property
    def other_routes(self) -> list[Run]:
        """The runs that branch off the route."""
        on_route = {course.run.id for course in self.courses}
        return [run for run in self.runs if run.id not in on_route]


def line_name_of(run: Run) -> str:
    """A run that names no line is a line by itself."""
    return run.line or run.id


def runs_of_line(scenario: Scenario, name: str) -> list[Run]:
    return [run for run in scenario.runs.values() if line_name_of(run) == name]


def read_line(scenario: Scenario, name: str, shown: Times | None = None, along: tuple[str, ...] = ()) -> Line:
    """With the times on show, each direction is moved to where its main run has been solved. The line must exist.

    `along` keeps the route that the line had earlier in the same operation.
    """
    runs = runs_of_line(scenario, name)
    ranked = busiest_first(runs)
    route = along or _route(ranked)
    if not along and next(back for run in runs for back, _ in _places(route, run)):
        route = route[::-1]
    places = {run.id: place for run in ranked if (place := next(_places(route, run), None))}
    times: dict[str, Sequence[int]] = {}
    for direction in (False, True):
        times |= _times(scenario, [scenario.runs[id_] for id_, (back, _) in places.items() if back == direction], shown)
    courses = (
        Course(run=scenario.runs[id_], back=back, start=start, times=times[id_])
        for id_, (back, start) in places.items()
    )
    return Line(name=name, runs=tuple(runs), route=route, courses=tuple(courses))


def runs_to_edit(editor: Editor, name: str) -> list[Run]:
    """For an operation with the argument `line`."""
    if not (runs := runs_of_line(editor.scenario, name)):
        refuse("line", phrase("there is no line “{name}”; it may have been renamed or removed", name=f"{name:.60}"))
    return runs


def line_to_edit(editor: Editor, name: str) -> Line:
    runs_to_edit(editor, name)
    return read_line(editor.scenario, name, editor.times)


def free_runs(editor: Editor, runs: Iterable[Run]) -> list[Run]:
    """Of the runs that a line's edit would change, those that are neither pinned nor locked. The planner is told."""
    chosen = list(runs)
    free, pinned = [run for run in chosen if not run.pinned], [run.id for run in chosen if run.pinned]
    if pinned and not free:
        refuse("line", phrase("{run} is pinned, locked or promised to an operator; free it first", run=pinned[0]))
    if pinned:
        editor.notes.append(words.PINNED_STAY(runs=pinned, count=len(pinned)))
    return free


def _times(scenario: Scenario, ranked: Sequence[Run], shown: Times | None) -> Mapping[str, Sequence[int]]:
    """Runs that nothing ties together may have drifted apart in a solve, so all move as far as the first has."""
    aimed = {run.id: aimed_times(scenario, run) for run in ranked}
    drift_s = shown[ranked[0].id][0] - aimed[ranked[0].id][0] if ranked and shown else 0
    moved = {run.id: [time_s + drift_s * (not run.pinned) for time_s in aimed[run.id]] for run in ranked}
    return placed_by_ties(scenario, moved)


def _route(ranked: Sequence[Run]) -> tuple[str, ...]:
    """The first run's way, and beyond its ends as far as others go on."""
    route = ranked[0].way
    for way in dict.fromkeys(run.way for run in ranked[1:]):
        for turned in (way, way[::-1]):
            if (start := next(_alignments(route, turned), None)) is not None:
                route = turned[: max(-start, 0)] + route + turned[len(route) - start :]
                break
    return route


def _places(route: tuple[str, ...], run: Run) -> Iterator[tuple[bool, int]]:
    """Each direction and position at which the whole run lies on the route."""
    way = run.way
    for back, stations in ((False, route), (True, route[::-1])):
        starts = (k for k, node in enumerate(stations) if node == way[0])
        yield from ((back, k) for k in starts if stations[k : k + len(way)] == way)


def _alignments(route: tuple[str, ...], way: tuple[str, ...]) -> Iterator[int]:
    """Where along the route the way may begin, so that the two agree wherever both are. Negative is before it."""
    starts = [k for k, node in enumerate(route[:-1]) if node == way[0]]
    starts += [-k for k, node in enumerate(way[:-1]) if k and node == route[0]]
    for start in starts:
        if all(a == b for a, b in zip(route[max(start, 0) :], way[max(-start, 0) :], strict=False)):
            yield start
