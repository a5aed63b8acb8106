"""Turns the passengers on each arc into the costs of the compiled search."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Ints, distinct, ints, spread
from solver.engine.compiled import lean_kernel
from solver.engine.pesp.network import PespNetwork, Pieces
from solver.engine.pesp.reduction import Reduction
from solver.engine.pesp.routed.instance import RoutedInstance

Weights = NDArray[np.float64]


class Shares(NamedTuple):
    """What each unit of an arc's weight adds to a piece."""

    piece: Ints
    arc: Ints
    base: Weights
    slope: Weights
    grip: Weights


class Weighing:
    """Weights are those of the core's arcs."""

    def __init__(self, routed: RoutedInstance, reduction: Reduction, network: PespNetwork, routed_arcs: Ints) -> None:
        kept, arcs = ints(reduction.kept), reduction.core.arcs
        tail, head, low, high = (ints(int(arc[column]) for arc in arcs) for column in range(4))
        place = np.full(len(routed.instance.arcs), len(routed_arcs))
        place[routed_arcs] = np.arange(len(routed_arcs))
        self._place = place[kept]
        is_change = np.isin(kept, list(routed.changes))
        stop = ints(
            routed.stop[routed.instance.arcs[arc].head] if arc in routed.changes else -1 for arc in reduction.kept
        )
        self._alike = distinct(tail, head, np.where(is_change, stop, -1 - np.arange(len(kept))))[1]
        self._sizes = np.bincount(self._alike)
        self._shares = _shares(network, tail, head, low, high, 1 / self._sizes[self._alike])

    def of_loads(self, loads: Ints) -> Weights:
        return np.asarray(np.append(loads, 0.0)[self._place])

    def spread(self, weights: Weights) -> Weights:
        """Evenly over the changes between the trains of two lines that move as one.

        Where those run at even intervals, the cost is then that of the shortest change, whichever trains make it.
        """
        return np.asarray(np.bincount(self._alike, weights) / self._sizes)[self._alike]

    def apply(self, network: PespNetwork, weights: Weights) -> None:
        _reweigh(network.pieces, self._shares, weights)


def _shares(network: PespNetwork, tail: Ints, head: Ints, low: Ints, high: Ints, share: Weights) -> Shares:
    """As `lay_out` prices a piece: seen from its tail, an arc runs backwards."""
    events, pieces = len(network.first) - 1, network.pieces
    link_of_piece = np.arange(events).repeat(np.diff(network.first)) * events + pieces["other"]
    link = np.append(head * events + tail, tail * events + head)
    start = np.searchsorted(link_of_piece, link)
    directed, position = spread(np.searchsorted(link_of_piece, link, "right") - start)
    piece, (is_backward, arc) = start[directed] + position, np.divmod(directed, len(tail))
    slack = (pieces["low"][piece] - np.where(is_backward, -high[arc], low[arc])) % network.period
    span = (high - low)[arc]
    base = np.where(is_backward, span - slack, slack).astype(float)
    return Shares(piece, arc, base, 1.0 - 2 * is_backward, span / 2 * share[arc])


@lean_kernel
def _reweigh(pieces: Pieces, shares: Shares, weights: Weights) -> None:
    for piece in pieces:
        piece.base, piece.slope, piece.grip = 0, 0, piece.grip if piece.grip == np.inf else 0
    for row in range(len(shares.piece)):
        piece, weight = pieces[shares.piece[row]], weights[shares.arc[row]]
        if weight:
            piece.base += weight * shares.base[row]
            piece.slope += weight * shares.slope[row]
            piece.grip += weight * shares.grip[row]
