"""The compiled moves of the search: re-time a tree of events, or shift a cluster of them.

Both price every possible outcome, and draw one by its Boltzmann weight at the given `heat`. A violated link
costs `penalty`. Numba does not see changes to `rows.py` in its cache: save this file too after one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.compiled import inlined, kernel
from solver.engine.pesp.network import Cost, Costs, PespNetwork, Times
from solver.engine.pesp.rows import LANES, add, add_piece, allocate, carry, draw, fill, lower, repeat, wrap

LARGEST_TREE = 256
LARGEST_CLUSTER = 1024
INNER_HEAT = 0.15
"""The share of the heat that applies to a tree's own links. It is low, so that a line moves as a whole."""
NOISE = 4096
MEMBER = -1

Events = NDArray[np.int64]


class Workspace(NamedTuple):
    """One thread's scratch arrays."""

    width: int
    ramp: Costs
    rows: Costs
    noise: Costs
    members: NDArray[np.uint32]
    parents: NDArray[np.uint32]
    """For each member, its parent's place among the members."""
    contacts: NDArray[np.int32]
    """For each event, MEMBER or the number of members linked to it. All 0 between moves."""
    waiting: NDArray[np.bool_]
    """The events that have not had their turn in this sweep."""


def workspace(network: PespNetwork, random: np.random.Generator) -> Workspace:
    period, events = network.period, len(network.first) - 1
    width = -(-period // LANES) * LANES
    return Workspace(
        width=width,
        ramp=(np.arange(2 * width) % period).astype(np.float32),
        rows=allocate((LARGEST_TREE + 3) * 2 * width),
        noise=random.gumbel(size=NOISE + width).astype(np.float32),
        members=np.zeros(events, np.uint32),
        parents=np.zeros(events, np.uint32),
        contacts=np.zeros(events, np.int32),
        waiting=np.ones(events, np.bool_),
    )


@kernel
def seed_moves(seed: int) -> None:
    """For the calling thread."""
    np.random.seed(seed)


@kernel
def sweep(
    network: PespNetwork, work: Workspace, times: Times, roots: Events, effort: int, heat: float, penalty: float
) -> int:
    """Move from each of `roots` that is still `waiting`. Stops after `effort` events, and gives the roots used."""
    for used, root in enumerate(roots):
        if effort <= 0:
            return used
        if not work.waiting[root]:
            continue
        kind = np.random.random()
        if kind < 0.05:
            effort -= shift_cluster(network, work, times, root, 0.0 if kind < 0.025 else 2 * kind, heat, penalty)
        elif kind < 0.1:
            effort -= retime_tree(network, work, times, root, heat * np.exp(3 * np.random.random()), heat, penalty)
        size = retime_tree(network, work, times, root, np.inf, heat, penalty)
        for place in range(size):
            work.waiting[work.members[place]] = False
        effort -= size
    return len(roots)


@kernel
def shift_cluster(
    network: PespNetwork, work: Workspace, times: Times, root: int, cut: float, heat: float, penalty: float
) -> int:
    """Shift the events that narrow links tie to `root`, each link cut with chance `cut`. Gives their number.

    Unlike a tree, a cluster may hold cycles, such as a vehicle's round trip.
    """
    period, first, pieces = network
    width, ramp, rows, noise, members, _, contacts, _ = work
    members[0], contacts[root], size, place = root, MEMBER, 1, 0
    while place < size < LARGEST_CLUSTER:
        for piece in pieces[first[members[place]] : first[members[place] + 1]]:
            if piece.grip == np.inf and contacts[piece.other] != MEMBER and np.random.random() >= cut:
                members[size], contacts[piece.other] = piece.other, MEMBER
                size += 1
        place += 1

    fill(rows, 0, width, 0)
    for event in members[:size]:
        for piece in pieces[first[event] : first[event + 1]]:
            if contacts[piece.other] != MEMBER:
                r = wrap(wrap(times[event] - times[piece.other], period) - piece.low, period)
                add_piece(rows, 0, width, piece, ramp, r, np.float32(penalty))
    shift = draw(rows, 0, period, np.float32(0), noise, int(np.random.random() * NOISE), np.float32(heat))[1]
    for event in members[:size]:
        times[event], contacts[event] = wrap(times[event] + shift, period), 0
    return size


@kernel
def retime_tree(
    network: PespNetwork, work: Workspace, times: Times, root: int, hold: float, heat: float, penalty: float
) -> int:
    """Re-time a tree around `root` by dynamic programming; without heat, at least cost. Gives the tree's size."""
    size = _grow_tree(network, work, root, hold)
    _price_tree(network, work, times, size, np.float32(penalty))
    _draw_tree(network, work, times, size, np.float32(heat))
    return size


@inlined
def _grow_tree(network: PespNetwork, work: Workspace, root: int, hold: float) -> int:
    """Follow the links whose grip is `hold` or more. An event linked to two members stays out: it closes a cycle."""
    first, pieces, members, contacts = network.first, network.pieces, work.members, work.contacts
    members[0], size, place = root, 1, 0
    _join(network, work, root)
    while place < size:
        for index in range(first[members[place]], first[members[place] + 1]):
            other = pieces[index].other
            if pieces[index].grip >= hold and contacts[other] == 1 and size < LARGEST_TREE:
                members[size], work.parents[size] = other, place
                size += 1
                _join(network, work, other)
        place += 1
    return size


@inlined
def _join(network: PespNetwork, work: Workspace, event: int) -> None:
    work.contacts[event], previous = MEMBER, event
    for index in range(network.first[event], network.first[event + 1]):
        other = network.pieces[index].other
        work.contacts[other] += (other != previous) & (work.contacts[other] != MEMBER)
        previous = other


@inlined
def _price_tree(network: PespNetwork, work: Workspace, times: Times, size: int, penalty: Cost) -> None:
    """From the leaves up, fill each member's row with the least cost of its branch."""
    period, first, pieces = network
    width, ramp, rows, _, members, parents, contacts, _ = work
    stride = 2 * width
    best = LARGEST_TREE * stride
    offer, spare = best + width, best + stride
    for place in range(size):
        fill(rows, place * stride, width, 0)
    for place in range(size - 1, -1, -1):
        event, parent, row = members[place], members[parents[place]], place * stride
        begin = end = 0
        for index in range(first[event], first[event + 1]):
            piece = pieces[index]
            if contacts[piece.other] != MEMBER:
                contacts[piece.other] = 0
                r = wrap(period - times[piece.other] - piece.low, period)
                add_piece(rows, row, width, piece, ramp, r, penalty)
            elif piece.other == parent:
                begin, end = begin if end else index, index + 1
        if place:
            repeat(rows, row, width, period)
            for index in range(begin, end):
                carry(rows, best if index == begin else offer, row, spare, width, period, pieces[index])
                if index != begin:
                    lower(rows, best, offer, width)
            add(rows, parents[place] * stride, best, width)


@inlined
def _draw_tree(network: PespNetwork, work: Workspace, times: Times, size: int, heat: Cost) -> None:
    """From the root down, draw each member's time given its parent's."""
    period, first, pieces = network
    width, _, rows, noise, members, parents, contacts, _ = work
    start = int(np.random.random() * NOISE)
    times[members[0]] = draw(rows, 0, period, np.float32(0), noise, start, heat)[1]
    contacts[members[0]] = 0
    start, inner = start + period, heat * np.float32(INNER_HEAT)
    for place in range(1, size):
        event, parent, least = members[place], members[parents[place]], np.inf
        contacts[event] = 0
        for index in range(first[event], first[event + 1]):
            piece = pieces[index]
            if piece.other == parent:
                earliest = wrap(times[parent] + piece.low, period)
                start %= NOISE
                cost, r = draw(rows, place * 2 * width + earliest, piece.span + 1, piece.slope, noise, start, inner)
                start += piece.span + 1
                if cost + piece.base < least:
                    least, times[event] = cost + piece.base, wrap(earliest + r, period)
