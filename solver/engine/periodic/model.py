"""The projected PESP as a CP-SAT model, with the rules that speak of the rolled-out day beside it."""

from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from solver.engine.columns import Ints, each_row, ints
from solver.engine.cpsat.checkpoints import Checkpoint, checked
from solver.engine.cpsat.constraints import add_table
from solver.engine.cpsat.objective import minimise_excess
from solver.engine.cpsat.platforms import PlatformChoices, add_platforms
from solver.engine.cpsat.presence import Presence, new_presence
from solver.engine.periodic.day import is_certain, refuse_beyond
from solver.engine.periodic.headways import Ties
from solver.engine.periodic.projection import Projection
from solver.engine.pesp.formulations import Variables, formulate
from solver.engine.projection.costs import Links
from solver.engine.projection.encounters import Encounters
from solver.engine.projection.problem import Problem
from solver.model import limits
from solver.model.result import Formulation


@dataclass(frozen=True, kw_only=True)
class PeriodicModel:
    model: CpModel
    problem: Problem
    """The day's, on the model's grid."""
    slots: Ints
    """For each event of a first repetition, the variable that is the tension of its slot."""
    unfolding: Ints
    """What must be added to that tension to give the event's time in the day."""
    platforms: PlatformChoices
    presence: Presence
    cost_unit: float
    """The minutes of excess in one unit of the objective."""

    def times_in(self, solution: Ints) -> Ints:
        return solution[self.slots] + self.unfolding

    def state_in(self, solution: Ints) -> Ints:
        return np.append(self.times_in(solution), self.platforms.platforms_in(solution))

    def hint(self, state: Ints) -> None:
        """Suggest times and platforms; −1 suggests none."""
        times, platforms = np.split(state, [len(self.slots)])
        self.platforms.hint(self.model, platforms)
        for index, tension in each_row((self.slots[times >= 0], (times - self.unfolding)[times >= 0])):
            self.model.add_hint(self.model.get_int_var_from_proto_index(index), tension)


def build_periodic_model(projection: Projection, formulation: Formulation, check: Checkpoint) -> PeriodicModel:
    refuse_beyond(projection.sizes.arcs, limits.PESP_ARCS, "arcs")
    arcs = projection.arcs
    problem = projection.day.problem.on_coarsest_grid(arcs.low, arcs.high, ints([projection.period_s]))
    check()
    model = CpModel()
    # With the slots as spanning tree, every cycle is a triangle through the zero node, with few periods to choose from.
    slot_count = projection.arc_counts["slots"]
    variables = formulate(model, projection.instance(problem.tick_s), formulation, preferred=slot_count, check=check)
    if formulation is Formulation.NODES:
        add_known_periods(model, variables, slot_count, check)
    if not projection.has_room:
        model.add_bool_or([])
    for ties in projection.ties:
        add_one_order(model, variables, ties, check)

    slots = [variables.tensions[arc] for arc in projection.slot_arcs.tolist()]
    unfolding = problem.earliest - arcs.low[projection.slot_arcs] // problem.tick_s
    times = [slot + shift for slot, shift in zip(slots, unfolding.tolist(), strict=True)]
    events = projection.day.events
    presence = new_presence(model, events.bundle_of_event)
    for table in problem.tables:
        # Links and encounters that are certain have become arcs. All else is imposed on the times of the whole day.
        rest = table.keep(~is_certain(events, table)) if isinstance(table, Links | Encounters) else table
        add_table(model, problem, rest, times, check, presence)
    platforms = add_platforms(model, problem, times, check, (), presence)
    # This equals the arcs' weighted slack plus the wishes. With one term for each run, proofs come sooner.
    cost_unit = minimise_excess(model, problem, times, platforms, presence, events.bundles)
    indexes = ints(slot.index for slot in slots)
    return PeriodicModel(
        model=model,
        problem=problem,
        slots=indexes,
        unfolding=unfolding,
        platforms=platforms,
        presence=presence,
        cost_unit=cost_unit,
    )


def add_one_order(model: CpModel, variables: Variables, ties: Ties, check: Checkpoint) -> None:
    """No train overtakes or meets another along a stretch."""
    for cycle in checked(ties.arcs.tolist(), check):
        model.add(LinearExpr.weighted_sum([variables.modulos[arc] for arc in cycle], ties.signs) == ties.periods)


def add_known_periods(model: CpModel, variables: Variables, slot_count: int, check: Checkpoint) -> None:
    """An arc and the slots of its ends mostly leave one number of periods. Implied, but it shortens proofs."""
    arcs, period = variables.instance.arcs, variables.instance.period
    for number, arc in checked(enumerate(arcs[slot_count:], slot_count), check):
        before, after = arc.tail - 1, arc.head - 1
        periods = (arcs[before].high + arc.high - arcs[after].low) // period
        if arcs[before].low + arc.low - arcs[after].high > (periods - 1) * period:
            tensions, modulos = variables.tensions, variables.modulos
            model.add(tensions[before] + tensions[number] - tensions[after] == periods * period)
            model.add(modulos[before] + modulos[number] - modulos[after] == periods)
