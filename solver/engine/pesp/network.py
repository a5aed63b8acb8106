"""An instance laid out for the compiled search.

All arcs between two events make one *link*. Its cost, as a function of the time from one event to the other, is cut
into linear *pieces*. Each link is stored from both its ends.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.pesp.instance import Arc, Instance

Times = NDArray[np.int32]
Cost = np.float32
Costs = NDArray[Cost]

# With r = (own time - other's time - low) mod period, a piece costs `base + slope * r` up to r = `span`, is forbidden
# from there up to r = `reach`, and leaves the rest to the link's other pieces. `grip` is the link's, see `_grip`.
PIECE = np.dtype(
    [("other", np.uint32)]
    + [(name, np.int32) for name in ("low", "span", "reach")]
    + [(name, np.float32) for name in ("base", "slope", "grip")],
    align=True,
)
Pieces = NDArray[np.void]


class PespNetwork(NamedTuple):
    period: int
    first: NDArray[np.uint32]
    """An event's pieces are `pieces[first[event] : first[event + 1]]`, those of one link side by side."""
    pieces: Pieces


def is_narrow(allowed_times: int, period: int) -> bool:
    """Trips and dwells are narrow: their ends must move together. Transfers and headways are not."""
    return 2 * allowed_times <= period


def lay_out(instance: Instance) -> PespNetwork | None:
    """Needs a reduced instance. None where a loop, or the arcs between two events, allow no time at all."""
    period = instance.period
    links: dict[tuple[int, int], list[Arc]] = defaultdict(list)
    for arc in instance.arcs:
        if arc.tail == arc.head:
            return None
        links[arc.head, arc.tail].append(arc)
        # Seen from its tail, an arc runs backwards, and its cost falls from `weight * span` to 0.
        links[arc.tail, arc.head].append(Arc(arc.head, arc.tail, -arc.high, -arc.low, -arc.weight))

    rows = []
    counts = np.zeros(instance.events + 1, np.int32)
    for (event, other), arcs in sorted(links.items()):
        pieces = list(_allowed_pieces(arcs, period))
        if not pieces:
            return None
        grip = _grip(pieces, period)
        for (low, span, base, slope), following in zip(pieces, pieces[1:] + pieces[:1], strict=True):
            rows.append((other, low, span, (following[0] - low - 1) % period, base, slope, grip))
        counts[event + 1] += len(pieces)
    return PespNetwork(period, counts.cumsum(dtype=np.uint32), np.array(rows, PIECE))


def _allowed_pieces(arcs: Sequence[Arc], period: int) -> Iterator[tuple[int, int, float, float]]:
    """Low, span, base and slope of each stretch on which all arcs hold and no slack jumps."""
    slope = sum(arc.weight for arc in arcs)
    offset = sum(-arc.weight * arc.span for arc in arcs if arc.weight < 0)
    for low in sorted({arc.low % period for arc in arcs}):
        span, base = period, offset
        for arc in arcs:
            slack = (low - arc.low) % period
            span = min(span, arc.span - slack)
            base += arc.weight * slack
        if span >= 0:
            yield low, span, base, slope


def _grip(pieces: Sequence[tuple[int, int, float, float]], period: int) -> float:
    """How firmly a link holds its ends together: infinitely where it is narrow, else by its mean cost."""
    allowed = sum(span + 1 for _, span, _, _ in pieces)
    if is_narrow(allowed, period):
        return np.inf
    return sum((span + 1) * (base + slope * span / 2) for _, span, base, slope in pieces) / allowed
