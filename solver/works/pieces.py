"""A train on the days of the works: what is done with it, and the one or more pieces in which it then runs."""

from dataclasses import dataclass, replace
from functools import cached_property

from solver.model.days import Days
from solver.model.runs import Range, Run, Stop, arrival_event, departure_event, stop_of_event
from solver.model.timetable import Platforms, Train, TrainKey
from solver.model.works import Treatment


@dataclass(frozen=True, kw_only=True)
class Piece:
    """A train, or a part of one, on its own or another way."""

    stops: tuple[Stop, ...]
    origins: tuple[int | None, ...]
    """For each stop, its position in the base run; None on a diversion."""
    due: tuple[int, ...]
    """For each event, the time of the base timetable, plus what a diversion takes longer."""
    times: tuple[int, ...]
    platforms: Platforms

    @classmethod
    def of(cls, run: Run, train: Train) -> "Piece":
        times, platforms = tuple(train.event_times()), train.platforms or (None,) * len(run.stops)
        return cls(stops=run.stops, origins=tuple(range(len(run.stops))), due=times, times=times, platforms=platforms)

    @cached_property
    def nodes(self) -> frozenset[str]:
        return frozenset(stop.node for stop in self.stops)

    @property
    def delay_s(self) -> int:
        return max(time_s - due_s for time_s, due_s in zip(self.times, self.due, strict=True))

    def between(self, first: int, last: int) -> "Piece":
        """From one of its stops to a later one."""
        stops, events = slice(first, last + 1), slice(departure_event(first), arrival_event(last) + 1)
        start, *others, end = self.stops[stops]
        start = replace(start, section="", trip=Range(0, 0), dwell=Range(0, 0))
        return Piece(
            stops=(start, *others, replace(end, dwell=Range(0, 0))),
            origins=self.origins[stops],
            due=self.due[events],
            times=self.times[events],
            platforms=self.platforms[stops],
        )

    def event_like(self, event: int) -> int | None:
        """Its own event for one of the base run, if it has that."""
        if (stop := stop_of_event(event)) not in self.origins:
            return None
        own = (arrival_event if event % 2 else departure_event)(self.origins.index(stop))
        return own if 0 <= own < len(self.times) else None


@dataclass(frozen=True, kw_only=True)
class Variant:
    """One train of the base timetable on some of its days. A cancelled one has no pieces."""

    train: TrainKey
    days: Days
    treatment: Treatment
    pieces: tuple[Piece, ...]
    leeway_s: int = 0
    """How much later than due it may run."""
    has_buses: bool = True
    """Whether buses serve the stops that it leaves out."""

    @property
    def course(self) -> object:
        """Equal for two variants of a train that differ only in their days."""
        return self.train, self.has_buses, tuple((piece.stops, piece.times, piece.platforms) for piece in self.pieces)
