"""Arithmetic on *rows*, which hold a cost for each time of the period.

Rows lie in one flat array and are named by where they start. They are `width` long, the period padded to whole
vectors, and are indexed without sign: only then do these loops compile to vector instructions alone.
"""

from typing import Any

import numpy as np

from solver.engine.compiled import inlined
from solver.engine.pesp.network import Cost, Costs

LANES = 32


def allocate(length: int) -> Costs:
    """Zeros that start on a cache line, so that no vector of a row straddles two."""
    zeros = np.zeros(length + 16, np.float32)
    return zeros[-zeros.ctypes.data % 64 // zeros.itemsize :][:length]


@inlined
def wrap(time: int, period: int) -> int:
    """`time % period` without a division, for a time that is less than a period out."""
    time += period if time < 0 else 0
    return time - (period if time >= period else 0)


@inlined
def fill(rows: Costs, row: int, width: int, cost: float) -> None:
    for time in range(np.uint64(width)):
        rows[np.uint64(row) + time] = cost


@inlined
def repeat(rows: Costs, row: int, width: int, period: int) -> None:
    """Write a second period behind the first, so that the row can be read from any time on."""
    for time in range(np.uint64(width)):
        rows[np.uint64(row + period) + time] = rows[np.uint64(row) + time]


@inlined
def add(rows: Costs, to: int, row: int, width: int) -> None:
    for time in range(np.uint64(width)):
        rows[np.uint64(to) + time] += rows[np.uint64(row) + time]


@inlined
def lower(rows: Costs, to: int, row: int, width: int) -> None:
    for time in range(np.uint64(width)):
        rows[np.uint64(to) + time] = _least(rows[np.uint64(to) + time], rows[np.uint64(row) + time])


@inlined
def add_piece(rows: Costs, row: int, width: int, piece: Any, ramp: Costs, start: int, penalty: Cost) -> None:
    """Add what a piece costs, and `penalty` where it forbids. Its r at each time is `ramp[start + time]`."""
    span, reach, base, slope = np.float32(piece.span), np.float32(piece.reach), piece.base, piece.slope
    for time in range(np.uint64(width)):
        r = ramp[np.uint64(start) + time]
        beyond = penalty if r <= reach else np.float32(0)
        rows[np.uint64(row) + time] += base + slope * r if r <= span else beyond


@inlined
def carry(rows: Costs, to: int, row: int, spare: int, width: int, period: int, piece: Any) -> None:
    """Carry a repeated row across a piece: `to[t]` is the least `row[t + low + r] + base + slope * r` over its span.

    The cost is linear, so each pass covers five times as much of the span as the last. `spare` has room for two
    repeated rows.
    """
    low, base, covered, turn = piece.low, piece.base, 1, 0
    while True:
        last = piece.span + 1 - covered
        r1, r2, r3, r4 = min(covered, last), min(2 * covered, last), min(3 * covered, last), min(4 * covered, last)
        at0, at1 = np.uint64(row + low), np.uint64(row + wrap(low + r1, period))
        at2, at3 = np.uint64(row + wrap(low + r2, period)), np.uint64(row + wrap(low + r3, period))
        at4 = np.uint64(row + wrap(low + r4, period))
        cost1, cost2 = piece.slope * np.float32(r1), piece.slope * np.float32(r2)
        cost3, cost4 = piece.slope * np.float32(r3), piece.slope * np.float32(r4)
        row = to if r4 == last else spare + turn
        for time in range(np.uint64(width)):
            early = _least(rows[at1 + time] + cost1, rows[at2 + time] + cost2)
            late = _least(rows[at3 + time] + cost3, rows[at4 + time] + cost4)
            rows[np.uint64(row) + time] = base + _least(rows[at0 + time], _least(early, late))
        if r4 == last:
            return
        repeat(rows, row, width, period)
        low, base, covered, turn = 0, np.float32(0), 5 * covered, 2 * width - turn


@inlined
def draw(rows: Costs, row: int, count: int, slope: Cost, noise: Costs, start: int, heat: Cost) -> tuple[float, int]:
    """Draw one of `count` times by its Boltzmann weight, as the cheapest after Gumbel noise. Gives cost and time."""
    least, chosen = np.float32(np.inf), 0
    for time in range(count):
        cost = rows[np.uint64(row + time)] + slope * np.float32(time) - heat * noise[np.uint64(start + time)]
        chosen = time if cost < least else chosen
        least = _least(least, cost)
    return float(least), chosen


@inlined
def _least(one: Any, other: Any) -> Any:
    return other if other < one else one
