"""A fleet's day, cut into the work between which a vehicle is free to choose."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from solver.analysis.plan import Plan, Working
from solver.analysis.units import UnitJourney, unit_journeys
from solver.model.days import Day, Days
from solver.model.links import LinkKind
from solver.model.runs import arrival_event, departure_event

LEAST_TURN_S = 5 * 60


class Trip(NamedTuple):
    """A vehicle in one train, from one of its stops to a later one."""

    working: Working
    start: int
    end: int

    @property
    def origin(self) -> str:
        return self.working.run.stops[self.start].node

    @property
    def destination(self) -> str:
        return self.working.run.stops[self.end].node

    @property
    def departure_s(self) -> int:
        return self.working.times[departure_event(self.start)]

    @property
    def arrival_s(self) -> int:
        return self.working.times[arrival_event(self.end)]

    @property
    def is_whole_train(self) -> bool:
        return (self.start, self.end) == (0, len(self.working.run.stops) - 1)


@dataclass(frozen=True, eq=False)
class Tour:
    """Trips that one vehicle must make in turn, since couplings or stated turnarounds tie them together."""

    trips: tuple[Trip, ...]
    is_proposed: bool = False
    """An empty run that the scenario does not have."""

    @property
    def first(self) -> Trip:
        return self.trips[0]

    @property
    def last(self) -> Trip:
        return self.trips[-1]


class StockChange(NamedTuple):
    """A tour takes a vehicle from those that stand ready at a station, or its vehicle is ready there again."""

    time_s: int
    takes: bool
    tour: Tour


@dataclass(frozen=True, kw_only=True)
class FleetDay:
    plan: Plan
    """Of the fleet's runs alone."""
    tours: tuple[Tour, ...]
    least_turn_s: int
    stated_turn_s: Mapping[str, int]
    """By station, the least time of the fleet's turnarounds there."""
    trains: int
    stated_turns: int
    under_way: int

    def turn_s(self, node: str) -> int:
        return self.stated_turn_s.get(node, self.least_turn_s)

    def ready_s(self, tour: Tour) -> int:
        """A tour that takes no time must not hand its vehicle to itself."""
        return max(tour.last.arrival_s + self.turn_s(tour.last.destination), tour.first.departure_s + 1)

    def stock_changes(self) -> dict[str, list[StockChange]]:
        """By station, in order of time. A vehicle that is ready at an instant can leave at that instant."""
        changes = defaultdict(list)
        for tour in self.tours:
            changes[tour.first.origin].append(StockChange(tour.first.departure_s, True, tour))
            changes[tour.last.destination].append(StockChange(self.ready_s(tour), False, tour))
        return {node: sorted(own, key=lambda change: change[:2]) for node, own in changes.items()}

    @property
    def vehicles(self) -> int:
        """The fewest that work these tours: each station must begin the day with its greatest shortfall."""
        return sum(stock_levels(changes)[0] for changes in self.stock_changes().values())


def stock_levels(changes: Sequence[StockChange]) -> list[int]:
    """The vehicles that stand ready before the first change and after each, where just enough begin the day there."""
    levels = list(accumulate((-1 if change.takes else 1 for change in changes), initial=0))
    shortfall = -min(levels)
    return [level + shortfall for level in levels]


def fleet_day(plan: Plan, day: Day, least_turn_s: int = LEAST_TURN_S) -> FleetDay:
    """`plan` holds the runs of one fleet."""
    workings = list(plan.workings(plan.scenario.calendar.of(day)))
    turns = list(plan.linked(LinkKind.TURNAROUND, workings))
    turn_s: dict[str, int] = {}
    for link, _, _ in turns:
        turn_s[link.source.node] = min(link.gap.low, turn_s.get(link.source.node, link.gap.low))
    journeys = unit_journeys(plan, workings)
    units = [[Trip(workings[n], start, end) for n, start, end in journey] for journey in journeys]
    # In a draft a train may be due to turn into one that has left before it.
    possible = [
        (source, target) for _, source, target in turns if workings[source].times[0] < workings[target].times[0]
    ]
    moves = sorted(move for trips in units for move in ((trips[0].departure_s, 1), (trips[-1].arrival_s, -1)))
    return FleetDay(
        plan=plan,
        tours=tuple(Tour(tuple(trip for n in chain for trip in units[n])) for chain in _chains(journeys, possible)),
        least_turn_s=least_turn_s,
        stated_turn_s=turn_s,
        trains=len(workings),
        stated_turns=len({source for _, source, _ in turns}),
        under_way=max(accumulate((change for _, change in moves), initial=0)),
    )


def alike_days(plan: Plan) -> list[Days]:
    """All days, in groups on which these runs have the same trains."""
    return plan.scenario.calendar.groups(days for run in plan.runs for days in run.train_days)


def _chains(journeys: Sequence[UnitJourney], turns: Iterable[tuple[int, int]]) -> Iterator[list[int]]:
    """The journeys that follow each other, by position. A turnaround hands on the units that both trains have."""
    starting, ending = defaultdict(list), defaultdict(list)
    for n, journey in enumerate(journeys):
        starting[journey[0].working].append(n)
        ending[journey[-1].working].append(n)
    following = {
        one: other for source, target in turns for one, other in zip(ending[source], starting[target], strict=False)
    }
    followers, left = set(following.values()), set(range(len(journeys)))
    for first in sorted(left, key=followers.__contains__):
        chain, n = [], first
        while n in left:
            left.remove(n)
            chain.append(n)
            n = following.get(n, -1)
        if chain:
            yield chain
