"""Writes the trips that run in a run's trains, so that an export can list them as the publisher did."""

from collections.abc import Iterator
from itertools import islice

from solver.formats.documents import Document
from solver.formats.inference.published import Series, TimedTrain
from solver.formats.reading import UniqueNames, without_blanks
from solver.formats.scenario.days import write_days
from solver.model import limits
from solver.model.clock import short_clock


def second_trips(series: Series) -> list[Document]:
    return list(islice(_second_trips(series), limits.ENTRIES))


def _second_trips(series: Series) -> Iterator[Document]:
    unique = UniqueNames()
    for repetition, train in series.trains.items():
        for trip in train.carried:
            calls, days = list(_calls(series, repetition, trip)), trip.service.days & train.service.days
            if days and len(calls) > 1:
                written = {
                    "id": unique(trip.label),
                    "train": series.numbers[repetition],
                    "departure": short_clock(calls[0][1]),
                    "stations": [node for node, _ in calls][: limits.ENTRIES],
                    "number": trip.number,
                    "line": None if trip.service.line == series.service.line else trip.service.line,
                }
                written = without_blanks(written)
                write_days(written, days)
                yield written


def _calls(series: Series, repetition: int, trip: TimedTrain) -> Iterator[tuple[str, int]]:
    """The train's stations and departures at the trip's stops. They go by time, since a given network has other ids."""
    ahead = [visit.shifted(series.shift_s(repetition)) for visit in series.visits if visit.boarding]
    for call in (visit.shifted(trip.start_s) for visit in trip.visits if visit.boarding):
        then = [one for one in ahead if one.arrival_s <= call.departure_s and call.arrival_s <= one.departure_s]
        if then:
            found = max(then, key=lambda one: one.node == call.node)
            ahead = ahead[ahead.index(found) + 1 :]
            yield found.node, found.departure_s
