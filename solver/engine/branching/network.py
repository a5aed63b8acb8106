"""The cheapest times under the precedences so far, kept up to date as more are added.

They are the dual of a minimum-cost flow. A new precedence that the times break pushes its head later, with all that
hangs on it. Where that comes round to its tail, flow goes round the circle, and the cost rises. At every moment the
cost is a lower bound, so the work can end as soon as it reaches a limit.

Only the ends of the runs and the events that some precedence touches are nodes. That is a small share of all events.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.branching.choices import UNLIMITED
from solver.engine.columns import Ints
from solver.engine.compiled import helper_kernel, inlined, lean_kernel
from solver.engine.projection.problem import Problem
from solver.engine.search.records import Records, record

EVENT = record(np.int64, "slack", "node")
"""`slack` is a running sum of what the steps may add. `node` is the last one at or before the event, in its run."""
NODE = record(np.int64, "event", "before", "after", "delay", "flow", "first_end", "distance", "parent", "via")
"""`flow` goes on to the run's next node. While it is positive the run loses no time there; while negative, all it may.

The arcs at a node form a list of their *ends*: twice the arc's number at its tail, and one more at its head."""
ARC = record(np.int64, "tail", "head", "gap", "capacity", "flow", "depth", "next_at_tail", "next_at_head")
"""Delay of head − delay of tail ≥ gap, at a cost of `capacity` for each tick missing. It was chosen at `depth`."""

NODES, ARCS, COST = range(3)
NONE = -1
_ONWARD, _BACK = -1, -2
"""In place of an arc's end: along a run."""


class Network(NamedTuple):
    events: Records
    nodes: Records
    arcs: Records
    counts: Ints
    reached: Ints
    frontier: Ints
    nearest: Ints


def new_network(problem: Problem, start_delays: Ints, most_arcs: int) -> Network:
    """Each run takes its least time. Run r has the nodes 2r and 2r + 1, and the next is midnight."""
    size, count = len(problem.earliest) + 1, 2 * problem.run_count
    events, nodes = np.zeros(size, EVENT), np.zeros(size, NODE)
    ends = np.append(np.column_stack((problem.first[:-1], problem.first[1:] - 1)), size - 1)
    events["slack"][:-1] = np.cumsum(problem.step_high - problem.step_low)
    events["node"] = np.searchsorted(ends, np.arange(size), side="right") - 1
    nodes["before"] = nodes["after"] = nodes["first_end"] = NONE
    nodes["distance"], nodes["event"][: count + 1], nodes["delay"][:count] = UNLIMITED, ends, start_delays.repeat(2)
    nodes["after"][:count:2], nodes["before"][1:count:2] = np.arange(1, count, 2), np.arange(0, count, 2)
    nodes["flow"][:count:2] = problem.run_weight
    reached, frontier, nearest = np.empty((3, size), np.int64)
    return Network(events, nodes, np.empty(most_arcs, ARC), np.array([count + 1, 0, 0]), reached, frontier, nearest)


@inlined
def delay_of(network: Network, event: int) -> int:
    """Between two nodes, a run loses its time as late as it can."""
    node = network.nodes[network.events[event].node]
    if node.event == event:
        return int(node.delay)
    after = network.nodes[node.after]
    return int(max(node.delay, after.delay - network.events[after.event].slack + network.events[event].slack))


@lean_kernel
def demand_all(network: Network, rows: Ints, limit: int) -> None:
    for row in range(len(rows)):
        if network.counts[COST] < limit:
            demand(network, rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3], NONE, limit)


@helper_kernel
def demand(network: Network, tail: int, head: int, gap: int, capacity: int, depth: int, limit: int) -> None:
    """Add a precedence between two events. If the cost reaches the limit, the arcs with flow are to blame for that."""
    nodes, counts = network.nodes, network.counts
    tail, head, new = _node_at(network, tail), _node_at(network, head), counts[ARCS]
    arc = network.arcs[new]
    arc.tail, arc.head, arc.gap, arc.capacity, arc.flow, arc.depth = tail, head, gap, capacity, 0, depth
    arc.next_at_tail, nodes[tail].first_end = nodes[tail].first_end, 2 * new
    arc.next_at_head, nodes[head].first_end = nodes[head].first_end, 2 * new + 1
    counts[ARCS] += 1
    missing = gap - nodes[head].delay + nodes[tail].delay
    while missing > 0 and arc.flow < capacity and counts[COST] < limit:
        missing -= _push_later(network, head, tail, missing, new)
        if missing > 0:
            amount = min(_room(network, head, tail), capacity - arc.flow)
            if amount > UNLIMITED // 2:  # The circle is impossible at any price, whatever else has been chosen.
                for other in network.arcs[:new]:
                    other.flow = 0
                amount, counts[COST] = 1, limit
            amount = min(amount, (limit - counts[COST]) // missing + 1)
            _send(network, head, tail, amount)
            arc.flow += amount
            counts[COST] += amount * missing


@inlined
def _push_later(network: Network, source: int, target: int, most: int, new: int) -> int:
    """Dijkstra's search. Moves the source by `most`, or until the target would have to move too. Returns how far."""
    nodes, arcs, events = network.nodes, network.arcs, network.events
    nodes[source].distance, network.reached[0], network.nearest[0] = 0, source, source
    sizes, distance, done = (1, 0, 1), 0, 0
    while distance < most and nodes[target].distance > distance:
        if done == sizes[2]:
            distance, sizes = _next_nearest(network, distance, most, sizes)
            done = 0
            continue
        at = network.nearest[done]
        node, done = nodes[at], done + 1
        if node.after != NONE:
            room = 0 if node.flow < 0 else nodes[node.after].delay - node.delay
            sizes = _reach(network, node.after, at, _ONWARD, distance, room, most, sizes)
        if node.before != NONE:
            before = nodes[node.before]
            room = events[node.event].slack - events[before.event].slack - node.delay + before.delay
            sizes = _reach(network, node.before, at, _BACK, distance, 0 if before.flow > 0 else room, most, sizes)
        end = node.first_end
        while end != NONE:
            arc = arcs[end >> 1]
            if end & 1:
                if arc.flow > 0 and end >> 1 != new:
                    room = arc.gap - node.delay + nodes[arc.tail].delay
                    sizes = _reach(network, arc.tail, at, end, distance, room, most, sizes)
                end = arc.next_at_head
            else:
                if arc.flow < arc.capacity:
                    room = nodes[arc.head].delay - node.delay - arc.gap
                    sizes = _reach(network, arc.head, at, end, distance, room, most, sizes)
                end = arc.next_at_tail
    for index in range(sizes[0]):
        node = nodes[network.reached[index]]
        node.delay += max(distance - node.distance, 0)
        node.distance = UNLIMITED
    return distance


Sizes = tuple[int, int, int]
"""Of `reached`, `frontier` and `nearest`. Most nodes lie at the distance of their parent, so no heap is needed."""


@inlined
def _reach(
    network: Network, at: int, parent: int, via: int, distance: int, room: int, most: int, sizes: Sizes
) -> Sizes:
    node, (reached, frontier, nearest) = network.nodes[at], sizes
    if distance + room < min(node.distance, most):
        if node.distance == UNLIMITED:
            network.reached[reached], network.frontier[frontier] = at, at
            reached, frontier = reached + 1, frontier + (room > 0)
        if room == 0:
            network.nearest[nearest] = at
            nearest += 1
        node.distance, node.parent, node.via = distance + room, parent, via
    return reached, frontier, nearest


@inlined
def _next_nearest(network: Network, passed: int, distance: int, sizes: Sizes) -> tuple[int, Sizes]:
    frontier = nearest = 0
    for index in range(sizes[1]):
        at = network.frontier[index]
        own = network.nodes[at].distance
        if own > passed:
            network.frontier[frontier] = at
            frontier += 1
            if own < distance:
                distance, nearest = own, 0
            if own == distance:
                network.nearest[nearest] = at
                nearest += 1
    return distance, (sizes[0], frontier, nearest)


@inlined
def _room(network: Network, source: int, at: int) -> int:
    """How much flow the path that was just found can take."""
    room = UNLIMITED
    while at != source:
        node = network.nodes[at]
        if node.via >= 0:
            arc = network.arcs[node.via >> 1]
            room = min(room, arc.flow if node.via & 1 else arc.capacity - arc.flow)
        else:
            against = node.flow if node.via == _BACK else -network.nodes[node.parent].flow
            room = min(room, against) if against > 0 else room
        at = node.parent
    return room


@inlined
def _send(network: Network, source: int, at: int, amount: int) -> None:
    while at != source:
        node = network.nodes[at]
        if node.via >= 0:
            network.arcs[node.via >> 1].flow += -amount if node.via & 1 else amount
        elif node.via == _BACK:
            node.flow -= amount
        else:
            network.nodes[node.parent].flow += amount
        at = node.parent


@helper_kernel
def _node_at(network: Network, event: int) -> int:
    at, new = network.events[event].node, network.counts[NODES]
    before, node = network.nodes[at], network.nodes[new % len(network.nodes)]
    if before.event == event:
        return int(at)
    node.event, node.before, node.after, node.first_end = event, at, before.after, NONE
    node.delay, node.flow = delay_of(network, event), before.flow
    before.after = network.nodes[node.after].before = new
    for later in range(event, network.nodes[node.after].event):
        network.events[later].node = new
    network.counts[NODES] += 1
    return int(new)


@inlined
def size_to_save(network: Network) -> int:
    return int(len(network.counts) + 2 * network.counts[NODES] + network.counts[ARCS])


@inlined
def save(network: Network, store: Ints, at: int) -> None:
    for index in range(len(network.counts)):
        store[at + index] = network.counts[index]
    at += len(network.counts)
    for node in network.nodes[: network.counts[NODES]]:
        store[at], store[at + 1] = node.delay, node.flow
        at += 2
    for arc in network.arcs[: network.counts[ARCS]]:
        store[at] = arc.flow
        at += 1


@helper_kernel
def restore(network: Network, store: Ints, at: int) -> None:
    """Go back to what was saved there. Nodes and arcs may only have been added since."""
    nodes, counts = network.nodes, network.counts
    for index in range(counts[ARCS] - 1, store[at + ARCS] - 1, -1):
        arc = network.arcs[index]
        nodes[arc.head].first_end = arc.next_at_head
        nodes[arc.tail].first_end = arc.next_at_tail
    for index in range(counts[NODES] - 1, store[at + NODES] - 1, -1):
        node = nodes[index]
        nodes[node.before].after, nodes[node.after].before = node.after, node.before
        for event in range(node.event, nodes[node.after].event):
            network.events[event].node = node.before
    for index in range(len(counts)):
        counts[index] = store[at + index]
    at += len(counts)
    for node in nodes[: counts[NODES]]:
        node.delay, node.flow = store[at], store[at + 1]
        at += 2
    for arc in network.arcs[: counts[ARCS]]:
        arc.flow = store[at]
        at += 1
