"""The editor stores only minutes of the hour. These are its rules for the hours, which both reader and writer need."""

from collections.abc import Sequence

HOUR_S = 3600

FREQUENCIES = ((15, 0), (20, 0), (30, 0), (60, 0), (120, 0), (120, 60))
"""Interval and offset in minutes, of the editor's own frequencies by id."""

Place = tuple[float, float]


def starts_forward(start: Place, end: Place) -> bool:
    """The forward run starts at the left end, or at the upper one if the ends differ more in y than in x."""
    across, down = end[0] - start[0], end[1] - start[1]
    return down >= 0 if abs(down) > abs(across) else across >= 0


def unroll(start_s: int, minutes_s: Sequence[int], trips_s: Sequence[int]) -> list[int]:
    """A run's events, from the hour in which it starts, their minutes of the hour, and the stated trip times."""
    events = [start_s + minutes_s[0]]
    for index in range(1, len(minutes_s)):
        hours_s = trips_s[index // 2] // HOUR_S * HOUR_S if index % 2 else 0
        events.append(events[-1] + (minutes_s[index] - minutes_s[index - 1]) % HOUR_S + hours_s)
    return events


def return_hour_s(arrival_s: int, every_s: int) -> int:
    """The hour in which the backward run starts: it mirrors the forward run's arrival."""
    return (every_s * (arrival_s // every_s + 1) - arrival_s % every_s) // HOUR_S * HOUR_S
