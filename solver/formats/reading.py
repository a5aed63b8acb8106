"""What every importer is given, and what it hands back."""

import datetime
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from solver.formats.documents import Document
from solver.model.timetable import Times
from solver.text.message import phrase

Progress = Callable[[float, str], None]
"""Told the share that is done, from 0 to 1, and what is being done now."""

DEFAULT_MODES = ("rail", "metro", "tram")


class TableLayout(StrEnum):
    ACROSS = "trains-across"
    DOWN = "trains-down"
    CALLS = "calls"


class Clock(StrEnum):
    """A 24-hour clock, or a 12-hour clock with the half of the day in which a table begins."""

    FULL = "24"
    AM = "am"
    PM = "pm"


class Night(StrEnum):
    """The day to which the trains after midnight at a table's end belong."""

    EVENING = "evening-before"
    SAME_DAY = "same-day"


class RepeatedTrains(StrEnum):
    """The trains that "then hourly" repeats: the last one, or all of the last hour."""

    LAST = "last"
    ALL = "all"


TABLE_CHOICES: dict[str, type[StrEnum]] = {
    "layout": TableLayout,
    "clock": Clock,
    "night": Night,
    "pattern": RepeatedTrains,
}
TABLE_FLAGS = {name: f"--{name}" for name in TABLE_CHOICES} | {"roles": "--role", "meanings": "--meaning"}
"""The options that say how a table is read, with the command's flag for each."""


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Dates, modes, agencies and lines choose from a GTFS feed; where left empty, the defaults or all."""

    date: datetime.date | None = None
    first_date: datetime.date | None = None
    last_date: datetime.date | None = None
    """With either of the two, the scenario has a calendar and every train of its dates."""
    all_dates: bool = False
    """Where no date is named, take the feed's year rather than an ordinary Wednesday."""
    platforms: bool = False
    """Keep a feed's or a table's platforms."""
    modes: tuple[str, ...] = ()
    agencies: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()
    window: float = 5
    """The minutes by which any event may move from the file's own time."""
    wanted: bool = False
    """Make the file's own times the wanted times."""
    intervals_in_names: bool = False
    """Name a periodic run `S1 A–B every 60 from 05:31`. `S1 A–B 05:31` reads like one train."""
    symmetry: bool = False
    """Keep a Netzgrafik's symmetric trainruns symmetric."""
    layout: str = ""
    """This and the next three take a value of `TABLE_CHOICES`. Where they are empty, the table must tell."""
    clock: str = ""
    night: str = ""
    pattern: str = ""
    roles: tuple[str, ...] = ()
    """Roles for a table's rows and columns, such as `B=km`."""
    meanings: tuple[str, ...] = ()
    """What marks and words in a table mean, such as `a=Mon-Fri`."""
    border: tuple[str, ...] = ()
    """The stations at which the study ends, by name or id. What lies between and inside them is kept."""
    include: tuple[str, ...] = ()
    """Further stations to keep; `exclude` names those to leave out."""
    exclude: tuple[str, ...] = ()
    matches: tuple[str, ...] = ()
    """For trains laid on a given network: `Zug SBB=Zug` matches the file's station to its, and `Zug SBB=` to none."""


class FileKind(StrEnum):
    SCENARIO = "scenario"
    GTFS = "gtfs"
    NETZGRAFIK = "netzgrafik"
    WORKBOOK = "workbook"
    TABLE = "table"


class Choice(NamedTuple):
    """A value for an import option, with the number of trips that the whole feed lists for it."""

    value: str
    label: str
    trips: int


class Answer(NamedTuple):
    value: str
    label: str


class Question(NamedTuple):
    """Something that a table leaves open. Giving `option` the value of one of the answers settles it."""

    place: str
    text: str
    option: str
    answers: tuple[Answer, ...]


@dataclass(frozen=True, kw_only=True)
class Survey:
    """What there is to choose from. A GTFS feed offers choices, and a table has roles and may have questions."""

    kind: FileKind
    dates: Mapping[datetime.date, int] = field(default_factory=dict)
    """The trips on each date that has any, among the modes, agencies and lines asked for."""
    default_date: datetime.date | None = None
    modes: tuple[Choice, ...] = ()
    agencies: tuple[Choice, ...] = ()
    lines: tuple[Choice, ...] = ()
    tables: tuple[Document, ...] = ()
    """Each table's first cells, with the role of each row and column."""
    questions: tuple[Question, ...] = ()


class MatchedBy(StrEnum):
    USER = "user"
    ID = "id"
    NAME = "name"
    PLACE = "place"


class StationMatch(NamedTuple):
    """A station of the file, and the id of the given network's station that it is, if any."""

    station: str
    name: str
    node: str | None
    by: MatchedBy | None


class Action(StrEnum):
    CLASH = "clash"
    LEFT_OUT = "left out"
    CHANGED = "changed"
    INFERRED = "inferred"


class Note(NamedTuple):
    """One line of an import's report: what was done and why, and everything to which it was done."""

    action: Action
    message: str
    subjects: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.action.capitalize()}: {self.summary()}"

    def summary(self, shown: int = 5) -> str:
        if not self.subjects:
            return self.message
        count, listed = len(self.subjects), self.subjects[:shown]
        summary = phrase(
            "{note} ({count:number}): {subjects:semicolons}", note=self.message, count=count, subjects=listed
        )
        return (
            phrase("{listed} and {count:number} more", listed=summary, count=count - shown)
            if count > shown
            else summary
        )


class ImportReport:
    """Gathers notes, those with the same message into one."""

    def __init__(self) -> None:
        self._subjects: dict[tuple[Action, str], dict[str, None]] = {}
        self._trip_of: dict[str, str] = {}
        self._trips_in: dict[str, Collection[str]] = {}
        self._count_of_runs = ""

    def clash(self, message: str, *subjects: str) -> None:
        self._add(Action.CLASH, message, subjects)

    def left_out(self, message: str, *subjects: str) -> None:
        self._add(Action.LEFT_OUT, message, subjects)

    def changed(self, message: str, *subjects: str, trip: str = "") -> None:
        """`trip` is the label of the trip that the subjects tell of, if they are not such labels themselves."""
        self._trip_of |= dict.fromkeys(subjects if trip else (), trip)
        self._add(Action.CHANGED, message, subjects)

    def inferred(self, message: str, *subjects: str) -> None:
        self._add(Action.INFERRED, message, subjects)

    def found_runs(self, trips: Mapping[str, Collection[str]], sizes: Iterable[int]) -> None:
        """With the labels of each run's trips, and each run's number of trains."""
        self._trips_in = dict(trips)
        self.recount(sizes)

    def recount(self, sizes: Iterable[int]) -> None:
        """Of the runs that are left. It says nothing unless the runs were found among single trains."""
        self._subjects.pop((Action.INFERRED, self._count_of_runs), None)
        trains = list(sizes)
        if self._trips_in and (periodic := [count for count in trains if count > 1]):
            extras = len(trains) - len(periodic)
            self._count_of_runs = phrase(
                "Periodic runs: {runs:number}, with {trains:number} trains. Extra trains: {extras:number}",
                runs=len(periodic),
                trains=sum(periodic),
                extras=extras,
            )
            self.inferred(self._count_of_runs)

    def forget(self, subjects: set[str]) -> None:
        """Takes back what was inferred or changed about things that are not imported after all, and their trips."""
        trips = {trip for run in subjects for trip in self._trips_in.pop(run, ())}
        gone = subjects | trips.difference(*self._trips_in.values())
        for key, listed in list(self._subjects.items()):
            if key[0] in (Action.INFERRED, Action.CHANGED) and listed:
                self._subjects[key] = {one: None for one in listed if self._trip_of.get(one, one) not in gone}
                if not self._subjects[key]:
                    del self._subjects[key]

    def notes(self) -> tuple[Note, ...]:
        notes = (Note(action, message, tuple(subjects)) for (action, message), subjects in self._subjects.items())
        return tuple(sorted(notes, key=lambda note: list(Action).index(note.action)))

    def _add(self, action: Action, message: str, subjects: tuple[str, ...]) -> None:
        self._subjects.setdefault((action, message), {}).update(dict.fromkeys(subjects))


@dataclass(frozen=True)
class ImportJob:
    """One import under way. `source` names the file in messages."""

    source: str
    options: ImportOptions = field(default_factory=ImportOptions)
    progress: Progress = lambda _share, _step: None
    report: ImportReport = field(default_factory=ImportReport)
    network: Document | None = None
    """A scenario document on whose network the trains are to be laid."""
    on_matches: Callable[[Sequence[StationMatch]], object] = lambda _matches: None

    @property
    def stem(self) -> str:
        """The file's name without folder or suffix, for a scenario that has no better one."""
        return self.source.rstrip("/").rpartition("/")[2].rsplit(".", 1)[0] or "Imported timetable"


class Reading(NamedTuple):
    document: Document
    times: Times | None = None
    date: datetime.date | None = None


class UniqueNames:
    """Hands out ids, numbering a name that comes again."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._last: dict[str, int] = {}

    def __call__(self, name: str) -> str:
        unique = name = name[:200]
        while unique in self._taken:
            self._last[name] = self._last.get(name, 1) + 1
            unique = f"{name} ({self._last[name]})"
        self._taken.add(unique)
        return unique


def without_blanks(values: Mapping[str, object]) -> Document:
    return {key: value for key, value in values.items() if value not in (None, "", [], {})}
