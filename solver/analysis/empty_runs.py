"""The empty runs with which a fleet needs the fewest vehicles, by a flow of least cost."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, pairwise

from solver.analysis.plan import Plan, Working
from solver.analysis.tours import FleetDay, Tour, Trip
from solver.model.clock import LAST_S
from solver.model.errors import SolverError
from solver.model.runs import NO_TIME, Range, Run, Stop
from solver.model.ways import shortest_way


class EmptyWays:
    """An empty vehicle keeps to the sections that its fleet uses, and takes the least time of the fleet's trains."""

    def __init__(self, plan: Plan, reversal_s: int) -> None:
        self._reversal_s = reversal_s
        self._onward: dict[str, dict[str, Stop]] = defaultdict(dict)
        self._through = {way for run in plan.runs for way in zip(run.way, run.way[1:], run.way[2:], strict=False)}
        trips = [(before.node, stop) for run in plan.runs for before, stop in pairwise(run.stops)]
        trips.sort(key=lambda trip: trip[1].trip.low)
        # The time of the other direction counts only where no train goes this way.
        for origin, stop in (*trips, *((stop.node, replace(stop, node=origin)) for origin, stop in trips)):
            passing = Stop(node=stop.node, section=stop.section, trip=stop.trip, boarding=False)
            self._onward[origin].setdefault(stop.node, passing)

    def run(self, origin: str, destination: str) -> Run | None:
        """It stands only where no train of the fleet runs through that way, since it may have to reverse there."""
        way = shortest_way(origin, destination, self._steps)
        if way is None or len(way) < 2:
            return None
        stops = [Stop(node=origin), *(self._onward[here][there] for here, there in pairwise(way))]
        for k in range(1, len(way) - 1):
            is_known = not self._through.isdisjoint((way[k - 1 : k + 2], way[k - 1 : k + 2][::-1]))
            stops[k] = replace(stops[k], dwell=NO_TIME if is_known else Range(self._reversal_s, self._reversal_s))
        return Run(id="", stops=tuple(stops), passengers=False)

    def _steps(self, node: str) -> Iterator[tuple[str, float]]:
        return ((stop.node, stop.trip.low) for stop in self._onward[node].values())


def with_empty_runs(day: FleetDay) -> FleetDay:
    """The fewest vehicles; among those the fewest empty runs, and then the shortest. Each leaves as soon as it can."""
    if day.vehicles == day.under_way:
        return day
    ways = EmptyWays(day.plan, day.least_turn_s)
    ends, starts = {tour.last.destination for tour in day.tours}, {tour.first.origin for tour in day.tours}
    offered = {one: [run for other in sorted(starts) if (run := ways.run(one, other))] for one in ends}
    chosen = (_empty_tour(run, day.ready_s(tour)) for tour, run in _worth_running(day, offered))
    return replace(day, tours=(*day.tours, *chosen))


def _empty_tour(run: Run, departure_s: int) -> Tour:
    times = list(accumulate((step.low for step in run.steps), initial=departure_s))
    return Tour((Trip(Working(run, 1, times), 0, len(run.stops) - 1),), is_proposed=True)


def _worth_running(day: FleetDay, offered: Mapping[str, list[Run]]) -> list[tuple[Tour, Run]]:
    """Each tour's vehicle flows to a later departure, and saves a vehicle thereby, or stays where it is.

    Node n is the end of tour n. The departures of a station follow each other, so that a vehicle can wait for any.
    """
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow  # Most pages need no OR-Tools.

    count, flow = len(day.tours), SimpleMinCostFlow()
    sink, empty_cost = 2 * count, count * LAST_S // 60
    departures: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for n, tour in sorted(enumerate(day.tours), key=lambda numbered: numbered[1].first.departure_s):
        departures[tour.first.origin].append((tour.first.departure_s, count + n))
        flow.set_node_supply(n, 1)
        flow.add_arc_with_capacity_and_unit_cost(count + n, sink, 1, 0)
        flow.add_arc_with_capacity_and_unit_cost(n, sink, 1, (count + 1) * empty_cost)
    flow.set_node_supply(sink, -count)
    for own in departures.values():
        for (_, earlier), (_, later) in pairwise(own):
            flow.add_arc_with_capacity_and_unit_cost(earlier, later, count, 0)

    def offer(n: int, station: str, ready_s: int, cost: int) -> int | None:
        own = departures[station]
        first = bisect_left(own, (ready_s, 0))
        return flow.add_arc_with_capacity_and_unit_cost(n, own[first][1], 1, cost) if first < len(own) else None

    timed = {node: [(run, _empty_tour(run, 0)) for run in runs] for node, runs in offered.items()}
    arcs = []
    for n, tour in enumerate(day.tours):
        offer(n, tour.last.destination, ready_s := day.ready_s(tour), 0)
        for run, empty in timed[tour.last.destination]:
            arc = offer(
                n, empty.last.destination, ready_s + day.ready_s(empty), empty_cost + empty.last.arrival_s // 60
            )
            arcs += [] if arc is None else [(arc, tour, run)]
    if (status := flow.solve()) != flow.OPTIMAL:
        raise SolverError(f"The flow of vehicles ends with {status}.")
    return [(tour, run) for arc, tour, run in arcs if flow.flow(arc)]
