"""A station's tracks through the day. Tracks are counted, not assigned: a stay goes on the first row that is free."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from solver.check.stations import stays_at
from solver.check.violation import CheckedTrains, as_seen
from solver.model.days import Day
from solver.model.scenario import Run, Scenario
from solver.model.station_tracks import assign_tracks
from solver.model.timetable import Train


class Bar(NamedTuple):
    """A stay of one train, or of the two of a turnaround. The track is free again at `free_s`."""

    arrival_s: int
    departure_s: int
    free_s: int
    track: int
    """From 1."""
    runs: tuple[Run, ...]
    trains: tuple[str, ...]

    @property
    def label(self) -> str:
        return " › ".join(dict.fromkeys(run.line or run.id for run in self.runs))


@dataclass(frozen=True)
class Occupation:
    bars: tuple[Bar, ...]

    @property
    def peak(self) -> Bar | None:
        """The first stay that needs the last track."""
        return max(self.bars, key=lambda bar: bar.track, default=None)


def occupation_of(scenario: Scenario, trains: Iterable[Train], node: str, day: Day) -> Occupation:
    """With the trains of the day before that are still there after midnight."""
    whole = CheckedTrains(scenario, {train.key: train for train in trains})
    clearance_s = scenario.nodes[node].clearance_s
    stays = sorted(
        (stay.arrival_s + shift_s, max(stay.arrival_s, stay.departure_s) + shift_s, stay.trains)
        for stay in stays_at(whole, {node}).get(node, ())
        for shift_s, days in as_seen(stay.days)
        if day in days and stay.departure_s + shift_s + clearance_s > 0
    )
    tracks = assign_tracks((arrival_s, departure_s + clearance_s) for arrival_s, departure_s, _ in stays)
    bars = []
    for (arrival_s, departure_s, keys), track in zip(stays, tracks, strict=True):
        runs, names = tuple(scenario.runs[run] for run, _ in keys), tuple(map(whole.name, keys))
        bars.append(Bar(arrival_s, departure_s, departure_s + clearance_s, track + 1, runs, names))
    return Occupation(tuple(bars))


STRIP_S = 2 * 3600
STRIP_WIDTH = 960
TRACK_HEIGHT = 30


class PlacedBar(NamedTuple):
    """A bar within one strip, in pixels from the strip's corner."""

    bar: Bar
    x: float
    y: int
    width: float
    clearance: float
    has_label: bool


class Strip(NamedTuple):
    ticks: list[tuple[float, int]]
    boxes: list[PlacedBar]


def strips_of(occupation: Occupation) -> list[Strip]:
    """The day in strips of two hours. Empty ones are left out."""
    strips = []
    for start_s in range(0, max((bar.free_s for bar in occupation.bars), default=0), STRIP_S):
        if bars := [bar for bar in occupation.bars if bar.free_s > start_s and bar.arrival_s < start_s + STRIP_S]:
            ticks = [(_x(time_s, start_s), time_s) for time_s in range(start_s, start_s + STRIP_S + 1, 600)]
            strips.append(Strip(ticks, _boxes(bars, start_s)))
    return strips


def _boxes(bars: list[Bar], start_s: int) -> list[PlacedBar]:
    boxes, written_until = [], dict[int, float]()
    for bar in bars:
        left, right, free = (_x(time_s, start_s) for time_s in (bar.arrival_s, bar.departure_s, bar.free_s))
        if has_label := left >= written_until.get(bar.track, 0):
            written_until[bar.track] = left + 6 * len(bar.label) + 4
        y = (bar.track - 1) * TRACK_HEIGHT
        boxes.append(PlacedBar(bar, left, y, max(round(right - left, 1), 2), round(free - left, 1), has_label))
    return boxes


def _x(time_s: int, start_s: int) -> float:
    return round(min(max(time_s - start_s, 0), STRIP_S) * STRIP_WIDTH / STRIP_S, 1)
