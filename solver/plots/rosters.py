"""A fleet's rosters as a bar chart: a row for each vehicle and a bar for each trip. Places are shares of its width."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, pairwise
from typing import NamedTuple

from solver.analysis.plan import Plan
from solver.analysis.rosters import Roster
from solver.analysis.tours import Trip
from solver.model.clock import short_clock
from solver.model.passengers import carries_passengers
from solver.model.runs import Range
from solver.plots.pens import pen_of

HOUR_S = 3600
_LONGEST_CODE = 4
_LETTERS_IN_A_BAR = 6


class TripBar(NamedTuple):
    trip: Trip
    left: float
    width: float
    label: str
    """The train's number, or else its departure, if there is room."""
    color: str
    is_hollow: bool
    """It takes no passengers."""
    is_proposed: bool


class StationMark(NamedTuple):
    middle: float
    code: str


class Tie(NamedTuple):
    """Between two bars that a turnaround or a coupling joins."""

    left: float
    width: float


class VehicleRow(NamedTuple):
    number: int
    bars: list[TripBar]
    ties: list[Tie]
    marks: list[StationMark]


class RosterChart(NamedTuple):
    hours: list[tuple[float, str]]
    rows: list[VehicleRow]
    stations: dict[str, str]
    """The name behind each code."""


def span_of(rosters: Iterable[Roster]) -> Range:
    """In whole hours, with room for a station's code at both ends."""
    ends = [(roster[0].first.departure_s, roster[-1].last.arrival_s) for roster in rosters]
    first_s, last_s = min(first for first, _ in ends) - HOUR_S // 4, max(last for _, last in ends) + HOUR_S // 4
    return Range(first_s // HOUR_S * HOUR_S, -(-last_s // HOUR_S) * HOUR_S)


def letters_wanted(rosters: Iterable[Roster], span: Range) -> float:
    """The chart's width, in letters, at which most bars have room for their labels."""
    durations = sorted(
        trip.arrival_s - trip.departure_s for roster in rosters for tour in roster for trip in tour.trips
    )
    return _LETTERS_IN_A_BAR * (span.high - span.low) / max(durations[len(durations) // 4], 60)


def roster_chart(plan: Plan, rosters: Sequence[Roster], span: Range, letters: float) -> RosterChart:
    """`letters` is how many fit into its width. What lies outside the span is cut off."""
    trips = [trip for roster in rosters for tour in roster for trip in tour.trips]
    codes = _codes(plan, {node for trip in trips for node in (trip.origin, trip.destination)})
    scale = _Scale(span, letters)
    hours = [(scale.at(time_s), short_clock(time_s)) for time_s in range(max(span.low, 0), span.high, HOUR_S)]
    return RosterChart(
        hours=hours,
        rows=[_row(number, roster, scale, codes) for number, roster in enumerate(rosters, 1)],
        stations={code: plan.place(node) for node, code in codes.items() if code != plan.place(node)},
    )


class _Scale(NamedTuple):
    span: Range
    letters: float

    def at(self, time_s: float) -> float:
        return (time_s - self.span.low) / (self.span.high - self.span.low)

    def between(self, start_s: int, end_s: int) -> tuple[float, float]:
        left, right = (min(max(self.at(time_s), 0), 1) for time_s in (start_s, end_s))
        return left, right - left


def _row(number: int, roster: Roster, scale: _Scale, codes: dict[str, str]) -> VehicleRow:
    bars = [_bar(trip, scale, is_proposed=tour.is_proposed) for tour in roster for trip in tour.trips]
    tied = (pair for tour in roster for pair in pairwise(tour.trips))
    ties = [Tie(*scale.between(one.arrival_s, other.departure_s)) for one, other in tied]
    return VehicleRow(
        number,
        [bar for bar in bars if bar.width > 0],
        [tie for tie in ties if tie.width > 0],
        list(_marks([bar.trip for bar in bars], scale, codes)),
    )


def _bar(trip: Trip, scale: _Scale, *, is_proposed: bool) -> TripBar:
    run, (left, width) = trip.working.run, scale.between(trip.departure_s, trip.arrival_s)
    clock = short_clock(trip.departure_s // 60 * 60)
    labels = str(run.number(trip.working.repetition) or clock), clock, clock[2:]
    label = next((label for label in labels if len(label) + 0.3 <= width * scale.letters), "")
    return TripBar(trip, left, width, label, pen_of(run).color, not carries_passengers(run), is_proposed)


def _marks(trips: Sequence[Trip], scale: _Scale, codes: dict[str, str]) -> Iterator[StationMark]:
    """Where the vehicle stands. A code is left out where it would touch the one before."""
    stands = [
        (trips[0].departure_s, trips[0].origin),
        *(((one.arrival_s + other.departure_s) / 2, other.origin) for one, other in pairwise(trips)),
        (trips[-1].arrival_s, trips[-1].destination),
    ]
    free_from = 0.0
    for time_s, node in stands:
        middle, half = scale.at(time_s), (0.6 * len(codes[node]) + 0.3) / scale.letters
        if free_from <= middle - half and middle + half <= 1:
            free_from = middle + half
            yield StationMark(middle, codes[node])


def _codes(plan: Plan, nodes: Iterable[str]) -> dict[str, str]:
    """A short id is the railway's own code. Otherwise the initials of the name, or its first letters."""
    codes: dict[str, str] = {}
    for node in sorted(nodes, key=plan.place):
        words = re.findall(r"\w+", name := plan.place(node))
        wish = "".join(word[0] for word in words[:3]) if len(words) > 1 else name[:3]
        wishes = [
            *(text for text in (node, name) if len(text) <= _LONGEST_CODE and not text.isdecimal()),
            wish,
            name[:4],
        ]
        numbered = (f"{wish}{n}" for n in count(2))
        codes[node] = next(code for code in chain(wishes, numbered) if code not in codes.values())
    return codes
