"""The routes that the busiest pairs of stops have lately taken.

A *block* is a line, or whatever narrow arcs tie together. A route is kept as its changes between blocks, and a length
besides. So it can be priced for any shift of the blocks.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Ints, ints, offsets
from solver.engine.compiled import inlined, lean_kernel
from solver.engine.pesp.instance import Partition
from solver.engine.pesp.network import Costs, is_narrow
from solver.engine.pesp.reduction import Reduction
from solver.engine.pesp.routed.instance import LONGEST_ROUTE
from solver.engine.pesp.routed.routing import Graph, Room, Rows

ROUTES, CHANGES, MARKS = 24, 6, 512
NONE = -1


class Blocks(NamedTuple):
    """In the reduced instance. Only arcs between two blocks are listed, at both."""

    period: int
    step: int
    event_start: Ints
    events: Ints
    arc_start: Ints
    arcs: Ints
    tail: Ints
    head: Ints
    tail_block: Ints
    head_block: Ints
    low: Ints
    span: Ints
    of_routed_arc: Ints
    """The arc between two blocks behind each of the router's, or −1."""


class Pool(NamedTuple):
    pair: Ints
    """The router's number for each, rising."""
    passengers: Costs
    routes: Rows
    """How many each pair has."""
    changes: Rows
    """For each pair and route; −1 fills the rest."""
    length: Rows
    """Without the slack of the changes, when the route was last taken."""
    taken: Rows
    """When that was."""
    uses: NDArray[np.bool_]
    """For each block and pair, whether a route may change from or to it. Blocks beyond `MARKS` share a row."""
    found: Rows
    """Room for the changes of one route."""


def find_blocks(reduction: Reduction, routed_arcs: Ints, arc_count: int) -> Blocks:
    core, parts = reduction.core, Partition(reduction.core.events)
    for arc in core.arcs:
        if is_narrow(arc.span + 1, core.period):
            parts.join(arc.tail, arc.head)
    block = np.unique(ints(map(parts.find, range(core.events))), return_inverse=True)[1]
    tail, head, low, high = (ints(int(arc[column]) for arc in core.arcs) for column in range(4))
    between = np.flatnonzero(block[tail] != block[head])
    ends = np.append(block[tail[between]], block[head[between]])
    of_arc = np.full(arc_count, NONE)
    of_arc[ints(reduction.kept)[between]] = between
    return Blocks(
        period=core.period,
        step=reduction.step,
        event_start=offsets(np.bincount(block)),
        events=np.argsort(block, kind="stable"),
        arc_start=offsets(np.bincount(ends, minlength=block.max() + 1)),
        arcs=np.tile(between, 2)[np.argsort(ends, kind="stable")],
        tail=tail,
        head=head,
        tail_block=block[tail],
        head_block=block[head],
        low=low,
        span=high - low,
        of_routed_arc=of_arc[routed_arcs],
    )


def empty_pool(graph: Graph, pairs: Ints) -> Pool:
    return Pool(
        pairs,
        graph.pair_load[pairs].astype(np.float32),
        np.zeros(len(pairs), np.int32),
        np.zeros((len(pairs), ROUTES, CHANGES), np.int32),
        np.zeros((len(pairs), ROUTES), np.int32),
        np.zeros((len(pairs), ROUTES), np.int32),
        np.zeros((MARKS, len(pairs)), bool),
        np.zeros(CHANGES, np.int32),
    )


@lean_kernel
def note_routes(graph: Graph, room: Room, batch: int, times: Ints, blocks: Blocks, pool: Pool, now: int) -> None:
    """Those that the router has just found from a batch of origins. `times` are the original instance's."""
    for own in range(len(pool.pair)):
        pair = pool.pair[own]
        if not graph.pair_start[batch] <= pair < graph.pair_start[batch + 1]:
            continue
        lane, stop = graph.pair_lane[pair], graph.pair_stop[pair]
        left, event, length, count = room.nearest[stop, lane], 0, 0, 0
        if left >= LONGEST_ROUTE:
            continue
        for arrival in graph.arrivals[graph.arrival_start[stop] : graph.arrival_start[stop + 1]][::-1]:
            event = arrival if room.distance[arrival, lane] == left else event
        for place in range(CHANGES):
            pool.found[place] = NONE
        for _ in range(len(times)):  # A circle may take no time.
            if not left:
                break
            arc = graph.arc_start[event]
            while room.distance[graph.tail[arc], lane] + room.length[arc] != left:
                arc += 1
            length += graph.low[arc] + graph.penalty[arc]
            if blocks.of_routed_arc[arc] == NONE:
                length += (times[event] - times[graph.tail[arc]] - graph.low[arc]) % graph.period
            else:
                pool.found[min(count, CHANGES - 1)] = blocks.of_routed_arc[arc]
                count += 1
            event, left = graph.tail[arc], left - room.length[arc]
        if count <= CHANGES:
            _note(blocks, pool, pool.found, own, length, now)


@inlined
def _note(blocks: Blocks, pool: Pool, changes: Rows, pair: int, length: int, now: int) -> None:
    """In a full pool, it replaces the route that has not been taken for longest."""
    place, is_known = 0, False
    for route in range(pool.routes[pair]):
        is_known = True
        for change in range(CHANGES):
            is_known &= pool.changes[pair, route, change] == changes[change]
        if is_known or pool.taken[pair, route] < pool.taken[pair, place]:
            place = route
        if is_known:
            break
    if not is_known and pool.routes[pair] < ROUTES:
        place = pool.routes[pair]
        pool.routes[pair] += 1
    pool.length[pair, place], pool.taken[pair, place] = length, now
    for change in range(CHANGES):
        arc = pool.changes[pair, place, change] = changes[change]
        if arc != NONE:
            pool.uses[blocks.tail_block[arc] % MARKS, pair] = pool.uses[blocks.head_block[arc] % MARKS, pair] = True
