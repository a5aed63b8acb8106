"""Re-time: with every order and platform fixed, move all runs at once to their best times.

That is a linear program, the dual of a minimum-cost flow in which weight flows from each run's first event to its
last. Routing it by successive shortest paths, from the times that we have, moves no event that need not move.
"""

import heapq
from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints, offsets
from solver.engine.compiled import kernel
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.platforms import Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import ColumnKind, Precedences, UnknownTableError
from solver.engine.search.order import fixed_order
from solver.model.result import ShouldStop

_UNLIMITED = 2**61
_EVENTS_BETWEEN_STOPS = 1_000


class FlowNetwork(NamedTuple):
    """Arc a asks that head − tail ≥ gap, at a cost of `capacity` for each tick missing. The last event is midnight."""

    tail: Ints
    head: Ints
    gap: Ints
    capacity: Ints
    flow: Ints
    arc_start: Ints
    arcs: Ints
    """For each event the arcs that touch it."""
    times: Ints
    surplus: Ints


def retime(problem: Problem, state: Ints, should_stop: ShouldStop = lambda: False) -> Ints:
    times, platforms = np.split(state, [len(problem.earliest)])
    network = _network(problem, times, fixed_order(problem, state))
    for direction in (1, -1):
        for start in range(0, len(times), _EVENTS_BETWEEN_STOPS):
            if should_stop():
                return state
            _route(network, start, min(start + _EVENTS_BETWEEN_STOPS, len(times)), direction)
    return np.append(network.times[:-1], platforms)


def _network(problem: Problem, times: Ints, order: Precedences) -> FlowNetwork:
    events, midnight = np.arange(len(times)), len(times)
    later = events[np.diff(problem.run_of, prepend=-1) == 0]
    if unknown := [
        table
        for table in problem.tables
        if table.columns(ColumnKind.WEIGHT) and not isinstance(table, Links | Wishes | Visits)
    ]:
        raise UnknownTableError(unknown[0], "the costs of the search's re-timing")
    links, wishes = problem.links, problem.wishes
    rules: list[tuple[Ints | int, ...]] = [
        (later - 1, later, problem.step_low[later], _UNLIMITED),
        (later, later - 1, -problem.step_high[later], _UNLIMITED),
        (order.tail % (midnight + 1), order.head % (midnight + 1), order.gap, _UNLIMITED),  # Renumbers `MIDNIGHT`.
        (midnight, events, problem.earliest, _UNLIMITED),
        (events, midnight, -problem.latest, _UNLIMITED),
        (midnight, wishes.event, wishes.time, wishes.weight),
        (wishes.event, midnight, -wishes.time, wishes.weight),
    ]
    tail, head, gap, capacity = map(np.concatenate, zip(*(np.broadcast_arrays(*rule) for rule in rules), strict=True))
    times = np.append(times, 0)
    flow = np.where(times[head] - times[tail] < gap, capacity, 0)
    surplus = np.zeros(len(times), np.int64)
    for source, sink, weight in (
        (problem.first[:-1], problem.first[1:] - 1, problem.run_weight),
        (links.tail, links.head, links.weight),
        (head, tail, flow),
    ):
        np.add.at(surplus, source, weight)
        np.add.at(surplus, sink, -weight)
    ends = np.append(tail, head)
    arcs = np.argsort(ends, kind="stable") % len(tail)
    return FlowNetwork(tail, head, gap, capacity, flow, offsets(np.bincount(ends)), arcs, times, surplus)


@kernel
def _route(network: FlowNetwork, start: int, end: int, direction: int) -> None:
    """Route the surplus of these events forward (1), or fetch what they lack (−1). Midnight gives and takes any."""
    tail, head, gap, capacity, flow, arc_start, arcs, times, surplus = network
    midnight = len(times) - 1
    distance, via = np.full(len(times), _UNLIMITED), np.empty(len(times), np.int64)
    for source in range(start, end):
        while surplus[source] * direction > 0:
            # Dijkstra's search, over the slack of the arcs that have room; in a tie, the event found last goes first.
            distance[source], reached, queue, sink = 0, [source], [(0, 0, source)], source
            while True:
                length, _, sink = heapq.heappop(queue)
                if length > distance[sink]:
                    continue
                if sink == midnight or surplus[sink] * direction < 0:
                    break
                for index in range(arc_start[sink + 1] - 1, arc_start[sink] - 1, -1):
                    arc = arcs[index]
                    other, sense = (head[arc], direction) if tail[arc] == sink else (tail[arc], -direction)
                    further = length + sense * (times[head[arc]] - times[tail[arc]] - gap[arc])
                    if further < distance[other] and (flow[arc] < capacity[arc] if sense > 0 else flow[arc] > 0):
                        distance[other], via[other] = further, arc
                        reached.append(other)
                        heapq.heappush(queue, (further, -len(reached), other))
            for event in reached:
                times[event] += direction * max(length - distance[event], 0)
                distance[event] = _UNLIMITED
            _augment(network, via, source, sink, direction)


@kernel
def _augment(network: FlowNetwork, via: Ints, source: int, sink: int, direction: int) -> None:
    tail, head, _, capacity, flow, _, _, times, surplus = network
    amount = surplus[source] * direction
    if sink != len(times) - 1:
        amount = min(amount, -surplus[sink] * direction)
    for is_sending in (False, True):
        event = sink
        while event != source:
            arc = via[event]
            event, sense = (tail[arc], direction) if head[arc] == event else (head[arc], -direction)
            if is_sending:
                flow[arc] += sense * amount
            else:
                amount = min(amount, capacity[arc] - flow[arc] if sense > 0 else flow[arc])
    surplus[source] -= direction * amount
    surplus[sink] += direction * amount
