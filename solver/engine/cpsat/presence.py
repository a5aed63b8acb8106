"""Whether each run is there. One that is not still has times in its slots, but they bind nobody and are free."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import Constraint, CpModel, IntVar

from solver.engine.bundles import REQUIRED
from solver.engine.columns import Flags, Ints


@dataclass(frozen=True)
class Presence:
    literals: Sequence[IntVar] = ()
    """For each bundle, whether it is kept."""
    bundle_of_event: Sequence[int] = ()

    def at(self, *events: int) -> list[IntVar]:
        """The literals that hold if the runs of all these events are there."""
        if not self.literals:
            return []
        bundles = {self.bundle_of_event[event] for event in events} - {REQUIRED}
        return [self.literals[bundle] for bundle in sorted(bundles)]

    def absent_at(self, *events: int) -> list[IntVar]:
        """Literals of which one holds if a run of these events is not there."""
        return [~literal for literal in self.at(*events)]  # type: ignore[misc]

    def enforce(self, constraint: Constraint, *events: int) -> Constraint:
        if literals := self.at(*events):
            constraint.only_enforce_if(literals)
        return constraint

    def kept_in(self, solution: Ints) -> Flags:
        return np.array([solution[literal.index] for literal in self.literals], bool)


ALWAYS = Presence()


def new_presence(model: CpModel, bundle_of_event: Ints) -> Presence:
    literals = [model.new_bool_var("") for _ in range(bundle_of_event.max(initial=REQUIRED) + 1)]
    return Presence(literals, [*bundle_of_event.tolist(), REQUIRED])  # The last is for `MIDNIGHT`.
