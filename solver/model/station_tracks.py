"""Puts the trains at a station on tracks. A scenario only counts its tracks, so this is never part of a timetable."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

Moment = TypeVar("Moment", int, tuple[int, int])
"""A time, or a time and a number that orders equal times."""


def assign_tracks(stays: Iterable[tuple[Moment, Moment]], count: int | None = None) -> Iterator[int]:
    """The track of each stay, from 0. Stays come in order of arrival, each with the moment it frees its track.

    Given the station's `count`, a train takes the track that has been free longest, which leaves the most slack.
    Without it, a train takes the first free track, which needs the fewest.
    """
    free_from: dict[int, Moment] = {}
    for arrival, freed in stays:
        if count is None:
            track = next((track for track, free in free_from.items() if free <= arrival), len(free_from))
        else:
            track = len(free_from) if len(free_from) < count else min(free_from, key=free_from.__getitem__)
        free_from[track] = freed
        yield track
