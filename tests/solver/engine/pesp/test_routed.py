"""PESP with free routes: the router against Dijkstra's search, and the solve against trying every timetable."""

import heapq
import random
from itertools import pairwise, product

import numpy as np
import pytest

from solver.engine.pesp.instance import Arc, Instance
from solver.engine.pesp.routed import routing
from solver.engine.pesp.routed.instance import Pair, RoutedInstance
from solver.engine.pesp.routed.routing import Router, lay_out_graph
from solver.engine.pesp.routed.solve import solve_routed
from solver.model.timetable import Status


def random_network(seed, ways, period):
    """A line along each way, changes between all of them, and a headway. Some trips take no time."""
    rng, stop, is_departure, rides = random.Random(seed), [], [], []
    for way in ways:
        first = len(stop)
        stop += [at for leg in pairwise(way) for at in leg]
        is_departure += [True, False] * (len(way) - 1)
        for tail, head in pairwise(range(first, len(stop))):
            low = rng.randint(0, period)
            rides.append(Arc(tail, head, low, low + (not is_departure[tail]) * rng.randint(0, 1)))
    changes = [
        Arc(tail, head, 1, period)
        for tail, head in product(range(len(stop)), repeat=2)
        if stop[tail] == stop[head] and is_departure[head] and not is_departure[tail] and head != tail + 1
    ]
    stops = range(max(stop) + 1)
    return RoutedInstance(
        instance=Instance(
            period=period, events=len(stop), arcs=(*rides, *changes, Arc(0, len(stop) - 2, 1, period - 1))
        ),
        rides=frozenset(range(len(rides))),
        changes=frozenset(range(len(rides), len(rides) + len(changes))),
        change_penalty=rng.choice([0, 3]),
        stop=tuple(stop),
        is_departure=tuple(is_departure),
        pairs=tuple(Pair(origin, destination, rng.choice([0, 1, 20])) for origin, destination in product(stops, stops)),
    )


def durations(routed, times):
    instance = routed.instance
    return {
        number: arc.low + instance.slack(arc, times) + routed.change_penalty * (number in routed.changes)
        for number, arc in enumerate(instance.arcs)
        if number in routed.rides | routed.changes
    }


def travel_time(routed, times):
    """And the passengers without a route."""
    total, stranded, lengths, arcs = 0, 0, durations(routed, times), routed.instance.arcs
    for origin in set(routed.stop):
        queue = [(0, event) for event, at in enumerate(routed.stop) if at == origin and routed.is_departure[event]]
        reached, nearest = set(), {}
        while queue:
            distance, event = heapq.heappop(queue)
            if event not in reached:
                reached.add(event)
                if not routed.is_departure[event]:
                    nearest.setdefault(routed.stop[event], distance)
                for number in (number for number in lengths if arcs[number].tail == event):
                    heapq.heappush(queue, (distance + lengths[number], arcs[number].head))
        for pair in (pair for pair in routed.pairs if pair.origin == origin != pair.destination):
            total += pair.passengers * nearest.get(pair.destination, 0)
            stranded += pair.passengers * (pair.destination not in nearest)
    return total, stranded


@pytest.mark.parametrize("seed", range(12))
def test_the_router_finds_the_shortest_routes_and_loads_them(seed, monkeypatch):
    monkeypatch.setattr(routing, "_LANES", 2)
    monkeypatch.setattr(routing, "_MOST_LANES", 4)
    rng = random.Random(seed)
    routed = random_network(seed, [range(7), *(rng.sample(range(7), rng.randint(2, 4)) for _ in range(3))], period=10)
    router, times = Router(routed, *lay_out_graph(routed)), [rng.randrange(10) for _ in routed.stop]
    loads, lengths = np.zeros(len(router.arcs), np.int64), durations(routed, times)
    total = router.travel_time(np.array(times), loads)
    assert (total, router.stranded) == travel_time(routed, times)
    assert sum(load * lengths[arc] for arc, load in zip(router.arcs.tolist(), loads.tolist(), strict=True)) == total
    assert router.least_travel_time() <= total


def timetables(routed):
    """Each line at each time, with each of its dwells."""
    instance, into = (
        routed.instance,
        {routed.instance.arcs[ride].head: routed.instance.arcs[ride] for ride in routed.rides},
    )
    found = [[0]]
    for event in range(1, instance.events):
        ride = into.get(event)
        found = [
            [*times, time % instance.period]
            for times in found
            for time in (range(times[-1] + ride.low, times[-1] + ride.high + 1) if ride else range(instance.period))
        ]
    return [times for times in found if not instance.violated(times)]


@pytest.mark.parametrize("seed", range(5))
def test_the_optimum_of_trying_every_timetable(seed):
    routed, seen = random_network(seed, [(0, 1, 2), (3, 1, 0), (2, 1, 3)], period=5), [None]
    least = min(travel_time(routed, times)[0] for times in timetables(routed))
    answer = solve_routed(routed, workers=1, on_improvement=seen.append, should_stop=lambda: seen[-1] == least)
    assert answer.bound <= answer.travel_time == least == travel_time(routed, answer.times)[0]


def test_one_line_needs_no_search_and_a_headway_can_rule_all_out():
    routed = random_network(1, [(0, 1, 2)], period=5)
    alone = Instance(period=5, events=4, arcs=(Arc(0, 1, 2, 2), Arc(1, 2, 1, 2), Arc(2, 3, 4, 4)))
    pairs = (Pair(0, 2, 10), Pair(2, 0, 3))
    answer = solve_routed(RoutedInstance(**vars(routed) | {"instance": alone, "pairs": pairs}))
    assert (answer.status, answer.travel_time, answer.stranded) == (Status.OPTIMAL, 10 * 7, 3)
    barred = Instance(period=5, events=4, arcs=(*alone.arcs, Arc(0, 2, 0, 2)))
    assert solve_routed(RoutedInstance(**vars(routed) | {"instance": barred})).status is Status.INFEASIBLE
