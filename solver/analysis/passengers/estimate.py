"""A demand where none was counted, by a gravity model.

Two stations exchange passengers in proportion to both their weights, and fewer the longer the ride between them. The
figures are then balanced, so that as many board and alight at each station as its weight says.
"""

from collections.abc import Iterator, Mapping
from heapq import heappop, heappush, nlargest
from math import exp

import numpy as np

from solver.analysis.passengers.service import HOUR_S, Service, overlap
from solver.model.demand import Flow
from solver.model.runs import Range

BOARDING_EACH_TRAIN = 12
"""At a station that has no weight of its own."""
DECAY_S = 30 * 60
SHARES_OF_THE_DAY = {
    Range(start * HOUR_S, end * HOUR_S): share
    for start, end, share in ((6, 9, 0.28), (9, 16, 0.31), (16, 19, 0.28), (19, 22, 0.13))
}
_NEAREST, _PAIRS, _LEAST_DESTINATIONS = 250, 4000, 12
_BALANCING_ROUNDS = 30

_Rides = dict[tuple[str, str], int]


def usual_weights(service: Service) -> dict[str, float]:
    return {node: BOARDING_EACH_TRAIN * trains for node, trains in service.calls.items()}


def estimated_flows(service: Service, own_weights: Mapping[str, float | None]) -> tuple[Flow, ...]:
    weights = {
        node: usual if (own := own_weights.get(node)) is None else own for node, usual in usual_weights(service).items()
    }
    rides = _main_pairs(service, {node: weight for node, weight in weights.items() if weight})
    return tuple(
        Flow(origin, destination, own, between)
        for ((origin, destination), ride_s), passengers in zip(rides.items(), _balanced(rides, weights), strict=True)
        for between, share in _bands(service.hours_between(origin, destination, ride_s))
        if (own := round(passengers * share, 2))
    )


def _main_pairs(service: Service, weights: Mapping[str, float]) -> _Rides:
    """With their least time. In a large network a station keeps only the destinations that draw it most."""
    rides = {origin: dict(_nearest(service, origin)) for origin in sorted(weights)}
    kept, pairs = max(_PAIRS // max(len(weights), 1), _LEAST_DESTINATIONS), set[tuple[str, str]]()
    for origin, own in rides.items():
        pull = {node: weights[node] * exp(-ride_s / DECAY_S) for node, ride_s in own.items() if node in weights}
        for node in nlargest(kept, pull, key=pull.__getitem__):
            pairs |= {(origin, node), (node, origin)}
    return {(a, b): rides[a][b] for a, b in sorted(pairs) if b in rides[a]}


def _nearest(service: Service, origin: str) -> Iterator[tuple[str, int]]:
    reached, queue = set[str](), [(0, origin)]
    while queue and len(reached) <= _NEAREST:
        time_s, here = heappop(queue)
        if here not in reached:
            reached.add(here)
            if here != origin:
                yield here, time_s
            for node, ride_s in service.rides_s.get(here, {}).items():
                if node not in reached:
                    heappush(queue, (time_s + ride_s, node))


def _balanced(rides: _Rides, weights: Mapping[str, float]) -> list[float]:
    """Furness's method. Where the weights allow no balance, those who board are right."""
    if not rides:
        return []
    number = {node: n for n, node in enumerate(weights)}
    origins, destinations = np.array([(number[a], number[b]) for a, b in rides]).T
    wanted = np.array(list(weights.values()), dtype=float)
    passengers = np.exp(-np.array(list(rides.values())) / DECAY_S)
    for ends in (destinations, origins) * _BALANCING_ROUNDS:
        passengers = np.maximum(passengers, 1e-30)
        passengers *= wanted[ends] / np.bincount(ends, passengers)[ends]
    return list(map(float, passengers))


def _bands(hours: Range) -> list[tuple[Range, float]]:
    """The parts of the day that fall into these hours, with shares that add up to one."""
    parts = [
        (part, share * (part.high - part.low) / (band.high - band.low))
        for band, share in SHARES_OF_THE_DAY.items()
        if (part := overlap(band, hours))
    ]
    total = sum(share for _, share in parts)
    return [(part, share / total) for part, share in parts] or [(hours, 1)]
