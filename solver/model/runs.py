"""Runs and their stops.

A run's *events* are numbered along its way: departure from stop 0, arrival at stop 1, departure from stop 1, …
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from solver.model.date_lists import DateList
from solver.model.days import WEEK, Calendar, DayRule, Days, union


class Range(NamedTuple):
    """Seconds, ends included."""

    low: int
    high: int


NO_TIME = Range(0, 0)


def arrival_event(stop: int) -> int:
    return 2 * stop - 1


def departure_event(stop: int) -> int:
    return 2 * stop


def stop_of_event(event: int) -> int:
    return (event + 1) // 2


@dataclass(frozen=True, kw_only=True, slots=True)
class Wish:
    """The times that a run's first repetition should come close to, and the platform that its trains should take."""

    arrival_s: int | None = None
    departure_s: int | None = None
    weight: float = 1
    platform: str | None = None


class Access(StrEnum):
    """Whether passengers can get on, or off, at a passenger stop. In the order of GTFS's numbers for it."""

    YES = "yes"
    NO = "no"
    BOOKED = "booked"
    REQUEST = "request"


@dataclass(frozen=True, kw_only=True, slots=True)
class Stop:
    """A run at one node. `trip` and `section` lead here from the stop before; on the first they are 0 and empty."""

    node: str
    section: str = ""
    trip: Range = NO_TIME
    dwell: Range = NO_TIME
    arrival: Range | None = None
    departure: Range | None = None
    wanted: Wish | None = None
    boarding: bool = True
    platforms: tuple[str, ...] | None = None
    """The only ones that its trains may take; None for any."""
    siding: bool = False
    """On a first or last stop: the train comes from a siding, or goes to one. It binds nothing."""
    pick_up: Access = Access.YES
    set_down: Access = Access.YES
    approximate: bool = False

    @property
    def picks_up(self) -> bool:
        return self.boarding and self.pick_up is not Access.NO

    @property
    def sets_down(self) -> bool:
        return self.boarding and self.set_down is not Access.NO

    @property
    def on_request(self) -> bool:
        """The train stops only for passengers who signal, tell the staff or have booked."""
        return self.boarding and not {self.pick_up, self.set_down}.isdisjoint((Access.REQUEST, Access.BOOKED))


@dataclass(frozen=True, kw_only=True, slots=True)
class Vehicle:
    """A vehicle type: its top speed in km/h, and its rates in m/s²."""

    name: str = ""
    speed: float = 120
    acceleration: float = 0.8
    braking: float = 0.8


@dataclass(frozen=True, kw_only=True, slots=True)
class SecondTrip:
    """A trip that a publisher lists beside a train, although it runs in that train. It binds nothing.

    It names its train by number and time, which outlast any change to the run's pattern.
    """

    id: str
    train: str | None = None
    departure_s: int
    """From the first of its `stations`."""
    stations: tuple[str, ...]
    number: str | None = None
    line: str | None = None
    """None for the run's own."""
    weekdays: Days = WEEK.every_day
    dates: DateList | None = None
    exceptions: DateList = ()

    def days(self, calendar: Calendar) -> Days:
        rule = DayRule(self.weekdays, self.dates, self.exceptions) if calendar.is_dated else DayRule(self.weekdays)
        return calendar.applying(rule)


@dataclass(frozen=True, kw_only=True)
class Run:
    """Trains on one route, each the first one shifted by a multiple of `every_s`."""

    id: str
    stops: tuple[Stop, ...]
    every_s: int = 0
    train_days: tuple[Days, ...] = (WEEK.every_day,)
    """The days of each repetition after omissions; none where it is cancelled."""
    weight: float = 1
    first_number: int | None = None
    number_step: int = 2
    numbers: tuple[str, ...] = ()
    """Each repetition's own number, such as 1A23, or "". Where there are any, `first_number` does not count."""
    pinned: bool = False
    drop_cost: float | None = None
    """What each of its trains costs, in minutes, if the run is left out. None: it must run."""
    bundle: str | None = None
    """Runs with the same text are left out together, or not at all."""
    line: str | None = None
    category: str | None = None
    operator: str | None = None
    color: str | None = None
    passengers: bool | None = None
    """None leaves it to the category: ask `carries_passengers`."""
    route_id: str | None = None
    route_type: int | None = None
    agency_id: str | None = None
    agency_url: str | None = None
    second_trips: tuple[SecondTrip, ...] = ()
    length: float | None = None
    """In metres."""
    fleet: str | None = None
    """Runs of one fleet share vehicles. None leaves that to the line: ask `runs_by_fleet`."""
    vehicle: Vehicle | None = None
    supplement: float = 0
    """The percent by which trips are longer than the vehicle needs."""
    line_color: str | None = field(default=None, repr=False, compare=False)
    """Tells its line from the others of its category. The reader deals these out: ask `pen_of`."""
    hidden_category: str | None = field(default=None, repr=False)
    """Of a rival's run, as an operator gets it: headways must follow the category, but nothing may show it."""

    @property
    def headway_category(self) -> str | None:
        return self.category if self.hidden_category is None else self.hidden_category

    @property
    def repeat(self) -> int:
        return len(self.train_days)

    @property
    def calendar(self) -> Calendar:
        return self.train_days[0].calendar

    @property
    def event_count(self) -> int:
        return 2 * len(self.stops) - 2

    @cached_property
    def way(self) -> tuple[str, ...]:
        return tuple(stop.node for stop in self.stops)

    @property
    def steps(self) -> tuple[Range, ...]:
        """The trips and dwells in turn: from each event to the next."""
        return tuple(span for stop in self.stops[1:] for span in (stop.trip, stop.dwell))[:-1]

    @property
    def cost_of_dropping(self) -> float:
        """For all its trains, in minutes."""
        return (self.drop_cost or 0) * len(self.repetitions)

    @property
    def is_numbered(self) -> bool:
        return self.first_number is not None or any(self.numbers)

    @cached_property
    def repetitions(self) -> tuple[int, ...]:
        """The repetitions that are not cancelled, counted from 1."""
        return tuple(n for n, days in enumerate(self.train_days, 1) if days)

    @cached_property
    def running_days(self) -> Days:
        """The days on which any of its trains runs."""
        return self.calendar.adopt(union(self.train_days))

    def within(self, earliest: Sequence[int], latest: Sequence[int]) -> "Run":
        """With these slots in place of its own, one for each event."""
        slots = [None, *map(Range, earliest, latest), None]
        stops = zip(self.stops, slots[::2], slots[1::2], strict=True)
        return replace(self, stops=tuple(replace(stop, arrival=a, departure=d) for stop, a, d in stops))

    def days(self, repetition: int) -> Days:
        return self.train_days[repetition - 1]

    def shift_s(self, repetition: int) -> int:
        return (repetition - 1) * self.every_s

    def number(self, repetition: int) -> int | str | None:
        if self.numbers:
            own = self.numbers[repetition - 1] if repetition <= len(self.numbers) else ""
            return int(own) if re.fullmatch("[1-9][0-9]{0,8}", own) else own or None
        return None if self.first_number is None else self.first_number + (repetition - 1) * self.number_step
