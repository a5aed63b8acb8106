"""A station's tracks through the day: a row for each platform, or where tracks are only counted, as few as will do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.check import Violation
from solver.check.exclusions import SeenMove, close_pairs
from solver.check.stations import Visit, stays_at
from solver.check.violation import CheckedTrains, as_seen
from solver.model.days import Day
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.station_tracks import assign_tracks
from solver.model.timetable import Train, TrainKey

CLOSE_S = 2 * 60
"""Crossing routes are marked where they have less than this to spare."""


class Bar(NamedTuple):
    """A stay of one train, or of all that share its track. The track is free again at `free_s`."""

    arrival_s: int
    departure_s: int
    free_s: int
    track: int
    """The row, from 1."""
    runs: tuple[Run, ...]
    trains: tuple[str, ...]
    visits: tuple[Visit, ...] = ()
    platform: str | None = None

    @property
    def label(self) -> str:
        return " › ".join(dict.fromkeys(run.line or run.id for run in self.runs))


class Crossing(NamedTuple):
    """Two trains on routes that cross, one closely after the other. Each has its time and its row."""

    ahead: tuple[int, int]
    behind: tuple[int, int]
    trains: tuple[str, str]
    margin_s: int

    @property
    def gap_s(self) -> int:
        return self.behind[0] - self.ahead[0]


@dataclass(frozen=True)
class Occupation:
    bars: tuple[Bar, ...]
    crossings: tuple[Crossing, ...] = ()

    @property
    def peak(self) -> Bar | None:
        """The first stay in the last row."""
        return max(self.bars, key=lambda bar: bar.track, default=None)


def occupation_of(scenario: Scenario, trains: Iterable[Train], node: str, day: Day) -> Occupation:
    """Each stay on the first row that is free. With the trains of the day before that are there after midnight."""
    bars = _bars(CheckedTrains(scenario, {train.key: train for train in trains}), node, day)
    tracks = assign_tracks((bar.arrival_s, bar.free_s) for bar in bars)
    return Occupation(tuple(bar._replace(track=track + 1) for bar, track in zip(bars, tracks, strict=True)))


def platform_chart(checked: CheckedTrains, node: str, day: Day) -> Occupation:
    """Each stay on its platform's row, and one that has none on a row below them all."""
    rows = {platform.id: row for row, platform in enumerate(checked.scenario.nodes[node].platforms, 1)}

    def row_of(platform: str | None) -> int:
        return rows.get(platform or "", len(rows) + 1)

    def spot(move: SeenMove) -> tuple[int, int]:
        return move.time_s, row_of(checked.trains[move.train].platform_at(stop_of_event(move.event)))

    crossings = dict.fromkeys(
        Crossing(spot(ahead), spot(behind), (checked.name(ahead.train), checked.name(behind.train)), margin_s)
        for station, ahead, behind, margin_s in close_pairs(checked, CLOSE_S)
        if station.id == node and day in ahead.days & behind.days
    )
    bars = (bar._replace(track=row_of(bar.platform)) for bar in _bars(checked, node, day))
    return Occupation(tuple(bars), tuple(crossings))


def clashes_on(day: Day, clashes: Iterable[Violation]) -> Iterator[tuple[int, Violation]]:
    """Each with its time on that day."""
    for clash in clashes:
        for shift_s, days in as_seen(clash.days) if clash.days else ():
            if day in days and (time_s := (clash.time_s or 0) + shift_s) >= 0:
                yield time_s, clash


def _bars(checked: CheckedTrains, node: str, day: Day) -> list[Bar]:
    clearance_s = checked.scenario.nodes[node].clearance_s
    bars = [
        Bar(
            stay.arrival_s + shift_s,
            stay.departure_s + shift_s,
            stay.departure_s + shift_s + clearance_s,
            0,
            tuple(checked.scenario.runs[run] for run, _ in stay.trains),
            tuple(map(checked.name, stay.trains)),
            tuple(zip(stay.trains, stay.stops, strict=True)),
            stay.platform,
        )
        for stay in stays_at(checked, {node}).get(node, ())
        for shift_s, days in as_seen(stay.days)
        if day in days and stay.departure_s + shift_s + clearance_s > 0
    ]
    return sorted(bars, key=lambda bar: (bar.arrival_s, bar.departure_s, bar.visits))


STRIP_S = 2 * 3600
STRIP_WIDTH = 960
TRACK_HEIGHT = 36
_BAR_MIDDLE = 18
_LETTER_WIDTH = 6
_LONGEST_LABEL = 16
_UNNAMED_SHARE = 0.03


class PlacedBar(NamedTuple):
    """A bar within one strip, in pixels from the strip's corner."""

    bar: Bar
    x: float
    y: int
    width: float
    clearance: float
    label: str
    minutes: str
    """Both are empty where the bar before has taken the room."""
    clashes: bool


class Strip(NamedTuple):
    ticks: list[tuple[float, int]]
    boxes: list[PlacedBar]
    crossings: list[tuple[Crossing, tuple[float, int], tuple[float, int]]]
    width: float


def strips_of(
    occupation: Occupation, span: Range | None = None, clashes: Sequence[tuple[int, Violation]] = ()
) -> list[Strip]:
    """The span, or the day, in strips of two hours; of one, where too many stays would lack their name otherwise."""
    span = span or Range(0, -(-max((bar.free_s for bar in occupation.bars), default=0) // STRIP_S) * STRIP_S)
    clashing: dict[TrainKey, list[int]] = defaultdict(list)
    for time_s, clash in clashes:
        for train in clash.trains:
            clashing[train].append(time_s)
    strips = _strips(occupation, span, STRIP_S, clashing)
    labels = [box.label for strip in strips for box in strip.boxes]
    return (
        strips
        if labels.count("") <= _UNNAMED_SHARE * len(labels)
        else _strips(occupation, span, STRIP_S // 2, clashing)
    )


class _Window(NamedTuple):
    low: int
    high: int
    scale: float
    """Pixels for a second."""


def _strips(occupation: Occupation, span: Range, length_s: int, clashing: dict[TrainKey, list[int]]) -> list[Strip]:
    """Without the empty ones."""
    strips = []
    for start_s in range(span.low, span.high, length_s):
        shown = _Window(start_s, min(start_s + length_s, span.high), STRIP_WIDTH / length_s)
        if bars := [bar for bar in occupation.bars if bar.free_s > shown.low and bar.arrival_s < shown.high]:
            ticks = [(_x(time_s, shown), time_s) for time_s in range(shown.low, shown.high + 1, length_s // 12)]
            crossings = [
                (one, _spot(*one.ahead, shown), _spot(*one.behind, shown))
                for one in occupation.crossings
                if one.behind[0] >= shown.low and one.ahead[0] < shown.high
            ]
            strips.append(Strip(ticks, _boxes(bars, shown, clashing), crossings, _x(shown.high, shown)))
    return strips


def _boxes(bars: list[Bar], shown: _Window, clashing: dict[TrainKey, list[int]]) -> list[PlacedBar]:
    boxes, written_until = [], dict[tuple[int, int], float]()
    for bar in bars:
        left, right, free = (_x(time_s, shown) for time_s in (bar.arrival_s, bar.departure_s, bar.free_s))
        label = bar.label if len(bar.label) <= _LONGEST_LABEL else bar.label[: _LONGEST_LABEL - 1] + "…"
        minutes = "–".join(dict.fromkeys(f"{time_s // 60 % 60:02}" for time_s in (bar.arrival_s, bar.departure_s)))
        texts = []
        for line, text in enumerate((label, minutes)):
            texts.append(text if left >= written_until.get((bar.track, line), 0) else "")
            if texts[-1]:
                written_until[bar.track, line] = left + _LETTER_WIDTH * len(text) + 2
        # A clash of crossing routes is dated by the later train, which may come after this one has left.
        near = (time_s for train, _ in bar.visits for time_s in clashing.get(train, ()))
        clashes = any(bar.arrival_s <= time_s <= bar.free_s + 5 * CLOSE_S for time_s in near)
        y, width = (bar.track - 1) * TRACK_HEIGHT, max(round(right - left, 1), 3)
        boxes.append(PlacedBar(bar, left, y, width, max(round(free - left, 1), width), texts[0], texts[1], clashes))
    return boxes


def _spot(time_s: int, row: int, shown: _Window) -> tuple[float, int]:
    return _x(time_s, shown), (row - 1) * TRACK_HEIGHT + _BAR_MIDDLE


def _x(time_s: int, shown: _Window) -> float:
    return round((min(max(time_s, shown.low), shown.high) - shown.low) * shown.scale, 1)
