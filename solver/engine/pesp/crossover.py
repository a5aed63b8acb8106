"""Joins a region of one timetable to the rest of another.

An annealed timetable gets some regions of the network right and others wrong, and cannot turn a whole region round.
"""

import numpy as np
from numpy.typing import NDArray

from solver.engine.pesp.instance import Instance, Partition
from solver.engine.pesp.network import Times, is_narrow

Mask = NDArray[np.bool_]


class Crossover:
    """Regions are made of *blocks*: events that narrow arcs tie together, as a rule one line in one direction."""

    def __init__(self, instance: Instance) -> None:
        self._period = instance.period
        columns = np.array(instance.arcs, np.float64).T
        self._tails, self._heads, self._lows, highs = columns[:4].astype(np.int64)
        self._spans, self._weights = highs - self._lows, columns[4]

        parts = Partition(instance.events)
        for arc in instance.arcs:
            if is_narrow(arc.span + 1, instance.period):
                parts.join(arc.tail, arc.head)
        self._blocks = np.unique([parts.find(event) for event in range(instance.events)], return_inverse=True)[1]
        if 2 * np.bincount(self._blocks).max() > instance.events:  # Nothing to choose from: cut the narrow arcs too.
            self._blocks = np.arange(instance.events)

        tails, heads = self._blocks[self._tails], self._blocks[self._heads]
        between = tails != heads
        self._ends = np.concatenate([tails[between], heads[between]])
        self._others = np.concatenate([heads[between], tails[between]])
        self._ties = np.tile(self._weights[between], 2)
        self._totals = np.bincount(self._ends, self._ties, self._blocks.max() + 1) + 1e-9

    def judge(self, times: Times) -> tuple[int, float]:
        """The number of violated arcs, and the weighted slack."""
        slacks = self._slacks(times)
        return int((slacks > self._spans).sum()), float((slacks * self._weights).sum())

    def cross(self, base: Times, donor: Times, random: np.random.Generator) -> Times:
        """The child may violate arcs along the seam."""
        chosen = self._agreeing(base, donor, random) if random.random() < 0.5 else self._close_knit(random)
        region = chosen[self._blocks]
        child = np.where(region, donor, base)
        child[region] = (child[region] + self._best_shift(child, region)) % self._period
        return child

    def _slacks(self, times: Times) -> NDArray[np.int64]:
        return np.asarray((times[self._heads] - times[self._tails] - self._lows) % self._period)

    def _agreeing(self, base: Times, donor: Times, random: np.random.Generator) -> Mask:
        """A region of blocks in which the two timetables differ by about the same time."""
        angles = 2 * np.pi * (donor - base) / self._period
        apart = np.arctan2(np.bincount(self._blocks, np.sin(angles)), np.bincount(self._blocks, np.cos(angles)))
        return np.asarray(np.cos(apart - random.choice(apart)) > np.cos(random.uniform(0.3, 1.5)))

    def _close_knit(self, random: np.random.Generator) -> Mask:
        """The blocks with low random values, after smoothing those along the weights so that few heavy arcs are cut."""
        height = random.normal(size=len(self._totals)) / np.sqrt(self._totals)
        for _ in range(random.integers(2, 12)):
            around = np.bincount(self._ends, self._ties * height[self._others], len(height)) / self._totals
            height = 0.3 * height + 0.7 * around
        return np.asarray(height < np.quantile(height, random.uniform(0.1, 0.5)))

    def _best_shift(self, times: Times, region: Mask) -> int:
        """Each arc across the seam adds a slope, and one jump where its slack wraps round."""
        period, slacks = self._period, self._slacks(times)
        signs = region[self._heads].astype(np.int64) - region[self._tails]
        wraps_at = np.where(signs > 0, period - slacks, slacks + 1)
        slopes = signs * self._weights
        jumps = np.bincount(wraps_at, -period * slopes, period + 1)[:period]
        return int(np.argmin(slopes.sum() * np.arange(period) + jumps.cumsum()))
