"""Gives a line the trains that a band asks for, and disturbs as few as it can.

Trains that are on the band's beat stay in their runs, with their numbers, days and links. The others are left out.
A missing train joins a run that has a place for it, or else a new run, which is tied to the line's clock-face.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

from solver.editing import references, series
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.clock_face import tie_together, untie
from solver.editing.editor import Editor, refuse
from solver.editing.line import Course, Line
from solver.editing.locking import BEFORE_LOCK, BEFORE_PIN, forget_lock
from solver.editing.routes import cut_ends, take_route
from solver.editing.run_names import run_name
from solver.editing.slots import given_slots, propagated_slots
from solver.editing.train_days import TrainDays, read_train_days, usual_days, write_train_days
from solver.editing.trains import aimed_times
from solver.editing.typed import around, written_slot
from solver.formats.documents import Document
from solver.model.clock import LAST_S, short_clock
from solver.model.days import NO_DAYS, Days, union
from solver.model.runs import Run, departure_event
from solver.schema.calendar import DAY_KEYS
from solver.text import edits as words
from solver.text.message import phrase

_ON_THE_BEAT_S = 300
_LEEWAY_S = 180
_MOST_RUNS_A_BEAT = 12


@dataclass(frozen=True, kw_only=True)
class Service:
    """What is to run in one direction, between two positions of its way. The times are departures from `start`."""

    start: int
    end: int
    first_s: int
    last_s: int
    every_s: int | None
    """None takes away the trains of just this stretch."""
    days: Days
    no_further: bool = False
    tolerance_s: int = 0


class _Train(NamedTuple):
    course: Course
    repetition: int
    time_s: int
    """When it leaves the start of the stretch, or would if it came from there."""

    @property
    def days(self) -> Days:
        return self.course.run.days(self.repetition)


class BandTrains:
    """For one direction. `serve` it once."""

    def __init__(self, editor: Editor, line: Line, back: bool, service: Service) -> None:
        self.editor, self.line, self.back, self.service = editor, line, back, service
        self.courses = line.direction(back)
        self.times = {course.run.id: course.times for course in self.courses}
        self.days: dict[str, dict[int, Days]] = defaultdict(dict)
        """The days that trains are to have, by run and repetition. The latter may lie outside the run as it is."""

    def serve(self) -> None:
        service, editor = self.service, self.editor
        if service.every_s is None:
            own = [one for one in self.courses if (one.start, one.end) == (service.start, service.end)]
            self._leave_out(train for one in own for train in self._trains(one, one))
            self._finish(untie(editor, self.times))
            return
        model = self._model()
        beat = self._beat(model, service.every_s)
        kept, unwanted, missing = self._match(model, beat, service.every_s)
        too_long = [train for train in kept if service.no_further and not self._has_the_stretch(train.course)]
        missing = {time_s: days for time_s, days in missing.items() if days}
        if not (unwanted or missing or too_long):
            return
        tied = untie(editor, self.times)
        editor.reread()
        tied = dict.fromkeys([model.run.id, *(train.course.run.id for train in kept)], 0) | tied
        self._leave_out([*unwanted, *too_long])
        tied |= dict.fromkeys(self._fill_places(missing), 0) | tied
        for times_s in _as_series(sorted(missing), service.every_s):
            tied[self._add_run(model, {time_s: missing[time_s] for time_s in times_s})] = service.tolerance_s
        for course in {train.course.run.id: train.course for train in too_long}.values():
            tied[self._cut_back(course, [train.repetition for train in too_long if train.course is course])] = 0
        self._finish(tied)

    def _has_the_stretch(self, course: Course) -> bool:
        return (course.start, course.end) == (self.service.start, self.service.end)

    def _trains(self, course: Course, model: Course, margin_s: int = 0) -> Iterator[_Train]:
        """Those in the band's hours and on its days."""
        service = self.service
        joins = max(course.start, service.start)
        late_s = model.departure_s(joins) - model.departure_s(service.start)
        for n in course.run.repetitions:
            time_s = course.departure_s(joins, n) - late_s
            if service.first_s - margin_s <= time_s <= service.last_s + margin_s and course.run.days(n) & service.days:
                yield _Train(course, n, time_s)

    def _model(self) -> Course:
        """The run that gives the beat, and that new runs copy: the longest that has several trains in these hours."""
        covering = [
            one for one in self.courses if one.covers(self.service.start, self.service.end) and one.run.repetitions
        ]
        if not covering:
            way = self.line.way(self.back)
            start, end = (self.editor.scenario.nodes[way[k]].name for k in (self.service.start, self.service.end))
            refuse(
                "destination",
                phrase(
                    "no train of {line} goes all the way from {start} to {end}",
                    line=self.line.name,
                    start=start,
                    end=end,
                ),
            )
        busy = [one for one in covering if len(list(self._trains(one, one))) > 1]
        return max(busy, key=lambda one: one.end - one.start, default=covering[0])

    def _beat(self, model: Course, every_s: int) -> range:
        """Where several of the model's trains could give it, the way back takes the mirror image of the way out."""
        service = self.service
        first_s = model.departure_s(service.start)
        times_s = [train.time_s for train in self._trains(model, model)]
        times_s = times_s or [model.departure_s(service.start, n) for n in model.run.repetitions]
        if self.back and (arrivals_s := self._opposite_arrivals()):
            on_beat_s = min(times_s, key=lambda time_s: min(_off_beat(time_s + one_s, every_s) for one_s in arrivals_s))
        else:
            on_beat_s = min(times_s, key=lambda time_s: _off_beat(time_s - first_s, every_s))
        return range(service.first_s + (on_beat_s - service.first_s) % every_s, service.last_s + 1, every_s)

    def _opposite_arrivals(self) -> list[int]:
        service = self.service
        start, end = self.line.turned(service.start, service.end, back=True)
        return [
            course.arrival_s(end) + course.run.shift_s(n)
            for course in self.line.direction(back=False)
            if course.covers(start, end)
            for n in course.run.repetitions
            if service.first_s <= course.departure_s(start, n) <= service.last_s and course.run.days(n) & service.days
        ]

    def _match(self, model: Course, beat: range, every_s: int) -> tuple[list[_Train], list[_Train], dict[int, Days]]:
        """The trains that stay, those that go, and the days on which each time of the beat still lacks a train.

        A train on a part of the stretch gives way to one on all of it, and is otherwise no matter for this band.
        """
        # With a whole quarter of the interval, trains every 15 min would pass for trains every 20.
        service, reach_s = self.service, min(_ON_THE_BEAT_S, (every_s - 1) // 4)
        kept, unwanted, missing = [], [], dict.fromkeys(beat, service.days)
        for course in (one for one in self.courses if one.start < service.end and one.end > service.start):
            is_whole = course.covers(service.start, service.end)
            for train in self._trains(course, model, reach_s):
                nearest_s = beat.start + round((train.time_s - beat.start) / every_s) * every_s
                is_on_beat = abs(train.time_s - nearest_s) <= reach_s
                if is_on_beat and nearest_s in missing and is_whole:
                    kept.append(train)
                    missing[nearest_s] = missing[nearest_s].without(train.days)
                elif is_on_beat:
                    unwanted += [train] if nearest_s in missing else []
                elif is_whole and service.first_s <= train.time_s <= service.last_s:
                    unwanted.append(train)
        return kept, unwanted, missing

    def _leave_out(self, trains: Iterable[_Train]) -> None:
        for train in trains:
            run = train.course.run
            if run.pinned:
                time = short_clock(train.course.departure_s(train.course.start, train.repetition))
                refuse(
                    "first",
                    phrase(
                        "the {time} of {run} is pinned or locked; free it first, or leave out its hour",
                        time=time,
                        run=run.id,
                    ),
                )
            self.days[run.id][train.repetition] = train.days.without(self.service.days)

    def _fill_places(self, missing: dict[int, Days]) -> Iterator[str]:
        """Runs of this very stretch take the trains that they have left out, and go on at their ends."""
        for course in (one for one in self.courses if self._has_the_stretch(one) and not one.run.pinned):
            run, first_s = course.run, course.departure_s(course.start)
            if not run.every_s:
                continue
            for numbers in (range(1, LAST_S), range(0, -LAST_S, -1)):
                for n in numbers:
                    is_within = 1 <= n <= run.repeat
                    if days := missing.pop(first_s + run.shift_s(n), None):
                        self.days[run.id][n] = days | (run.days(n) if is_within else NO_DAYS)
                        yield run.id
                    elif not is_within:
                        break

    def _add_run(self, model: Course, trains: Mapping[int, Days]) -> str:
        times_s = list(trains)
        element = self._copy(model)
        for key in (*DAY_KEYS, "omit", "number", "numbers"):
            element.pop(key, None)
        by_s = times_s[0] - model.departure_s(self.service.start)
        series.write_pattern(element, times_s[1] - times_s[0] if len(times_s) > 1 else model.run.every_s, len(times_s))
        write_train_days(element, [TrainDays(days) for days in trains.values()], union(trains.values()))
        start, end = self.service.start - model.start, self.service.end - model.start
        element["stops"] = [stop for _, stop in cut_ends(list(enumerate(element["stops"])), start, end)]
        self._give_slot(element, model.run, start)
        series.shift(element, by_s)
        self._note_times(element["id"], model, by_s)
        return str(element["id"])

    def _cut_back(self, course: Course, repetitions: Sequence[int]) -> str:
        """These trains become a run of their own on the stretch, with their numbers and the links that lie on it."""
        editor, run, service = self.editor, course.run, self.service
        element = self._copy(course)
        step = gcd(*(n - repetitions[0] for n in repetitions)) or 1
        repeat, start_s = (repetitions[-1] - repetitions[0]) // step + 1, run.shift_s(repetitions[0])
        stays = series.respace(element, run, start_s, step * run.every_s, repeat)
        days = [run.days(n) & service.days if n in repetitions else NO_DAYS for n in sorted(stays)]
        write_train_days(element, [TrainDays(own or union(days), not own) for own in days], union(days))
        name = str(element["id"])
        # The same trains may not turn twice, so they leave the old run before the new one gets their links.
        self._write_days(run, editor.change("runs", run.id), keep_one=True)
        series.copy_links(editor, run.id, name, {n: stays[n] for n in repetitions})
        if not any(self._days_of(run).values()):
            self._remove(run.id, name)
        editor.reread()
        start, end = service.start - course.start, service.end - course.start
        element, whole = editor.change("runs", name), editor.run(name)
        route = cut_ends(list(enumerate(element["stops"])), start, end)
        element["stops"] = [stop for _, stop in route]
        self._give_slot(element, whole, start)
        take_route(editor, whole, route)
        editor.reread()
        self._note_times(name, course, start_s)
        return name

    def _copy(self, course: Course) -> Document:
        editor, run = self.editor, course.run
        name = run_name(editor, self.line.name, self.line.way(self.back)[self.service.end], self.service.first_s)
        element = editor.add("runs", editor.get("runs", run.id) | {"id": name, "line": self.line.name}, after=run.id)
        element.pop("meta", None)
        element.pop("pinned", None)
        for memory in (BEFORE_LOCK, BEFORE_PIN):
            forget_lock(element, memory)
        return element

    def _give_slot(self, element: Document, run: Run, start: int) -> None:
        """A copy that begins on the way may leave there whenever the whole run could."""
        if start or not given_slots(run):
            scenario, event = self.editor.scenario, departure_event(start)
            time_s = aimed_times(scenario, run)[event]
            slots = propagated_slots(scenario.only([run.id]) if given_slots(run) else scenario, run.id)
            leeway_s = max(abs(end_s - time_s) for end_s in slots[event]) if slots else _LEEWAY_S
            element["stops"][0]["departure"] = written_slot(around(time_s, leeway_s))

    def _note_times(self, run: str, course: Course, by_s: int) -> None:
        start, end = self.service.start - course.start, self.service.end - course.start
        self.times[run] = [time_s + by_s for time_s in course.times[2 * start : 2 * end]]

    def _days_of(self, run: Run) -> dict[int, Days]:
        return dict(enumerate(run.train_days, 1)) | self.days[run.id]

    def _write_days(self, run: Run, element: Document, *, keep_one: bool = False) -> None:
        """Within the run's length. A train that is left with no day is cancelled, and remembers those that it had."""
        had, wanted = read_train_days(element, run.calendar), self._days_of(run)
        trains = [TrainDays(wanted[n] or train.days, not wanted[n]) for n, train in enumerate(had, 1)]
        if not (keep_one and all(train.cancelled for train in trains)):
            write_train_days(element, trains, usual_days(element, run.calendar))

    def _finish(self, tied: Mapping[str, int]) -> None:
        editor = self.editor
        for name in [name for name, days in self.days.items() if days and name in self.times]:
            editor.reread()
            self._reshape(editor.run(name))
        keep_runs_in_place(editor)
        editor.reread()
        tie_together(editor, self.times, {run: by_s for run, by_s in tied.items() if run in self.times})
        editor.reread()

    def _reshape(self, run: Run) -> None:
        """The run begins with its first train that runs, and ends with its last."""
        editor, wanted = self.editor, self._days_of(run)
        if not (running := sorted(n for n, days in wanted.items() if days)):
            self._remove(run.id)
            return
        element, start_s = editor.change("runs", run.id), run.shift_s(running[0])
        repeat, usual = running[-1] - running[0] + 1, usual_days(element, run.calendar)
        had = dict(enumerate(read_train_days(element, run.calendar), 1))
        write_train_days(element, [TrainDays(usual)] * run.repeat, usual)
        stays = series.respace(element, run, start_s, run.every_s, repeat)
        numbers = range(running[0], running[-1] + 1)
        write_train_days(element, [TrainDays(wanted[n] or had[n].days, not wanted[n]) for n in numbers], usual)
        series.follow_trains(editor, run.id, stays)
        self.times[run.id] = [time_s + start_s for time_s in self.times[run.id]]

    def _remove(self, run: str, successor: str | None = None) -> None:
        for link in series.links_of(self.editor, run):
            if successor:
                self.editor.remove(series.LIST_OF[link.kind], link.id)
            else:
                series.drop_link(self.editor, link, words.LINK_LACKS_TRAINS)
        for gone in [*references.dependents(self.editor, "runs", run), ("runs", run)]:
            self.editor.remove(*gone)
        keep_runs_in_place(self.editor)
        del self.times[run]


def _off_beat(time_s: int, every_s: int) -> int:
    return min(time_s % every_s, -time_s % every_s)


def _as_series(times_s: Sequence[int], every_s: int) -> list[list[int]]:
    """The fewest lists, each with one interval, that hold these times of a beat."""

    def split(step_s: int) -> list[list[int]]:
        ending_at: dict[int, list[int]] = {}
        for time_s in times_s:
            ending_at[time_s] = [*ending_at.pop(time_s - step_s, ()), time_s]
        return sorted(ending_at.values())

    return min((split(n * every_s) for n in range(1, _MOST_RUNS_A_BEAT + 1)), key=len)
