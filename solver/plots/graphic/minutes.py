"""One line of a network graphic as a table: every station on its way, with the minutes out and back."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.model.runs import Run, arrival_event, departure_event, stop_of_event
from solver.plots.graphic import Graphic
from solver.plots.graphic.drawing import minute_of
from solver.plots.graphic.strands import Trip


class EventMinute(NamedTuple):
    run: Run
    repetition: int
    event: int
    text: str

    @property
    def kind(self) -> str:
        return "arrival" if self.event % 2 else "departure"

    @property
    def is_held(self) -> bool:
        slot = getattr(self.run.stops[stop_of_event(self.event)], self.kind)
        return slot is not None and slot.low == slot.high


class StationMinutes(NamedTuple):
    node: str
    stops: bool
    is_end: bool
    minutes: list[EventMinute | None]
    """Arrival and departure down the table; then those of the way up."""


def minutes_along(graphic: Graphic, run: Run) -> list[StationMinutes]:
    """Of the trains that the drawing shows. The run must be one of the graphic's."""
    times = {hourly.run.id: hourly.times for hourly in graphic.runs}
    out, back = next(_trips(graphic, run), (None, None))
    if out is None:
        return []

    def at(trip: Trip | None, stop: int, node: str) -> list[EventMinute | None]:
        if trip is None or not (0 <= stop < len(trip.run.stops) and trip.run.stops[stop].node == node):
            return [None, None]
        own, shift_s = times[trip.run.id], trip.run.shift_s(trip.repetition)
        return [
            EventMinute(trip.run, trip.repetition, event, minute_of(own[event] + shift_s))
            if 0 <= event < len(own)
            else None
            for event in (arrival_event(stop), departure_event(stop))
        ]

    turned = back.last + out.first if back else 0
    return [
        StationMinutes(
            stop.node,
            stops=stop.boarding,
            is_end=k in (0, len(out.run.stops) - 1),
            minutes=at(out, k, stop.node) + at(back, turned - k, stop.node),
        )
        for k, stop in enumerate(out.run.stops)
    ]


def _trips(graphic: Graphic, run: Run) -> Iterator[tuple[Trip, Trip | None]]:
    """The run's, each with its opposite: first where the drawing shows both."""
    for strand in graphic.courses:
        for own, opposite in ((strand.out, strand.back), (strand.back, strand.out)):
            if own and opposite and own.run.id == run.id:
                # Whichever direction is chosen, the table keeps its order, unless it would lose stations by that.
                is_turned = own is strand.back and len(opposite.run.stops) >= len(run.stops)
                yield (opposite, own) if is_turned else (own, opposite)
    for strand in graphic.courses:
        for trip in (trip for trip in strand.trips if trip.run.id == run.id):
            yield trip, strand.back if trip.way[0] == strand.a else strand.out
