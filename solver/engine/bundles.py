"""The runs that may be dropped, as arrays."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Flags, Ints
from solver.model.scenario import Scenario

REQUIRED = -1
"""The bundle of a run that may not be dropped."""

_FINEST_PRICE = 1_000
_LARGEST_SUM = 2**56


@dataclass(frozen=True)
class Bundles:
    """A run with a `drop_cost` and no `bundle` is a bundle by itself."""

    of_run: Ints
    minutes: NDArray[np.float64]
    """What it costs to drop each."""

    @classmethod
    def of(cls, scenario: Scenario) -> "Bundles":
        bundles = scenario.bundles()
        number = {run: index for index, runs in enumerate(bundles) for run in runs}
        minutes = [sum(scenario.runs[run].cost_of_dropping for run in runs) for runs in bundles]
        return cls(np.array([number.get(run, REQUIRED) for run in scenario.runs], np.int64), np.array(minutes, float))

    def __len__(self) -> int:
        return len(self.minutes)

    def runs_of(self, is_kept: Flags) -> Flags:
        """From a flag for each bundle to one for each run."""
        return np.append(is_kept, True)[self.of_run]

    def complete_in(self, has_run: Flags) -> Flags:
        """For each bundle, whether all its runs are there."""
        return np.asarray(np.bincount(self.of_run[~has_run] + 1, minlength=len(self) + 1)[1:] == 0)

    def whole_prices(self, cost_unit: float, largest_excess: float) -> tuple[int, Ints]:
        """Into how many parts a unit of cost must be cut, and each bundle's price in such parts.

        Prices too fine or too large for that are rounded down, so that a bound stays a bound.
        """
        units = self.minutes / cost_unit
        parts = lcm(*(Fraction(one).limit_denominator(_FINEST_PRICE).denominator for one in set(units.tolist())))
        parts = max(int(min(parts, _FINEST_PRICE**2, _LARGEST_SUM / (largest_excess + 1))), 1)
        return parts, np.minimum(units * parts * (1 + 1e-12), _LARGEST_SUM / max(len(self), 1)).astype(np.int64)
