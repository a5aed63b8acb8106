"""Depth-first search of the ways to keep the choices. It can be left at any node, and taken up again.

At each node, the ways of a few broken choices are tried, and the choice that raises the cost most is taken.
A node that is cut off tells which of the decisions above it are to blame, so the search jumps back over the others.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.branching import network as flows
from solver.engine.branching.choices import UNLIMITED, Choices
from solver.engine.branching.network import ARCS, COST, NONE, Network
from solver.engine.columns import Flags, Ints
from solver.engine.compiled import helper_kernel, inlined, lean_kernel
from solver.engine.search.records import Records, record

PAUSED, FOUND, EXHAUSTED, TOO_DEEP = range(4)
"""Why `explore` has returned."""
DEPTH, TRIALS = range(2)
MOST_WAYS = 132
"""Of one choice: enough to put two of twelve trains in order."""

LEVEL = record(np.int64, "way", "waiting", "saved_at")
"""The way that is taken at one depth, how many are still to be taken, and where the network before them is saved."""

_DEEPEST = 2_000
_ROOM_TO_SAVE = 8_000_000
_MOST_CANDIDATES, _PATIENCE = 4, 2
"""The choices that are tried at a node: so many at most, and so many in a row that are no better."""
_CARE_NEAR_THE_ROOT = 6
_TRIALS_TO_TRUST = 2
_LEAST_LEARNING_RATE = 0.1
_GAIN_OF_A_CUT = 1.5
_LEAST_GAIN = 0.05
"""Both as shares of what the cost may still rise."""


class Tree(NamedTuple):
    counts: Ints
    levels: Records
    waiting: Ints
    """For each depth the ways still to be taken, the cheapest last."""
    blamed: Flags
    """For each depth, the depths above it whose decisions have cut off its ways so far."""
    store: Ints
    delays: Ints
    """Of all events, at the present node."""
    tried: Ints
    """The ways of one choice that are not cut off, each with its cost."""
    candidates: Ints
    promise: NDArray[np.float64]


def new_tree(network: Network) -> Tree:
    return Tree(
        counts=np.zeros(2, np.int64),
        levels=np.zeros(_DEEPEST + 1, LEVEL),
        waiting=np.empty((_DEEPEST, MOST_WAYS), np.int64),
        blamed=np.empty((_DEEPEST, _DEEPEST), bool),
        store=np.empty(_ROOM_TO_SAVE, np.int64),
        delays=np.empty(len(network.events), np.int64),
        tried=np.empty((MOST_WAYS, 2), np.int64),
        candidates=np.empty(_MOST_CANDIDATES * _CARE_NEAR_THE_ROOT, np.int64),
        promise=np.empty(_MOST_CANDIDATES * _CARE_NEAR_THE_ROOT),
    )


@lean_kernel
def explore(network: Network, choices: Choices, tree: Tree, limit: int, trials: int) -> int:
    """Seek times that cost less than the limit. After `FOUND`, lower the limit or add a choice they break."""
    until = tree.counts[TRIALS] + trials
    while tree.counts[TRIALS] < until:
        depth = tree.counts[DEPTH]
        level = tree.levels[depth]
        tree.counts[TRIALS] += 1
        for above in range(depth):
            tree.blamed[depth, above] = False
        if _settle(network, choices, tree, depth, limit):
            tree.levels[depth + 1].saved_at = level.saved_at + flows.size_to_save(network)
            if depth + 1 == _DEEPEST or tree.levels[depth + 1].saved_at > len(tree.store):
                return TOO_DEEP
            flows.save(network, tree.store, level.saved_at)
            if not _branch(network, choices, tree, depth, limit):
                return FOUND
        else:
            level.waiting = 0
            _blame(network, tree, depth)
        depth = _back_up(tree, depth)
        if depth < 0:
            return EXHAUSTED
        level = tree.levels[depth]
        flows.restore(network, tree.store, level.saved_at)
        level.waiting -= 1
        level.way, tree.counts[DEPTH] = tree.waiting[depth, level.waiting], depth + 1
    return PAUSED


@inlined
def _back_up(tree: Tree, depth: int) -> int:
    """To the nearest depth with a way that is still worth taking."""
    while depth >= 0 and tree.levels[depth].waiting == 0:
        depth -= 1
        if depth >= 0:
            is_to_blame = tree.blamed[depth + 1, depth]
            for above in range(depth):
                tree.blamed[depth, above] = tree.blamed[depth + 1, above] or (is_to_blame and tree.blamed[depth, above])
            if not is_to_blame:
                tree.levels[depth].waiting = 0
    return depth


@inlined
def _blame(network: Network, tree: Tree, depth: int) -> None:
    for arc in network.arcs[: network.counts[ARCS]]:
        if arc.flow > 0 and arc.depth != NONE:
            tree.blamed[depth, arc.depth] = True


@inlined
def _settle(network: Network, choices: Choices, tree: Tree, depth: int, limit: int) -> bool:
    """Keep the ways that are taken and all that is required. False if that costs too much."""
    while _keep_taken(network, choices, tree, depth, limit):
        if not _keep(network, choices, 0, NONE, limit):
            for event in range(len(tree.delays)):
                tree.delays[event] = flows.delay_of(network, event)
            return True
    return False


@helper_kernel
def _keep_taken(network: Network, choices: Choices, tree: Tree, depth: int, limit: int) -> bool:
    """A precedence joins the network only once it is broken, and keeping one way may break another."""
    has_moved = True
    while has_moved and network.counts[COST] < limit:
        has_moved = False
        for above in range(depth - 1, -1, -1):
            has_moved |= _keep(network, choices, tree.levels[above].way, above, limit)
    return bool(network.counts[COST] < limit)


@inlined
def _keep(network: Network, choices: Choices, way: int, depth: int, limit: int) -> bool:
    """Demand a way's broken precedences, the worst first. Returns whether there were any."""
    rows, has_moved = choices.rows, False
    while network.counts[COST] < limit:
        worst = most = 0
        for row in range(choices.row_start[way], choices.row_start[way + 1]):
            missing = rows[row, 2] - flows.delay_of(network, rows[row, 1]) + flows.delay_of(network, rows[row, 0])
            if missing > most:
                worst, most = row, missing
        if most == 0:
            break
        flows.demand(network, rows[worst, 0], rows[worst, 1], rows[worst, 2], UNLIMITED, depth, limit)
        has_moved = True
    return has_moved


@inlined
def _branch(network: Network, choices: Choices, tree: Tree, depth: int, limit: int) -> bool:
    """Fill in the ways to take at this depth. False if no choice is broken."""
    cost, level = network.counts[COST], tree.levels[depth]
    care = _CARE_NEAR_THE_ROOT if 2 * cost < limit else 1
    least_gain = _LEAST_GAIN * (limit - cost)
    count = _find_candidates(choices, tree, _MOST_CANDIDATES * care, least_gain)
    best, in_vain = -math.inf, 0
    for choice in tree.candidates[:count]:
        for above in range(depth):
            tree.blamed[depth + 1, above] = False
        ways, total = _try_ways(network, choices, tree, choice, depth, limit), 0.0
        for index in range(ways):
            total += math.log(tree.tried[index, 1] - cost + least_gain)
        worth, in_vain = _worth(total, ways), in_vain + 1
        if worth > best:
            best, in_vain, level.waiting = worth, 0, ways
            for index in range(ways):
                tree.waiting[depth, index] = tree.tried[index, 0]
            for above in range(depth):
                tree.blamed[depth, above] = tree.blamed[depth + 1, above]
        if ways <= 1 or in_vain >= _PATIENCE * care:
            break
    return count > 0


@inlined
def _worth(log_gains: float, ways: int) -> float:
    """The geometric mean of the ways' gains for each doubling of the tree, as a logarithm."""
    return math.inf if ways <= 1 else log_gains / ways - math.log(math.log2(ways))


@inlined
def _find_candidates(choices: Choices, tree: Tree, most: int, least_gain: float) -> int:
    """List the broken choices that promise most. Those of which little is known go first."""
    count = 0
    for choice in range(len(choices.way_start) - 1):
        first, end = choices.way_start[choice], choices.way_start[choice + 1]
        if _is_kept(choices, tree.delays, first, end):
            continue
        total = 0.0
        for way in range(first, end):
            total += math.log(choices.gain[way] * _missing(choices, tree.delays, way) + least_gain)
        promise = math.inf if choices.trials[first] < _TRIALS_TO_TRUST else _worth(total, end - first)
        if count < most or promise > tree.promise[most - 1]:
            count = min(count + 1, most)
            index = count - 1
            while index and tree.promise[index - 1] < promise:
                tree.candidates[index], tree.promise[index] = tree.candidates[index - 1], tree.promise[index - 1]
                index -= 1
            tree.candidates[index], tree.promise[index] = choice, promise
    return count


@inlined
def _is_kept(choices: Choices, delays: Ints, first: int, end: int) -> bool:
    rows = choices.rows
    for way in range(first, end):
        row, last = choices.row_start[way], choices.row_start[way + 1]
        while row < last and delays[rows[row, 1]] - delays[rows[row, 0]] >= rows[row, 2]:
            row += 1
        if row == last:
            return True
    return False


@inlined
def _missing(choices: Choices, delays: Ints, way: int) -> int:
    rows, most = choices.rows, 0
    for row in range(choices.row_start[way], choices.row_start[way + 1]):
        most = max(most, rows[row, 2] - delays[rows[row, 1]] + delays[rows[row, 0]])
    return most


@inlined
def _try_ways(network: Network, choices: Choices, tree: Tree, choice: int, depth: int, limit: int) -> int:
    """List and count the ways that are not cut off, the cheapest last. The blame for the others goes one depth down."""
    cost, count = network.counts[COST], 0
    for way in range(choices.way_start[choice], choices.way_start[choice + 1]):
        tree.counts[TRIALS] += 1
        tree.levels[depth].way = way
        if _keep_taken(network, choices, tree, depth + 1, limit):
            gain, index, count = float(network.counts[COST] - cost), count, count + 1
            while index and tree.tried[index - 1, 1] < network.counts[COST]:
                tree.tried[index, 0], tree.tried[index, 1] = tree.tried[index - 1, 0], tree.tried[index - 1, 1]
                index -= 1
            tree.tried[index, 0], tree.tried[index, 1] = way, network.counts[COST]
        else:
            gain = _GAIN_OF_A_CUT * (limit - cost)
            _blame(network, tree, depth + 1)
        flows.restore(network, tree.store, tree.levels[depth].saved_at)
        choices.trials[way] += 1
        rate = max(1 / choices.trials[way], _LEAST_LEARNING_RATE)
        choices.gain[way] += rate * (gain / _missing(choices, tree.delays, way) - choices.gain[way])
    return count
