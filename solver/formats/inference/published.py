"""A timetable as its publisher gave it, on the way to becoming a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import asin, cos, radians, sin, sqrt
from typing import NamedTuple

from solver.formats.documents import Document
from solver.model.days import WEEK, Days
from solver.model.links import LinkKind
from solver.model.runs import Access
from solver.model.timetable import Platforms

EARTH_KM = 6371

Hop = frozenset[str]
"""Two stations at which a train calls in turn, in either direction."""


@dataclass(frozen=True, kw_only=True)
class Station:
    id: str
    name: str
    lat: float | None = None
    lon: float | None = None
    x: float | None = None
    y: float | None = None
    has_box: bool = False
    """Whether `x` and `y` are also the place of its box in a network graphic."""
    min_transfer_s: int | None = None
    stop_id: str | None = None
    platforms: Mapping[str, str] = field(default_factory=dict)
    """Their ids in order, each with its stop_id."""
    meta: Document = field(default_factory=dict)

    def km_to(self, other: "Station") -> float | None:
        """As the crow flies."""
        if self.lat is None or self.lon is None or other.lat is None or other.lon is None:
            return None
        north, east = radians(other.lat - self.lat), radians(other.lon - self.lon)
        chord = sin(north / 2) ** 2 + cos(radians(self.lat)) * cos(radians(other.lat)) * sin(east / 2) ** 2
        return 2 * EARTH_KM * asin(min(1, sqrt(chord)))


class Service(NamedTuple):
    """What trains must share, besides their minutes, to be one run."""

    line: str | None = None
    category: str | None = None
    operator: str | None = None
    color: str | None = None
    mode: str = "rail"
    days: Days = WEEK.every_day
    by_frequency: bool = False
    """The file gives an interval for these trains, and neither their own times nor numbers."""
    route_id: str | None = None
    route_type: int | None = None
    agency_id: str | None = None
    agency_url: str | None = None

    @property
    def undated(self) -> "Service":
        """Trains with other dates may still be one run, but a table's weekdays keep them apart."""
        return self._replace(days=WEEK.every_day) if self.days.calendar.is_dated else self


class StopMarks(NamedTuple):
    """What a timetable says of a passenger stop besides its times, by the keys of a stop."""

    pick_up: Access = Access.YES
    set_down: Access = Access.YES
    approximate: bool = False


PLAIN_STOP = StopMarks()


class Entry(NamedTuple):
    """What a file says of a train at a station. Either time, or both, may be missing."""

    node: str
    arrival_s: int | None
    departure_s: int | None
    boarding: bool = True
    marks: StopMarks = PLAIN_STOP
    platform: str = ""


class TimedCall(NamedTuple):
    """A train at a station, with both times. An estimated visit's times are ours, and may still be moved."""

    node: str
    arrival_s: int
    departure_s: int
    boarding: bool = True
    estimated: bool = False
    marks: StopMarks = PLAIN_STOP

    def shifted(self, shift_s: int) -> "TimedCall":
        return TimedCall(self.node, self.arrival_s + shift_s, self.departure_s + shift_s, *self[3:])


class Trip(NamedTuple):
    """`label` names it in the report. With `starts_s` it stands for several trains, one leaving at each."""

    label: str
    service: Service
    entries: list[Entry]
    number: str = ""
    starts_s: tuple[int, ...] = ()


class TimedTrain(NamedTuple):
    """Its visits count from `start_s`."""

    service: Service
    visits: tuple[TimedCall, ...]
    start_s: int
    number: str
    label: str
    trips: frozenset[str]
    """The labels of all trips that run in it, for some of its way or on some of its days."""
    carried: tuple["TimedTrain", ...] = ()
    """Those of them that passengers know as other trains, each as far and as often as it runs in this one."""

    @property
    def name(self) -> str:
        return f"{self.service.line or ''} {self.number}".strip() if self.number else self.label

    def on(self, days: Days) -> "TimedTrain":
        return self._replace(service=self.service._replace(days=days))

    def standing_for(self, other: "TimedTrain") -> "TimedTrain":
        carried = tuple(dict.fromkeys((*self.carried, *other.carried)))
        return self._replace(trips=self.trips | other.trips, carried=carried)

    def carrying(self, other: "TimedTrain") -> "TimedTrain":
        return self.standing_for(other._replace(carried=(*other.carried, other._replace(carried=()))))


class Sequel(NamedTuple):
    """On these days, the vehicle of the trip with the label `source` goes on as `target`."""

    kind: LinkKind
    source: str
    target: str
    days: Days


class Handover(NamedTuple):
    """Where and when a sequel takes place."""

    sequel: Sequel
    node: str
    arrival_s: int
    departure_s: int


@dataclass(kw_only=True, eq=False)
class Series:
    """A run in the making. `visits` are the first train's; `numbers` has one entry for each repetition that runs."""

    id: str
    service: Service
    visits: list[TimedCall]
    every_s: int
    numbers: dict[int, str]
    headway_s: int = 120
    """What the train asks for; a section gets less where the published times are closer."""
    meta: Document = field(default_factory=dict)
    trains: dict[int, TimedTrain] = field(default_factory=dict)
    """By repetition, where the file lists single trains."""
    platforms: dict[int, Platforms] = field(default_factory=dict)
    """By repetition, as published."""
    wanted_platforms: Platforms = ()

    @property
    def repeat(self) -> int:
        return max(self.numbers)

    def shift_s(self, repetition: int) -> int:
        return (repetition - 1) * self.every_s

    def days(self, repetition: int) -> Days:
        return self.trains[repetition].service.days if self.trains else self.service.days
