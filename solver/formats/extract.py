"""The part of a timetable that a download holds, and what every writer needs to know about it."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from solver.analysis.handouts.public_times import public_trains
from solver.model.date_lists import date_in_words
from solver.model.dated import DatedCalendar
from solver.model.days import Calendar, Day, Days
from solver.model.errors import BadInputError
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Train
from solver.plots.corridor import Corridor, corridor_named, corridor_through
from solver.text.calendar import why_no_day
from solver.text.languages import LANGUAGES
from solver.text.message import joined, paragraph, phrase, value_phrase

PAPERS = ("a4", "a3")
USUAL_PDF_PARTS = ("diagrams", "tables", "posters")
PDF_PARTS = (*USUAL_PDF_PARTS, "graphic")
TIMES = ("working", "public")
TABLES = ("lines", "corridors")


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    day: str | None = None
    """A day of the scenario's calendar, such as `wed` or `2027-05-08`, or None for all."""
    line: str | None = None
    """A run without a line counts as a line of its own, named by its id."""
    operator: str | None = None
    station: str | None = None
    """A node's id."""
    via: tuple[str, ...] = ()
    """Two or more nodes: only the corridor through them, with its own tables."""
    corridor: str | None = None
    """In place of `via`: the name of a saved corridor, or the id of a run for its way."""
    times: str = "working"
    """`public` rounds departures down and arrivals up to the minute."""
    tables: str = "lines"
    """Whether a PDF or workbook has a table for each line, or one for each corridor with all its lines."""
    start_date: date | None = None
    end_date: date | None = None
    agency_url: str | None = None
    timezone: str | None = None
    paper: str = "a4"
    parts: tuple[str, ...] = ()
    """Those of `PDF_PARTS` that a PDF holds; by default all but the network graphic."""
    regular: bool = False
    """A Netzgrafik holds only the pattern that repeats for most of the day, without extra trains."""
    caption: str = ""
    """Names scenario, version and result; by default the scenario's name. The day and the filters are appended."""
    blocks: bool = False
    """A GTFS feed says by `block_id` which trips one vehicle works."""
    anonymous: frozenset[str] = frozenset()
    """Runs of whose vehicles the reader may know nothing."""
    language: str = "en"
    """That of a PDF or a workbook. Files for programs are the same in every language."""


class Written(NamedTuple):
    """A file, and sentences on what its format could not hold."""

    content: bytes
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Extract:
    scenario: Scenario
    trains: tuple[Train, ...]
    options: ExportOptions
    working_trains: tuple[Train, ...] = ()
    """The same trains, never rounded: a diagram must show where they really cross."""
    every_train: tuple[Train, ...] = ()
    """Also those that were not asked for, since a portion may run through into one of them."""
    corridor: Corridor | None = None
    whole_timetable: tuple[Train, ...] = ()
    """Every train, never rounded: the rosters follow from these."""
    on_progress: Callable[[float], None] = field(default=lambda share: None, compare=False)

    @property
    def is_public(self) -> bool:
        return self.options.times == "public"

    @property
    def has_corridor_tables(self) -> bool:
        return self.options.tables == "corridors" or self.corridor is not None

    @cached_property
    def runs(self) -> frozenset[str]:
        return frozenset(train.run for train in self.trains)

    @property
    def when(self) -> str:
        calendar = self.scenario.calendar
        return value_phrase(calendar.name(self.day)) if self.day else all_days(calendar)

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
        station = options.station and self.scenario.nodes[options.station].name
        corridor = self.corridor.name if self.corridor else None
        return joined(" · ", filter(None, (self.when, options.line, options.operator, station, corridor)))

    @property
    def caption(self) -> str:
        return joined(" · ", (self.title, self.scope))

    def run(self, train: Train) -> Run:
        return self.scenario.runs[train.run]

    def days(self, train: Train) -> Days:
        """The days on which the train runs, among those asked for."""
        return self.run(train).days(train.repetition) & self.scenario.calendar.chosen(self.day)


def all_days(calendar: Calendar) -> str:
    """`Whole week`, or `13 Dec 2026 – 11 Dec 2027`."""
    if not isinstance(calendar, DatedCalendar):
        return phrase("Whole week")
    return value_phrase(" – ".join(date_in_words(one, with_year=True) for one in (calendar.first, calendar.last)))


def line_of(run: Run) -> str:
    return run.line or run.id


def extract(scenario: Scenario, trains: Iterable[Train], options: ExportOptions) -> Extract:
    """The trains that the options ask for, in the order of their runs."""
    chosen, corridor = chosen_runs(scenario, options)
    whole = Extract(scenario, tuple(trains), options)
    for train in whole.trains:
        _require_fit(scenario, train)
    every_train = public_trains(whole.trains) if whole.is_public else whole.trains
    asked = [train.run in chosen and bool(whole.days(train)) for train in whole.trains]
    working = tuple(compress(whole.trains, asked))
    return Extract(scenario, tuple(compress(every_train, asked)), options, working, every_train, corridor, whole.trains)


def chosen_runs(scenario: Scenario, options: ExportOptions) -> tuple[set[str], Corridor | None]:
    """Their ids, whatever their days; and the corridor that was asked for. Refuses options that cannot be met."""
    runs = scenario.runs.values()
    if options.day and scenario.calendar.find(options.day) is None:
        raise BadInputError.at("day", why_no_day(scenario.calendar, options.day))
    _require_known("times", options.times, TIMES)
    _require_known("tables", options.tables, TABLES)
    _require_known("paper", options.paper, PAPERS)
    _require_known("language", options.language, LANGUAGES)
    for part in options.parts:
        _require_known("part", part, PDF_PARTS)
    _require_known("line", options.line, {line_of(run) for run in runs})
    _require_known("operator", options.operator, {run.operator for run in runs if run.operator})
    _require_known("station", options.station, scenario.nodes)
    corridor = _chosen_corridor(scenario, options)
    on_corridor = {station.node for station in corridor.stations} if corridor else set()
    chosen = {
        run.id
        for run in runs
        if options.line in (None, "", line_of(run))
        and options.operator in (None, "", run.operator)
        and (not options.station or any(stop.node == options.station for stop in run.stops))
        and (not corridor or len(on_corridor.intersection(run.way)) > 1)
    }
    return chosen, corridor


def _chosen_corridor(scenario: Scenario, options: ExportOptions) -> Corridor | None:
    if options.via or not options.corridor:
        return corridor_through(scenario, options.via) if options.via else None
    if (named := corridor_named(scenario, options.corridor)) is None:
        _require_known("corridor", options.corridor, [one.id for one in scenario.corridors])
        raise BadInputError.at("corridor", phrase("no track joins its stations any longer."))
    return named


def _require_known(option: str, value: str | None, known: Collection[str]) -> None:
    if value and value not in known:
        near = get_close_matches(value, known, n=1)
        cause = phrase('there is no {option} "{value}".', option=option, value=value)
        advice = [phrase('Did you mean "{nearest}"?', nearest=one) for one in near]
        raise BadInputError.at(option, paragraph(cause, *advice))


def _require_fit(scenario: Scenario, train: Train) -> None:
    place = phrase('timetable, run "{run}", repetition {repetition}', run=train.run, repetition=train.repetition)
    run = scenario.runs.get(train.run)
    if run is None or not 1 <= train.repetition <= run.repeat:
        raise BadInputError.at(
            place, phrase("the scenario has no such train. Is this the timetable of another scenario?")
        )
    if [call.node for call in train.calls] != [stop.node for stop in run.stops]:
        raise BadInputError.at(place, phrase("it takes another route than in the scenario."))
    if None in [time_s for call in train.calls for time_s in (call.arrival_s, call.departure_s)][1:-1]:
        raise BadInputError.at(place, phrase("an arrival or a departure is missing."))
