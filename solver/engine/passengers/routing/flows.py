"""The flows of one day, laid out for pricing."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Flags, Ints, ints, offsets, select
from solver.model.demand import Flow

Floats = NDArray[np.float64]


class DayFlows(NamedTuple):
    number: Ints
    """Its position in the demand."""
    origin: Ints
    destination: Ints
    first_wish_s: Ints
    wishes: Ints
    """The whole minutes of its band."""


class FlowBatch(NamedTuple):
    """The flows to the destinations of one sweep, by origin."""

    destinations: Ints
    flow_start: Ints
    """Of each origin."""
    flows: DayFlows
    column: Ints
    """Of each flow's destination, in the sweep."""
    rate: Floats
    """The passengers of each flow who wish to leave at each minute."""


def day_flows(flows: Sequence[Flow], has_passengers: Flags, stations: dict[str, int]) -> DayFlows:
    """Those that have passengers, and both of their stations."""
    origin = ints([stations.get(flow.origin, -1) for flow in flows])
    destination = ints([stations.get(flow.destination, -1) for flow in flows])
    low, high = ints([flow.between.low for flow in flows]), ints([flow.between.high for flow in flows])
    every = DayFlows(np.arange(len(flows)), origin, destination, low, -((low - high) // 60))
    return select(every, has_passengers & (origin >= 0) & (destination >= 0))


def batches(flows: DayFlows, passengers: Floats, width: int) -> Iterator[FlowBatch]:
    destinations, column = np.unique(flows.destination, return_inverse=True)
    for start in range(0, len(destinations), width):
        rows = np.flatnonzero((start <= column) & (column < start + width))
        own = select(flows, rows := rows[np.argsort(flows.origin[rows], kind="stable")])
        flow_start = offsets(np.unique(own.origin, return_counts=True)[1])
        rate = passengers[own.number] / own.wishes
        yield FlowBatch(destinations[start : start + width], flow_start, own, column[rows] - start, rate)
