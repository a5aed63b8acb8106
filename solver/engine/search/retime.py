"""Re-time: with every order and platform fixed, move all runs at once to their best times.

That is a linear program, the dual of a minimum-cost flow in which weight flows from each run's first event to its
last. Routing it by successive shortest paths, from the times that we have, moves no event that need not move.

Symmetry bounds sums of times. Each event then gets a twin that stands for minus its time, so that a sum becomes a
difference. Half the distance between the twins is an optimum, which may still have to be rounded.
"""

import heapq
from typing import NamedTuple

import numpy as np

from solver.engine.columns import Ints, offsets
from solver.engine.compiled import kernel
from solver.engine.monitor import unless_stopped
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.platforms import Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import ColumnKind, Precedences, UnknownTableError
from solver.engine.search.order import fixed_order
from solver.model.result import ShouldStop

_UNLIMITED = 2**61
_ARCS_BETWEEN_STOPS = 6_000
"""Counted as the arcs that begin at the events whose surplus is routed in one call."""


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
    network = unless_stopped(should_stop, lambda: _network(problem, times, fixed_order(problem, state)))
    if network is None:
        return state
    if len(problem.mirrors):
        network = _with_twins(network, problem.mirrors)
    count = len(network.times) - 1
    batch = _ARCS_BETWEEN_STOPS * count // len(network.tail) + 1
    for direction in (1, -1):
        for start in range(0, count, batch):
            if should_stop():
                return state
            _route(network, start, min(start + batch, count), direction)
    return np.append(_between_twins(network, problem, times) if len(problem.mirrors) else network.times[:-1], platforms)


def _with_twins(network: FlowNetwork, mirrors: Mirrors) -> FlowNetwork:
    """The twins follow the events, and midnight is its own. Each sum keeps its number of periods."""
    times, surplus = network.times[:-1], network.surplus[:-1]
    count = len(times)
    own, twin = (np.append(np.arange(count) + offset, 2 * count) for offset in (0, count))
    low = times[mirrors.one] + times[mirrors.other] - mirrors.above_low(times, times)
    one, other, high = mirrors.one, mirrors.other, low + mirrors.high - mirrors.low
    tail = np.concatenate((own[network.tail], twin[network.head], twin[one], twin[other], one, other))
    head = np.concatenate((own[network.head], twin[network.tail], other, one, twin[other], twin[one]))
    gap = np.concatenate((network.gap, network.gap, low, low, -high, -high))
    capacity = np.concatenate((network.capacity, network.capacity, np.full(4 * len(low), _UNLIMITED)))
    flow = np.concatenate((network.flow, network.flow, np.zeros(4 * len(low), np.int64)))
    times, surplus = (np.concatenate((column, -column, [0])) for column in (times, surplus))
    return FlowNetwork(tail, head, gap, capacity, flow, *_arcs_by_event(tail, head), times, surplus)


def _between_twins(network: FlowNetwork, problem: Problem, former: Ints) -> Ints:
    """Rounding halves to even keeps every rule whose limits are even, as all are on a halved grid.

    On whole seconds, one direction is rounded up and the other down. If that fails too, the former times stay.
    """
    own, twins = np.split(network.times[:-1], 2)
    down, is_half = np.divmod(own - twins, 2)
    is_other = np.isin(np.arange(len(own)), problem.mirrors.other)
    is_rule = network.capacity == _UNLIMITED
    for goes_up in (down % 2, is_other, ~is_other):
        times: Ints = down + is_half * goes_up
        both = np.concatenate((times, -times, [0]))
        if (both[network.head] - both[network.tail] >= network.gap)[is_rule].all():
            return times
    return former


def _arcs_by_event(tail: Ints, head: Ints) -> tuple[Ints, Ints]:
    ends = np.append(tail, head)
    return offsets(np.bincount(ends)), np.argsort(ends, kind="stable") % len(tail)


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
    return FlowNetwork(tail, head, gap, capacity, flow, *_arcs_by_event(tail, head), times, surplus)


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
