"""Portions: runs that are coupled to every train of another run, and so must have the same trains."""

from collections.abc import Iterator
from copy import deepcopy
from typing import NamedTuple

from solver.editing import references, series
from solver.editing.editor import Editor
from solver.editing.joining import linkable_events
from solver.editing.keys import put
from solver.editing.line import Line, line_name_of, read_line, runs_of_line
from solver.editing.run_names import run_name
from solver.editing.train_days import read_train_days, usual_days, write_train_days
from solver.formats.documents import Document
from solver.model.clock import to_minutes
from solver.model.links import Link, LinkKind
from solver.model.runs import Range, Run, arrival_event, departure_event, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times


class _Portion(NamedTuple):
    run: Run
    link: Link
    trunk: str
    back: bool

    @property
    def place(self) -> tuple[str, str, bool]:
        """Equal for the runs of one portion line that are coupled at one station in one direction."""
        return line_name_of(self.run), self.link.source.node, self.back


class Portions:
    """Those of a line. Make it before the line's trains change, and let it `follow` afterwards."""

    def __init__(self, editor: Editor, line: Line) -> None:
        self.editor, self.line, self.times = editor, line, dict(editor.times)
        self.portions = list(_portions(editor.scenario, line))
        self.elements = {one.run.id: deepcopy(editor.get("runs", one.run.id)) for one in self.portions}

    def follow(self, times: Times) -> None:
        """`times` are those of the line's runs as they are now. A new run splits where all of its direction did."""
        editor = self.editor
        if not (self.portions and runs_of_line(editor.scenario, self.line.name)):
            return
        now = read_line(editor.scenario, self.line.name, times, along=self.line.route)
        had = {course.run.id: course for course in self.line.courses}
        for model in {one.place: one for one in self.portions}.values():
            _, node, back = model.place
            own = {one.trunk: one for one in self.portions if one.place == model.place}
            all_split = all(one.run.id in own for one in self.line.direction(back) if node in one.run.way[1:-1])
            for trunk in (one.run for one in now.direction(back) if node in one.run.way[1:-1]):
                if portion := own.pop(trunk.id, None):
                    if trunk != had[trunk.id].run:
                        self._reshape(portion, trunk, times[trunk.id][0] - self.times[trunk.id][0])
                elif all_split:
                    self._add(model, trunk, times)
            for portion in own.values():
                for gone in [*references.dependents(editor, "runs", portion.run.id), ("runs", portion.run.id)]:
                    editor.remove(*gone)
        editor.reread()

    def _reshape(self, portion: _Portion, trunk: Run, start_s: int) -> None:
        editor, element = self.editor, self.editor.change("runs", portion.run.id)
        for kind, link in list(editor.links_of(portion.run.id)):
            ends = (editor.scenario.runs.get(link[side]["run"]) for side in ("from", "to"))
            if kind == "couplings" and any(end and line_name_of(end) == self.line.name for end in ends):
                editor.remove(kind, link["id"])
        stays = series.respace(element, portion.run, start_s, trunk.every_s, trunk.repeat)
        series.follow_trains(editor, portion.run.id, stays)
        self._join(portion, trunk, element)

    def _add(self, model: _Portion, trunk: Run, times: Times) -> None:
        editor, node = self.editor, model.link.source.node
        name = run_name(editor, line_name_of(model.run), model.run.way[-1], times[trunk.id][0])
        element = editor.add("runs", self.elements[model.run.id] | {"id": name})
        for key in ("number", "numbers", "pinned", "meta"):
            element.pop(key, None)
        model_trunk = next(run for run in self.line.runs if run.id == model.trunk)
        arrivals = (arrival_event(run.way.index(node, 1)) for run in (trunk, model_trunk))
        series.shift(element, times[trunk.id][next(arrivals)] - self.times[model.trunk][next(arrivals)])
        series.write_pattern(element, trunk.every_s, trunk.repeat)
        element.pop("omit", None)
        self._join(model, trunk, element)

    def _join(self, portion: _Portion, trunk: Run, element: Document) -> None:
        theirs = self.editor.get("runs", trunk.id)
        write_train_days(element, read_train_days(theirs, trunk.calendar), usual_days(theirs, trunk.calendar))
        couple(self.editor, trunk, trunk.way.index(portion.link.source.node, 1), element, portion.link.gap)


def _portions(scenario: Scenario, line: Line) -> Iterator[_Portion]:
    courses = {course.run.id: course for course in line.courses}
    for link in scenario.links_of(LinkKind.COUPLING):
        for ours, theirs in ((link.source, link.target), (link.target, link.source)):
            if (course := courses.get(ours.run)) and theirs.run not in courses:
                trunk, run = course.run, scenario.runs[theirs.run]
                is_alike = (run.every_s, run.train_days, theirs.repetition) == (trunk.every_s, trunk.train_days, 1)
                goes_on = 0 < stop_of_event(ours.event) < len(trunk.stops) - 1
                if is_alike and goes_on and ours.repetition == 1 and not run.pinned:
                    yield _Portion(run, link, trunk.id, course.back)


def couple(editor: Editor, run: Run, position: int, portion: Document, gap: Range) -> None:
    node = run.stops[position].node
    splits = portion["stops"][0]["node"] == node
    side, event = ("from", arrival_event(position)) if splits else ("to", departure_event(position))
    trunk: Document = {"run": run.id}
    visit = linkable_events(run, LinkKind.COUPLING, side, node).index(event) + 1
    put(trunk, "visit", visit if visit > 1 else None)
    source, target = (trunk, {"run": portion["id"]}) if splits else ({"run": portion["id"]}, trunk)
    low, high = map(to_minutes, gap)
    id_ = editor.free_id("couplings", f"{source['run']} → {target['run']}"[:150])
    editor.add("couplings", {"id": id_, "node": node, "from": source, "to": target, "min": low, "max": high})
