"""Shifts whole lines, and knows for every shift which routes the passengers would then take.

Fixed weights overrate a change that its passengers could do without, and miss one that nobody makes yet. So the pairs
in the pool pay for the shortest of their routes instead.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.compiled import inlined, lean_kernel
from solver.engine.pesp.network import Costs, Times
from solver.engine.pesp.routed.instance import LONGEST_ROUTE
from solver.engine.pesp.routed.pool import CHANGES, MARKS, NONE, ROUTES, Blocks, Pool
from solver.engine.pesp.routed.routing import Rows
from solver.engine.pesp.routed.weights import Weights
from solver.engine.pesp.rows import LANES

_SHIFTS = 128
_MOST_TOGETHER, _TOGETHER_CHANCE = 5, 0.3
_FULL_VIOLATION = 3
"""An arc that is missed by less costs only a part of the penalty, since dwells can often make up for that."""


class Bench(NamedTuple):
    """Room to work in. The rows have a value for each shift."""

    slack: Rows
    is_moving: Flags
    moving: Ints
    base: Rows
    """The length of each route of a pair, without the slack of the changes that move."""
    shifts: Costs
    """What is added to an arc's slack if its tail moves, and if its head does."""
    cost: Costs
    least: Costs
    route: Costs


def new_bench(blocks: Blocks) -> Bench:
    width = min(-(-blocks.period // LANES) * LANES, _SHIFTS)
    return Bench(
        np.zeros(len(blocks.low), np.int32),
        np.zeros(len(blocks.event_start), bool),
        np.zeros(_MOST_TOGETHER, np.int64),
        np.zeros(ROUTES, np.int32),
        np.zeros((2, width), np.float32),
        *np.zeros((3, width), np.float32),
    )


@lean_kernel
def shift_blocks(
    blocks: Blocks, pool: Pool, bench: Bench, weights: Weights, times: Times, order: Ints, heat: float, penalty: float
) -> None:
    """Shift each block, sometimes with others, by a time drawn by its Boltzmann weight.

    `weights` are the passengers outside the pool. Heat and penalty are in the reduced instance's units.
    """
    period = blocks.period
    for arc in range(len(bench.slack)):
        bench.slack[arc] = (times[blocks.head[arc]] - times[blocks.tail[arc]] - blocks.low[arc]) % period
    for block in order:
        moving = bench.moving[: _gather(blocks, bench, weights, block)]
        # A long period has more times than a row has room for.
        stride, count = (
            int((period / _SHIFTS + 1) ** np.random.random()) if period > _SHIFTS else 1,
            min(period, _SHIFTS),
        )
        for place in range(len(bench.cost)):
            later = (place - count // 2) * stride % period
            bench.shifts[0, place], bench.shifts[1, place], bench.cost[place] = -later % period, later, 0
        _price_arcs(blocks, bench, weights, moving, penalty)
        for pair in range(len(pool.pair)):
            is_used = False
            for member in moving:
                is_used |= pool.uses[member % MARKS, pair]
            if is_used:
                _price_pair(blocks, pool, bench, pair)
        chosen, least = 0, np.inf
        for place in range(count):
            cost = bench.cost[place] + heat * np.log(-np.log(np.random.random() + 1e-300) + 1e-300)
            if cost < least:
                chosen, least = place, cost
        for member in moving:
            bench.is_moving[member] = False
            for event in blocks.events[blocks.event_start[member] : blocks.event_start[member + 1]]:
                times[event] = (times[event] + int(bench.shifts[1, chosen])) % period
        for member in moving:
            for arc in blocks.arcs[blocks.arc_start[member] : blocks.arc_start[member + 1]]:
                bench.slack[arc] = (times[blocks.head[arc]] - times[blocks.tail[arc]] - blocks.low[arc]) % period


@inlined
def _gather(blocks: Blocks, bench: Bench, weights: Weights, block: int) -> int:
    """Now and then with blocks to which passengers change quickly."""
    bench.moving[0], bench.is_moving[block], count = block, True, 1
    for _ in range(1 + int(np.random.random() * (_MOST_TOGETHER - 1)) if np.random.random() < _TOGETHER_CHANCE else 0):
        member, chosen, seen = bench.moving[int(np.random.random() * count)], NONE, 0.0
        for arc in blocks.arcs[blocks.arc_start[member] : blocks.arc_start[member + 1]]:
            other = blocks.tail_block[arc] + blocks.head_block[arc] - member
            if not bench.is_moving[other] and 8 * bench.slack[arc] < blocks.period:
                seen += weights[arc] + 1e-3
                chosen = other if np.random.random() * seen <= weights[arc] + 1e-3 else chosen
        if chosen != NONE:
            bench.moving[count], bench.is_moving[chosen] = chosen, True
            count += 1
    return count


@inlined
def _side(blocks: Blocks, bench: Bench, arc: int) -> int:
    """1 if only its head moves, 0 if only its tail does, and else −1."""
    head, tail = bench.is_moving[blocks.head_block[arc]], bench.is_moving[blocks.tail_block[arc]]
    return int(head) if head != tail else NONE


@inlined
def _shifted(slack: np.float32, shift: np.float32, period: np.float32) -> np.float32:
    return slack + shift if slack + shift < period else slack + shift - period


@inlined
def _price_arcs(blocks: Blocks, bench: Bench, weights: Weights, moving: Ints, penalty: float) -> None:
    period, none, full = np.float32(blocks.period), np.float32(0), np.float32(_FULL_VIOLATION)
    for member in moving:
        for arc in blocks.arcs[blocks.arc_start[member] : blocks.arc_start[member + 1]]:
            side = _side(blocks, bench, arc)
            if side != NONE and (weights[arc] or blocks.span[arc] < blocks.period - 1):
                slack, span, row = np.float32(bench.slack[arc]), np.float32(blocks.span[arc]), np.uint64(side)
                weight, fine = np.float32(weights[arc]), np.float32(penalty / _FULL_VIOLATION)
                for place in range(np.uint64(len(bench.cost))):
                    then = _shifted(slack, bench.shifts[row, place], period)
                    missed = then - span if then - span < period - then else period - then
                    missed = missed if missed < full else full
                    bench.cost[place] += weight * then + fine * (missed if missed > none else none)


@inlined
def _price_pair(blocks: Blocks, pool: Pool, bench: Bench, pair: int) -> None:
    period, width, step = np.float32(blocks.period), np.uint64(len(bench.cost)), np.float32(blocks.step)
    unmoved = shortest = LONGEST_ROUTE
    for route in range(pool.routes[pair]):
        length, moves = pool.length[pair, route], False
        for change in range(CHANGES):
            arc = pool.changes[pair, route, change]
            if arc == NONE:
                break
            if _side(blocks, bench, arc) == NONE:
                length += bench.slack[arc] * blocks.step
            else:
                moves = True
        bench.base[route] = length if moves else LONGEST_ROUTE
        unmoved, shortest = min(unmoved, LONGEST_ROUTE if moves else length), min(shortest, bench.base[route])
    if shortest >= unmoved:
        return
    longer = np.float32(unmoved - shortest) / step
    for place in range(width):
        bench.least[place] = longer
    for route in range(pool.routes[pair]):
        if bench.base[route] >= unmoved:
            continue
        longer = np.float32(bench.base[route] - shortest) / step
        for place in range(width):
            bench.route[place] = longer
        for change in range(CHANGES):
            arc = pool.changes[pair, route, change]
            if arc == NONE:
                break
            side = _side(blocks, bench, arc)
            slack, row = np.float32(bench.slack[arc]), np.uint64(max(side, 0))
            for place in range(width if side != NONE else np.uint64(0)):
                bench.route[place] += _shifted(slack, bench.shifts[row, place], period)
        for place in range(width):
            bench.least[place] = bench.route[place] if bench.route[place] < bench.least[place] else bench.least[place]
    passengers = pool.passengers[pair]
    for place in range(width):
        bench.cost[place] += passengers * bench.least[place]
