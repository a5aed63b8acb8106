"""Nodes with their platforms, the sections between them, and closures."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from solver.model.days import WEEK, Days
from solver.model.runs import Run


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
    weight: float | None = None
    """How many passengers board on a day. Only an estimate of the demand reads it."""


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

    def headway_between(self, ahead: Run, behind: Run) -> int:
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
class SavedCorridor:
    """Stations in a row, for diagrams and tables. Its id is its name."""

    id: str
    stations: tuple[str, ...]
