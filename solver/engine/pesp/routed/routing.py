"""Shortest routes in a periodic timetable, from many origins at once.

The events are swept in the order of their times, period after period, until no distance falls any more. Each sweep is
vector code over the origins. As many sweeps the other way then carry the passengers back along their routes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Ints, ints, offsets
from solver.engine.compiled import inlined, lean_kernel
from solver.engine.pesp.routed.instance import LONGEST_ROUTE, RoutedInstance
from solver.engine.pesp.rows import allocate

_LANES, _MOST_LANES = 32, 160
_MOST_LOAD = 2**30

Rows = NDArray[np.int32]


class Graph(NamedTuple):
    """The arcs that passengers can take, by their heads, and with rides before changes."""

    period: int
    arc_start: Ints
    tail: Ints
    head: Ints
    low: Ints
    penalty: Ints
    is_change: Ints
    starts_at: Ints
    """The stop of each departure, and −1 for an arrival."""
    ends_at: Ints
    arrival_start: Ints
    arrivals: Ints
    """By stop."""
    origins: Ints
    """Stops, in batches of one for each lane."""
    pair_start: Ints
    """Of each batch."""
    pair_lane: Ints
    pair_stop: Ints
    pair_passengers: Ints
    pair_load: Ints
    """The passengers, scaled to whole numbers whose sum fits 32 bits."""


class Room(NamedTuple):
    length: Ints
    order: Ints
    changed: Ints
    """When each event's distances last fell, counted in visits."""
    distance: Rows
    flow: Rows
    nearest: Rows
    """For each stop, the least distance of an arrival."""
    ending: Rows
    spare: Rows


class Router:
    """One thread at a time."""

    def __init__(
        self,
        routed: RoutedInstance,
        graph: Graph,
        arcs: Ints,
        after_batch: Callable[[Room, int], None] = lambda room, batch: None,
    ) -> None:
        self.graph, self.arcs, self._after_batch = graph, arcs, after_batch
        events, stops = routed.instance.events, max(routed.stop, default=0) + 1
        lanes = graph.origins.shape[1]
        order, changed = np.zeros((2, events), np.int64)
        distance, flow = allocate(2 * events * lanes).view(np.int32).reshape(2, events, lanes)
        nearest, ending = np.zeros((2, stops, lanes), np.int32)
        length, spare = np.zeros(len(arcs), np.int64), np.zeros((1, lanes), np.int32)
        self._room = Room(length, order, changed, distance, flow, nearest, ending, spare)
        self.stranded = 0
        """The passengers without any route. They count for nothing."""

    def travel_time(self, times: Ints, loads: Ints | None = None, heed: float = 1) -> int:
        """Fills in the `loads` of `arcs`, which are in proportion to their passengers.

        With less `heed`, slack counts only in part. That finds the routes which a better timetable might offer.
        """
        graph = self.graph
        self._room.length[:] = (times[graph.head] - times[graph.tail] - graph.low) % graph.period
        if heed < 1:
            self._room.length[:] = self._room.length * heed + 0.5
        self._room.order[:] = np.argsort(times, kind="stable")
        return self._route(loads)

    def least_travel_time(self) -> int:
        """A lower bound: every arc at its least."""
        self._room.length[:], self._room.order[:] = 0, np.arange(len(self._room.order))
        return self._route(None)

    def guess(self, random: np.random.Generator, loads: Ints) -> int:
        """As `travel_time`, for an unknown timetable: each change takes up to a quarter of the period more."""
        waits = random.integers(self.graph.period // 4 + 1, size=len(self.arcs))
        self._room.length[:] = waits * self.graph.is_change
        self._room.order[:] = np.arange(len(self._room.order))
        return self._route(loads)

    def _route(self, loads: Ints | None) -> int:
        self._room.length[:] += self.graph.low + self.graph.penalty
        sums = np.zeros(len(self.graph.pair_stop), np.int64)
        loads = ints(()) if loads is None else loads
        loads[:], self.stranded = 0, 0
        for batch in range(len(self.graph.origins)):
            self.stranded += _route(self.graph, self._room, batch, sums, loads)
            self._after_batch(self._room, batch)
        return int((sums >> 32).sum()) * 2**32 + int((sums & (2**32 - 1)).sum())


def lay_out_graph(routed: RoutedInstance) -> tuple[Graph, Ints]:
    """And the instance's arc behind each of the graph's."""
    all_arcs = routed.instance.arcs
    arcs = sorted(routed.rides | routed.changes, key=lambda arc: (all_arcs[arc].head, arc in routed.changes, arc))
    tail, head, low = (ints(int(all_arcs[arc][column]) for arc in arcs) for column in range(3))
    pairs = [pair for pair in routed.pairs if pair.passengers and pair.origin != pair.destination]
    origin, destination, passengers = np.array(sorted(pairs), np.int64).reshape(-1, 3).T.copy()
    origins, place = np.unique(origin, return_inverse=True)
    batches = -(-len(origins) // _MOST_LANES)
    lanes = _LANES * max(-(-len(origins) // (_LANES * max(batches, 1))), 1)
    batches = -(-len(origins) // lanes)
    stop, is_departure = ints(routed.stop), np.array(routed.is_departure, bool)
    arrivals = np.flatnonzero(~is_departure)
    graph = Graph(
        period=routed.instance.period,
        arc_start=offsets(np.bincount(head, minlength=len(stop))),
        tail=tail,
        head=head,
        low=low,
        penalty=ints(routed.change_penalty * (arc in routed.changes) for arc in arcs),
        is_change=ints(arc in routed.changes for arc in arcs),
        starts_at=np.where(is_departure, stop, -1),
        ends_at=np.where(is_departure, -1, stop),
        arrival_start=offsets(np.bincount(stop[arrivals], minlength=stop.max(initial=0) + 1)),
        arrivals=arrivals[np.argsort(stop[arrivals], kind="stable")],
        origins=np.append(origins, np.full(batches * lanes - len(origins), -2)).reshape(batches, lanes),
        pair_start=offsets(np.bincount(place // lanes)),
        pair_lane=place % lanes,
        pair_stop=destination,
        pair_passengers=passengers,
        pair_load=np.ceil(passengers * min(_MOST_LOAD / max(passengers.sum(), 1), 1)).astype(np.int64),
    )
    return graph, ints(arcs)


@lean_kernel
def _route(graph: Graph, room: Room, batch: int, sums: Ints, loads: Ints) -> int:
    """Fills in the travel time of the batch's pairs, and adds to the loads. Gives the passengers without a route."""
    stranded, lanes, sweeps = 0, np.uint64(room.distance.shape[1]), _find_distances(graph, room, batch)
    for stop in range(len(room.nearest)):
        for lane in range(lanes):
            room.nearest[stop, lane], room.ending[stop, lane] = LONGEST_ROUTE, 0
        for event in graph.arrivals[graph.arrival_start[stop] : graph.arrival_start[stop + 1]]:
            for lane in range(lanes):
                room.nearest[stop, lane] = min(room.nearest[stop, lane], room.distance[np.uint64(event), lane])
    for pair in range(graph.pair_start[batch], graph.pair_start[batch + 1]):
        end, own = graph.pair_stop[pair], graph.pair_lane[pair]
        if room.nearest[end, own] < LONGEST_ROUTE:
            sums[pair] = graph.pair_passengers[pair] * room.nearest[end, own]
            room.ending[end, own] += graph.pair_load[pair]
        else:
            stranded += graph.pair_passengers[pair]
    if len(loads):
        _carry_back(graph, room, sweeps, loads)
    return stranded


@inlined
def _find_distances(graph: Graph, room: Room, batch: int) -> int:
    """Gives the number of sweeps."""
    distance, changed, count = room.distance, room.changed, len(room.order)
    lanes = np.uint64(distance.shape[1])
    for number in range(count):
        is_origin = False
        for lane in range(lanes):
            starts = graph.starts_at[number] == graph.origins[batch, lane]
            distance[number, lane] = 0 if starts else LONGEST_ROUTE
            is_origin |= starts
        changed[number] = count - 1 if is_origin else -1
    visit = last_change = count
    while visit <= last_change + count:
        for place in range(count):
            event, falls = np.uint64(room.order[place]), np.int32(0)
            for arc in range(graph.arc_start[event], graph.arc_start[room.order[place] + 1]):
                tail, length = np.uint64(graph.tail[arc]), np.int32(room.length[arc])
                if changed[tail] >= visit - count:
                    for lane in range(lanes):
                        old = distance[event, lane]
                        new = min(old, np.int32(distance[tail, lane] + length))
                        distance[event, lane] = new
                        falls = np.int32(falls | np.int32(old ^ new))
            if falls:
                changed[event] = last_change = visit
            visit += 1
    return visit // count


@inlined
def _carry_back(graph: Graph, room: Room, sweeps: int, loads: Ints) -> None:
    """Of several shortest ways the first takes all. The sweeps are counted, since a circle may take no time."""
    distance, flow, is_waiting, none = room.distance, room.flow, room.changed, np.int32(0)
    lanes = np.uint64(distance.shape[1])
    for number in range(len(flow)):
        is_waiting[number], at = graph.ends_at[number] >= 0, np.uint64(max(graph.ends_at[number], 0))
        for lane in range(lanes):
            flow[number, lane] = 0
        for lane in range(lanes if is_waiting[number] else np.uint64(0)):
            ending = room.ending[at, lane]
            taken = ending if distance[number, lane] == room.nearest[at, lane] else none
            flow[number, lane], room.ending[at, lane] = taken, ending - taken
    for _ in range(sweeps + 2):
        for place in range(len(flow) - 1, -1, -1):
            if not is_waiting[room.order[place]]:
                continue
            event, left = np.uint64(room.order[place]), none
            for lane in range(lanes):
                own = flow[event, lane]
                own = own if distance[event, lane] else none
                flow[event, lane], left = own, np.int32(left + own)
            is_waiting[event] = False
            for arc in range(graph.arc_start[event], graph.arc_start[room.order[place] + 1]):
                if not left:
                    break
                tail, length, carried = np.uint64(graph.tail[arc]), np.int32(room.length[arc]), none
                for lane in range(lanes):
                    own = flow[event, lane]
                    taken = own if np.int32(distance[tail, lane] + length) == distance[event, lane] else none
                    room.spare[0, lane], carried = taken, np.int32(carried + taken)
                if carried:
                    for lane in range(lanes):
                        flow[event, lane] -= room.spare[0, lane]
                    for lane in range(lanes):
                        flow[tail, lane] += room.spare[0, lane]
                    loads[arc] += carried
                    left, is_waiting[tail] = np.int32(left - carried), True
