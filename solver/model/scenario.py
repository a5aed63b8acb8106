"""A network and its periodic service intention, validated and frozen.

`solver.formats.scenario` builds these from a scenario file. Whoever changes a scenario for good changes that
document and reads it again, so `meta` and the author's spelling survive.

A run's *events* are numbered along its way: departure from stop 0, arrival at stop 1, departure from stop 1, …
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from math import gcd, lcm
from typing import NamedTuple

from solver.model.days import WEEK, Calendar, Day, Days, union
from solver.model.works import Possession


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


class Side(StrEnum):
    """An end of a station, as its track plan is drawn."""

    LEFT = "left"
    RIGHT = "right"

    @property
    def opposite(self) -> "Side":
        return Side.RIGHT if self is Side.LEFT else Side.LEFT


@dataclass(frozen=True, kw_only=True, slots=True)
class Approach:
    """A section on a station's track plan. `solver.model.track_plan` says what follows from it."""

    section: str
    end: Side
    flyover: bool = False


@dataclass(frozen=True, kw_only=True, slots=True)
class Platform:
    """One track of a station, a through track too. `solver.model.platforms` says which runs can take it."""

    id: str
    sections: tuple[str, ...] | None = None
    """Those from which it can be reached; None for all."""
    length: float | None = None
    """In metres."""
    boarding: bool = True
    stop_id: str | None = None
    """Its id in the GTFS feed that it came from."""
    towards: Side | None = None
    """The end towards which through trains use it; None for either."""


@dataclass(frozen=True, kw_only=True, slots=True)
class StationMove:
    """The arrivals, or the departures, of the trains that take a certain way through a station. None fits any."""

    event: str
    """`arrival` or `departure`."""
    from_section: str | None = None
    to_section: str | None = None
    platforms: tuple[str, ...] | None = None


class Margins(NamedTuple):
    """The seconds by which `other` must follow `one`, or else `one` must follow `other`."""

    after_one: int
    after_other: int


@dataclass(frozen=True, kw_only=True, slots=True)
class Exclusion:
    """Two routes that cross."""

    one: StationMove
    other: StationMove
    margin: Margins


@dataclass(frozen=True, kw_only=True, slots=True)
class Node:
    id: str
    name: str
    lat: float | None = None
    lon: float | None = None
    x: float | None = None
    y: float | None = None
    box: bool | None = None
    """Whether it has a box in the network graphic. None leaves that to the graphic."""
    box_x: float | None = None
    box_y: float | None = None
    min_transfer_s: int = 120
    passing: bool = True
    tracks: int | None = None
    clearance_s: int = 60
    platforms: tuple[Platform, ...] = ()
    """In their order on the ground. A node has these or `tracks`, never both."""
    exclusions: tuple[Exclusion, ...] = ()
    approaches: tuple[Approach, ...] = ()
    """At each end from top to bottom. Without any, the station has no track plan."""
    route_margin_s: int = 120
    keeps_left: bool = False
    stop_id: str | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Headway:
    """Between a train of the category `first` and one of `second` behind it. None stands for any train."""

    first: str | None = None
    second: str | None = None
    headway_s: int


@dataclass(frozen=True, kw_only=True, slots=True)
class Section:
    id: str
    a: str
    b: str
    headway_s: int
    km: float | None = None
    speed: float | None = None
    """In km/h."""
    tracks: int = 2
    crossing_s: int = 0
    headways: tuple[Headway, ...] = ()

    def headway_between(self, ahead: "Run", behind: "Run") -> int:
        """The seconds by which a train of `behind` must follow one of `ahead`. Every rule and analysis asks here."""
        for one in self.headways:
            if one.first in (None, ahead.headway_category) and one.second in (None, behind.headway_category):
                return one.headway_s
        return self.headway_s

    @property
    def possible_headways_s(self) -> set[int]:
        """Every value that `headway_between` can give."""
        return {self.headway_s, *(one.headway_s for one in self.headways)}

    def has_headway_for(self, category: str | None) -> bool:
        return category is not None and any(category in (one.first, one.second) for one in self.headways)


@dataclass(frozen=True, kw_only=True, slots=True)
class Closure:
    """It *catches* the trains that are on its section at some time between its start and its end."""

    id: str
    section: str
    start_s: int
    end_s: int
    days: Days = WEEK.every_day
    tracks: int = 0
    """How many stay open."""
    crossing_s: int | None = None
    slower_s: int = 0

    def crossing_on(self, section: Section) -> int:
        """The seconds between opposing trains while one track is left."""
        return section.crossing_s if self.crossing_s is None else self.crossing_s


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
    length: float | None = None
    """In metres."""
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

    @property
    def way(self) -> tuple[str, ...]:
        return tuple(stop.node for stop in self.stops)

    @property
    def steps(self) -> tuple[Range, ...]:
        """The trips and dwells in turn: from each event to the next."""
        return tuple(span for stop in self.stops[1:] for span in (stop.trip, stop.dwell))[:-1]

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

    def days(self, repetition: int) -> Days:
        return self.train_days[repetition - 1]

    def shift_s(self, repetition: int) -> int:
        return (repetition - 1) * self.every_s

    def number(self, repetition: int) -> int | str | None:
        if self.numbers:
            own = self.numbers[repetition - 1] if repetition <= len(self.numbers) else ""
            return int(own) if re.fullmatch("[1-9][0-9]{0,8}", own) else own or None
        return None if self.first_number is None else self.first_number + (repetition - 1) * self.number_step


class LinkKind(StrEnum):
    CONNECTION = "connection"
    DEPENDENCY = "dependency"
    TURNAROUND = "turnaround"
    COUPLING = "coupling"

    @property
    def shares_track(self) -> bool:
        """Whether its two trains stand on one track."""
        return self in (LinkKind.TURNAROUND, LinkKind.COUPLING)


@dataclass(frozen=True, kw_only=True, slots=True)
class End:
    """The event that a link holds on to, in the first repetition that the link joins."""

    run: str
    node: str
    event: int
    repetition: int = 1


@dataclass(frozen=True, kw_only=True, slots=True)
class Link:
    """Keeps the time from `source` to `target` within `gap`. Ids are unique within a kind."""

    id: str
    kind: LinkKind
    source: End
    target: End
    gap: Range
    weight: float = 0


TIE_PREFIX = "clock-face "


def is_tie(link: Link) -> bool:
    """Whether it is one of the dependencies by which the editor keeps a line's bands at one clock-face."""
    return link.kind is LinkKind.DEPENDENCY and link.id.startswith(TIE_PREFIX)


class Occurrence(NamedTuple):
    """The two repetitions that a link joins at one time of the day. It has lapsed if either is cancelled."""

    source: int
    target: int
    lapsed: bool


def occurrences(link: Link, source: Run, target: Run) -> Iterator[Occurrence]:
    """The repetitions named, then again every lcm of the two periods while both runs last."""
    sources = range(link.source.repetition, link.source.repetition + 1)
    targets = range(link.target.repetition, link.target.repetition + 1)
    if source.repeat > 1 and target.repeat > 1:
        cycle_s = lcm(source.every_s, target.every_s)
        sources = range(sources.start, source.repeat + 1, cycle_s // source.every_s)
        targets = range(targets.start, target.repeat + 1, cycle_s // target.every_s)
    for i, j in zip(sources, targets, strict=False):
        yield Occurrence(i, j, lapsed=not (source.days(i) and target.days(j)))


@dataclass(frozen=True, kw_only=True, slots=True)
class Symmetry:
    """At each node, one run's arrival and the other's departure lie equally far either side of a minute."""

    id: str
    one: str
    other: str
    minute_s: int = 0
    tolerance_s: int = 0
    period_s: int | None = None

    def period_for(self, *runs: Run) -> int:
        return self.period_s or gcd(3600, *(run.every_s for run in runs if run.repeat > 1))

    def off_s(self, sum_s: int, period_s: int) -> int:
        """By how much an arrival plus the opposite departure exceeds the nearest symmetric sum. It may be negative."""
        return (sum_s - 2 * self.minute_s + period_s // 2) % period_s - period_s // 2


@dataclass(frozen=True, kw_only=True, slots=True)
class SavedCorridor:
    """Stations in a row, for diagrams and tables. Its id is its name."""

    id: str
    stations: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Nodes, sections and runs are keyed by id, in the order of the file."""

    name: str
    description: str = ""
    period_s: int | None = None
    timezone: str | None = None
    calendar: Calendar = WEEK
    nodes: Mapping[str, Node]
    sections: Mapping[str, Section]
    closures: tuple[Closure, ...] = ()
    runs: Mapping[str, Run]
    links: tuple[Link, ...] = ()
    symmetries: tuple[Symmetry, ...] = ()
    symmetry_minute_s: int = 0
    """With the tolerance, what a line gets when it is made symmetric. Only `symmetries` bind."""
    symmetry_tolerance_s: int = 0
    corridors: tuple[SavedCorridor, ...] = ()
    possessions: tuple[Possession, ...] = ()

    def __post_init__(self) -> None:
        """Runs and closures that come from another scenario take on this one's calendar.

        A symmetry goes when either of its runs is left out.
        """
        if self.symmetries:
            kept = tuple(each for each in self.symmetries if each.one in self.runs and each.other in self.runs)
            object.__setattr__(self, "symmetries", kept)
        calendar = self.calendar
        if any(run.calendar is not calendar for run in self.runs.values()):
            adopted = {
                id_: replace(run, train_days=tuple(map(calendar.adopt, run.train_days)))
                for id_, run in self.runs.items()
            }
            object.__setattr__(self, "runs", adopted)
        if any(closure.days.calendar is not calendar for closure in self.closures):
            closures = tuple(replace(closure, days=calendar.adopt(closure.days)) for closure in self.closures)
            object.__setattr__(self, "closures", closures)

    @property
    def train_count(self) -> int:
        return sum(len(run.repetitions) for run in self.runs.values())

    def choose_day(self, text: str | None) -> Day:
        """The day that an address names, or else the first on which a train runs: of dates, the first ordinary one."""
        if day := self.calendar.find(text):
            return day
        running = union(run.running_days for run in self.runs.values()) or self.calendar.every_day
        return (self._most_alike(running) if self.calendar.is_dated else running).first

    def _most_alike(self, days: Days) -> Days:
        groups = self.calendar.groups(run.running_days for run in self.runs.values())
        return max((alike & days for alike in groups), key=len)

    def alike_days(self, *, with_nights: bool = True) -> list[Days]:
        """All days, in groups that have the same trains and closures. `with_nights`: on the days either side too."""
        sets = {days for run in self.runs.values() for days in run.train_days} | {one.days for one in self.closures}
        if with_nights:
            sets |= {shifted for days in sets for shifted in (days.day_after(), days.day_before())}
        return self.calendar.groups(sets)

    def links_of(self, kind: LinkKind) -> list[Link]:
        return [link for link in self.links if link.kind is kind]

    def occurrences(self, link: Link) -> Iterator[Occurrence]:
        return occurrences(link, self.runs[link.source.run], self.runs[link.target.run])

    def with_trains_only(self) -> "Scenario":
        """Without the runs that have no date in the calendar."""
        running = [run.id for run in self.runs.values() if run.repetitions]
        return self if len(running) == len(self.runs) else self.only(running)

    def mirrored_runs(self) -> Iterator[tuple[Symmetry, Run, Run]]:
        """Each symmetry that has not lapsed. Event e of one run mirrors the e-th from the end of the other."""
        for symmetry in self.symmetries:
            one, other = self.runs[symmetry.one], self.runs[symmetry.other]
            if one.repetitions and other.repetitions:
                yield symmetry, one, other

    def only(self, run_ids: Collection[str]) -> "Scenario":
        """The same network with just these runs, and the links and symmetries among them."""
        kept = set(run_ids)
        return replace(
            self,
            runs={run.id: run for run in self.runs.values() if run.id in kept},
            links=tuple(link for link in self.links if link.source.run in kept and link.target.run in kept),
        )
