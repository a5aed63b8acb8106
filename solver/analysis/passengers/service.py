"""What a day's passenger trains offer each station, as far as that is known before they are solved."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise
from statistics import median_low

from solver.engine.provisional import slots_by_run
from solver.model.clock import LAST_S
from solver.model.days import Day
from solver.model.passengers import passenger_stops
from solver.model.runs import Range, departure_event
from solver.model.scenario import Scenario

HOUR_S = 3600
USUAL_HOURS = Range(6 * HOUR_S, 22 * HOUR_S)


class Service:
    """Of several scenarios it holds the most that any of them offers."""

    def __init__(self) -> None:
        self.calls: Counter[str] = Counter()
        """How many trains stop for passengers."""
        self.rides_s: dict[str, dict[str, int]] = defaultdict(dict)
        """The least time to each station at which a train stops next."""
        self.departures: dict[str, Range] = {}
        """The first and the last, each at the start of its slot."""

    def add(self, scenario: Scenario, day: Day, ids: Mapping[str, str] | None = None) -> "Service":
        """`ids` has the id to use for each station that goes by another."""
        today, slots, calls = scenario.calendar.of(day), slots_by_run(scenario), Counter[str]()
        for run in scenario.runs.values():
            trains = [n for n in run.repetitions if run.days(n) & today]
            stops = {k: (ids or {}).get(run.way[k], run.way[k]) for k in passenger_stops(run)} if trains else {}
            calls.update(dict.fromkeys(stops.values(), len(trains)))
            for (a, here), (b, there) in pairwise(stops.items()):
                ride_s = sum(stop.trip.low + stop.dwell.low for stop in run.stops[a + 1 : b + 1])
                self.rides_s[here][there] = min(ride_s, self.rides_s[here].get(there, ride_s))
                if run.id in slots:
                    leaves_s = slots[run.id][departure_event(a)].low
                    times_s = [*self.departures.get(here, ()), *(leaves_s + run.shift_s(n) for n in trains)]
                    self.departures[here] = Range(min(times_s), max(times_s))
        self.calls |= calls
        return self

    def hours_between(self, origin: str, destination: str, journey_s: int) -> Range:
        """The whole hours in which passengers can expect a train for that journey."""
        here = self.departures.get(origin, USUAL_HOURS)
        there = self.departures.get(destination, Range(0, LAST_S))
        return _whole_hours(max(here.low, there.low - journey_s), min(here.high, there.high - journey_s))

    @property
    def usual_hours(self) -> Range:
        """Those of the usual day in which a typical station has trains."""
        firsts_s, lasts_s = zip(*(self.departures.values() or [USUAL_HOURS]), strict=True)
        own = _whole_hours(median_low(firsts_s), median_low(lasts_s))
        return overlap(own, USUAL_HOURS) or own


def overlap(one: Range, other: Range) -> Range | None:
    low, high = max(one.low, other.low), min(one.high, other.high)
    return Range(low, high) if low < high else None


def _whole_hours(first_s: int, last_s: int) -> Range:
    """At least one, and none that ends after the last train."""
    end_s = max(last_s // HOUR_S, 1) * HOUR_S
    return Range(min(first_s // HOUR_S * HOUR_S, end_s - HOUR_S), end_s)
