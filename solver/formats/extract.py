"""The part of a timetable that a download holds, and what every writer needs to know about it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from typing import NamedTuple

from solver.model.days import Day, Days
from solver.model.errors import BadInputError
from solver.model.scenario import Run, Scenario
from solver.model.timetable import Train

PAPERS = ("a4", "a3")
PDF_PARTS = ("diagrams", "tables", "posters")


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    day: str | None = None
    """A day of the scenario's calendar, such as `wed`, or None for all."""
    line: str | None = None
    """A run without a line counts as a line of its own, named by its id."""
    operator: str | None = None
    station: str | None = None
    """A node's id."""
    start_date: date | None = None
    end_date: date | None = None
    agency_url: str | None = None
    timezone: str | None = None
    paper: str = "a4"
    parts: tuple[str, ...] = ()
    """Those of `PDF_PARTS` that a PDF holds; by default all."""
    regular: bool = False
    """A Netzgrafik holds only the pattern that repeats for most of the day, without extra trains."""
    caption: str = ""
    """Names scenario, version and result; by default the scenario's name. The day and the filters are appended."""


class Written(NamedTuple):
    """A file, and sentences on what its format could not hold."""

    content: bytes
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Extract:
    scenario: Scenario
    trains: tuple[Train, ...]
    options: ExportOptions

    @property
    def day(self) -> Day | None:
        return self.scenario.calendar.find(self.options.day)

    @property
    def title(self) -> str:
        return self.options.caption or self.scenario.name

    @property
    def scope(self) -> str:
        """Such as `Monday · S1 · Zug`."""
        options = self.options
        day = self.scenario.calendar.name(self.day) if self.day else "Whole week"
        station = options.station and self.scenario.nodes[options.station].name
        return " · ".join(filter(None, (day, options.line, options.operator, station)))

    @property
    def caption(self) -> str:
        return f"{self.title} · {self.scope}"

    def run(self, train: Train) -> Run:
        return self.scenario.runs[train.run]

    def days(self, train: Train) -> Days:
        """The days on which the train runs, among those asked for."""
        return self.run(train).days(train.repetition) & self.scenario.calendar.chosen(self.day)


def line_of(run: Run) -> str:
    return run.line or run.id


def extract(scenario: Scenario, trains: Iterable[Train], options: ExportOptions) -> Extract:
    """The trains that the options ask for, in the order of their runs."""
    runs = scenario.runs.values()
    _require_known("day", options.day, scenario.calendar.days)
    _require_known("paper", options.paper, PAPERS)
    for part in options.parts:
        _require_known("part", part, PDF_PARTS)
    _require_known("line", options.line, {line_of(run) for run in runs})
    _require_known("operator", options.operator, {run.operator for run in runs if run.operator})
    _require_known("station", options.station, scenario.nodes)
    chosen = {
        run.id
        for run in runs
        if options.line in (None, "", line_of(run))
        and options.operator in (None, "", run.operator)
        and (not options.station or any(stop.node == options.station for stop in run.stops))
    }
    whole = Extract(scenario, tuple(trains), options)
    for train in whole.trains:
        _require_fit(scenario, train)
    return Extract(
        scenario, tuple(train for train in whole.trains if train.run in chosen and whole.days(train)), options
    )


def _require_known(option: str, value: str | None, known: Collection[str]) -> None:
    if value and value not in known:
        near = get_close_matches(value, known, n=1)
        raise BadInputError.at(
            option, f'there is no {option} "{value}".' + (f' Did you mean "{near[0]}"?' if near else "")
        )


def _require_fit(scenario: Scenario, train: Train) -> None:
    place = f'timetable, run "{train.run}", repetition {train.repetition}'
    run = scenario.runs.get(train.run)
    if run is None or not 1 <= train.repetition <= run.repeat:
        raise BadInputError.at(place, "the scenario has no such train. Is this the timetable of another scenario?")
    if [call.node for call in train.calls] != [stop.node for stop in run.stops]:
        raise BadInputError.at(place, "it takes another route than in the scenario.")
    if None in [time_s for call in train.calls for time_s in (call.arrival_s, call.departure_s)][1:-1]:
        raise BadInputError.at(place, "an arrival or a departure is missing.")
