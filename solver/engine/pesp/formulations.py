"""The PESP as part of a CP-SAT model, in the node formulation or the cycle periodicity formulation."""

from dataclasses import dataclass

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from solver.engine.cpsat.checkpoints import Checkpoint, checked
from solver.engine.pesp.basis import Forest
from solver.engine.pesp.instance import Instance
from solver.model.result import Formulation


@dataclass(frozen=True, kw_only=True)
class Variables:
    """In both formulations, `tensions[a] == times[head] - times[tail] + period * modulos[a]` for each arc.

    A tension ranges over all of its arc's bounds, even where these are more than a period apart.
    In the node formulation a time lies within the period. In the cycle formulation it is a sum of tensions along the
    spanning forest, and so right only modulo the period; a tree arc's modulo is 0, and a chord's is its cycle's q.
    """

    instance: Instance
    times: tuple[LinearExpr, ...]
    tensions: tuple[IntVar, ...]
    modulos: tuple[IntVar | int, ...]

    def weighted_slack(self) -> LinearExpr:
        arcs = self.instance.arcs
        weighted_tension = LinearExpr.weighted_sum(self.tensions, [arc.weight for arc in arcs])
        return weighted_tension - sum(arc.weight * arc.low for arc in arcs)

    def timetable(self, solver: CpSolver) -> list[int]:
        """Each event's time within the period."""
        return [solver.value(time) % self.instance.period for time in self.times]


def formulate(
    model: CpModel,
    instance: Instance,
    formulation: Formulation,
    *,
    anchored: bool = True,
    preferred: int = 0,
    check: Checkpoint = lambda: None,
) -> Variables:
    """Add the instance's variables and constraints to `model`, but no objective.

    `anchored` puts event 0, and the lowest event of every other connected part, at time 0. That loses nothing unless
    side constraints speak of the times themselves. `check` is called as the model grows, and may raise to leave.
    The spanning forest takes the first `preferred` arcs before any other.
    """
    tensions = tuple(model.new_int_var(arc.low, arc.high, "") for arc in checked(instance.arcs, check))
    forest = Forest(instance, preferred)
    latest_root = 0 if anchored else instance.period - 1
    roots = {root: model.new_int_var(0, latest_root, "") for root in forest.roots}
    if formulation is Formulation.NODES:
        return _add_nodes(model, instance, tensions, roots, check)
    return _add_cycles(model, instance, tensions, roots, forest, check)


def _add_nodes(
    model: CpModel, instance: Instance, tensions: tuple[IntVar, ...], roots: dict[int, IntVar], check: Checkpoint
) -> Variables:
    period = instance.period
    times = tuple(
        roots[event] if event in roots else model.new_int_var(0, period - 1, "") for event in range(instance.events)
    )
    modulos = []
    for arc, tension in checked(zip(instance.arcs, tensions, strict=True), check):
        modulos.append(_jumps(model, arc.low - (period - 1), arc.high + (period - 1), period))
        model.add(tension == times[arc.head] - times[arc.tail] + period * modulos[-1])
    return Variables(instance=instance, times=times, tensions=tensions, modulos=tuple(modulos))


def _add_cycles(
    model: CpModel,
    instance: Instance,
    tensions: tuple[IntVar, ...],
    roots: dict[int, IntVar],
    forest: Forest,
    check: Checkpoint,
) -> Variables:
    arcs = instance.arcs
    modulos: list[IntVar | int] = [0] * len(arcs)
    for chord in checked(forest.chords, check):
        cycle = forest.cycle(chord)
        least = sum(arcs[number].low if sign > 0 else -arcs[number].high for number, sign in cycle)
        most = least + sum(arcs[number].span for number, _ in cycle)
        modulos[chord] = _jumps(model, least, most, instance.period)
        around = LinearExpr.weighted_sum([tensions[number] for number, _ in cycle], [sign for _, sign in cycle])
        model.add(around == instance.period * modulos[chord])

    times: dict[int, LinearExpr] = dict(roots)
    for event in forest.order[len(roots) :]:
        number, sign = forest.step_to[event]
        times[event] = times[forest.parent[event]] + sign * tensions[number]
    in_order = tuple(times[event] for event in range(instance.events))
    return Variables(instance=instance, times=in_order, tensions=tensions, modulos=tuple(modulos))


def _jumps(model: CpModel, least: int, most: int, period: int) -> IntVar:
    """A number of periods that comes to between `least` and `most`."""
    fewest = -(-least // period)
    # Where no number does, an empty domain would make the model invalid. This one makes it infeasible.
    return model.new_int_var(fewest, max(fewest, most // period), "")
