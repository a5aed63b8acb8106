"""A station's hour round a dial. Trains that meet there gather at the same minutes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import cos, sin, tau
from typing import NamedTuple

from solver.analysis.station import HOUR_S, Movement

RADIUS = 104
_LABEL_X = RADIUS + 46
_LABEL_WIDTH = 200
_LINE_HEIGHT = 16

Spot = tuple[float, float]


class Hand(NamedTuple):
    """One train's arrival, an arrow inside the rim, or its departure, one outside it."""

    movement: Movement
    time_s: int
    angle: float
    """Degrees, clockwise from the top."""
    leader: tuple[Spot, ...]
    label: Spot


@dataclass(frozen=True)
class StationClock:
    """The dial's centre is at (0, 0)."""

    hands: tuple[Hand, ...]
    half_height: float
    half_width: float = _LABEL_X + _LABEL_WIDTH

    @property
    def box(self) -> tuple[float, ...]:
        return -self.half_width, -self.half_height, 2 * self.half_width, 2 * self.half_height

    @property
    def numerals(self) -> list[tuple[int, Spot]]:
        return [(minute, _on_dial(minute * 60, RADIUS - 34)) for minute in range(0, 60, 5)]


def station_clock(movements: Iterable[Movement], hour_s: int) -> StationClock:
    """Labels stand in a column on each side, in the order of the dial."""
    events = [(m.time_s(n), m) for m in movements for n in m.between(hour_s, hour_s + HOUR_S)]
    events.sort(key=lambda event: (event[0], not event[1].arrives))
    right = [event for event in events if event[0] - hour_s < HOUR_S / 2]
    hands = (*_column(right, 1), *_column(events[len(right) :][::-1], -1))
    return StationClock(hands, max([RADIUS + 36, *(abs(hand.label[1]) + _LINE_HEIGHT for hand in hands)]))


def _column(events: list[tuple[int, Movement]], side: int) -> Iterator[Hand]:
    elbows = [_on_dial(time_s, RADIUS + 24) for time_s, _ in events]
    for (time_s, movement), elbow, y in zip(events, elbows, _spread([y for _, y in elbows]), strict=True):
        leader = (_on_dial(time_s, RADIUS), elbow, (side * (RADIUS + 26), elbow[1]), (side * (_LABEL_X - 5), y))
        yield Hand(movement, time_s, time_s % HOUR_S / 10, leader, (side * _LABEL_X, y))


def _spread(wanted: list[float]) -> list[float]:
    """The nearest heights that are a line apart: neighbours that would touch move as one block, centred on them."""
    blocks: list[tuple[float, int]] = []
    for index, y in enumerate(wanted):
        total, size = y - index * _LINE_HEIGHT, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / size:
            more, others = blocks.pop()
            total, size = total + more, size + others
        blocks.append((total, size))
    levels = [total / size for total, size in blocks for _ in range(size)]
    return [round(level + index * _LINE_HEIGHT, 1) for index, level in enumerate(levels)]


def _on_dial(time_s: int, radius: float) -> Spot:
    angle = tau * time_s / HOUR_S
    return round(radius * sin(angle), 1), round(-radius * cos(angle), 1)
