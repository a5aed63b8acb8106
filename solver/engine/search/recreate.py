"""Series of moves. A temperature is in ticks: a move may cost about that many times its central run's weight."""

import numpy as np

from solver.engine.columns import Ints
from solver.engine.compiled import inlined, lean_kernel
from solver.engine.search.layout import Layout
from solver.engine.search.move import Move, pick, try_move
from solver.engine.search.placement import LOGGED, Placement, Scratch
from solver.engine.search.rules import NOBODY, cost_of, first_clash
from solver.engine.search.seating import NONE, is_seated, seat

_HIGHEST_PRICE = 2**56
_MOST_CANDIDATES = 4


@lean_kernel
def anneal(
    layout: Layout,
    placement: Placement,
    scratch: Scratch,
    move: Move,
    runs: Ints,
    moves: int,
    temperature: float,
    seed: int,
) -> int:
    """Improve a complete placement around these runs, the costly ones more often. Returns the change in cost."""
    np.random.seed(seed)
    change = 0
    for _ in range(moves):
        centre = runs[pick(len(runs))]
        for _ in range(pick(_MOST_CANDIDATES)):
            other = runs[pick(len(runs))]
            if cost_of(layout, placement, other) > cost_of(layout, placement, centre):
                centre = other
        allowance = _allowance(temperature * layout.total_weight[centre])
        change += try_move(layout, placement, scratch, move, centre, allowance)
    return change


@lean_kernel
def fit_in(
    layout: Layout, placement: Placement, scratch: Scratch, move: Move, moves: int, rise: int, seed: int
) -> None:
    """Try to place the runs that are out. Each try raises a run's price, until it may drive others out."""
    np.random.seed(seed)
    runs = len(layout.weight)
    for _ in range(moves):
        start = centre = pick(runs)
        while placement.is_placed[centre]:
            centre = (centre + 1) % runs
            if centre == start:
                return
        move.price[centre] = min(move.price[centre] + rise, _HIGHEST_PRICE)
        try_move(layout, placement, scratch, move, centre, _allowance(float(rise)))


@lean_kernel
def keep_what_fits(layout: Layout, placement: Placement, scratch: Scratch, runs: Ints) -> None:
    """Place each of these runs at the delays that it has, if they keep every rule. Platforms change only if need be."""
    np.random.seed(0)
    for run in runs:
        placement.is_placed[run] = True
        for event in range(layout.first[run], layout.first[run + 1]):
            here, delay = layout.events[event], placement.delay[event]
            step = delay - placement.delay[event - 1] if event > layout.first[run] else 0
            placement.is_placed[run] &= here.low <= delay <= here.high and 0 <= step <= here.slack
        placement.is_placed[run] = placement.is_placed[run] and first_clash(layout, placement, scratch, run) == NOBODY
        if placement.is_placed[run] and not is_seated(layout, placement, run):
            scratch.counts[LOGGED] = 0
            placement.is_placed[run] = seat(layout, placement, scratch, run) == NONE


@inlined
def _allowance(mean: float) -> int:
    return int(min(np.random.exponential(mean), _HIGHEST_PRICE))
