"""The best timetable that takes each run from one or the other of two.

Where a run of the second clashes with a run of the first, taking the one means taking the other from the second too.
The cheapest set that is closed under these demands is a minimum cut.
"""

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from solver.engine.columns import Flags, Ints
from solver.engine.projection.problem import Problem
from solver.engine.search.order import kept_orders, without_track


def fuse(problem: Problem, times: Ints, other_times: Ints, offered: Flags) -> Ints:
    """Both timetables keep every rule for the `offered` runs, which are whole parts. In a tie, `times` stays."""
    saving = np.where(offered, _own_costs(problem, times) - _own_costs(problem, other_times), 0)
    if not (saving > 0).any():
        return times
    demands = _clashes(problem, times, other_times)
    crowds = problem.crowds
    while True:
        fused = np.where((_best_closed_set(saving, demands) & offered)[problem.run_of], other_times, times)
        is_overfull = without_track(problem, fused) & offered[problem.run_of[crowds.begin]]
        if not is_overfull.any():
            return fused
        # Three trains can overfill a station where no two clash. Take such a crowd from one timetable, and try again.
        stays = np.isin(crowds.crowd, crowds.crowd[is_overfull])
        leader = crowds.begin[np.searchsorted(crowds.crowd, crowds.crowd[stays])]
        ties = problem.run_of[np.stack((np.tile(leader, 2), np.append(crowds.begin[stays], crowds.end[stays])))]
        demands = np.hstack((demands, ties, ties[::-1]))


def _own_costs(problem: Problem, times: Ints) -> Ints:
    """A transfer's cost is linear in its two times, so each run can be charged for its own end."""
    links, wishes = problem.links, problem.wishes
    costs: Ints = problem.run_weight * (times[problem.first[1:] - 1] - times[problem.first[:-1]])
    np.add.at(costs, problem.run_of[links.head], links.weight * times[links.head])
    np.add.at(costs, problem.run_of[links.tail], -links.weight * times[links.tail])
    np.add.at(costs, problem.run_of[wishes.event], wishes.weight * np.abs(times[wishes.event] - wishes.time))
    return costs


def _clashes(problem: Problem, times: Ints, other_times: Ints) -> Ints:
    """Pairs, as two rows: a run of the other timetable, and a run of this one that it clashes with."""
    encounters, links = problem.encounters, problem.links
    pairs = []
    for first, second, order in ((other_times, times, 1), (times, other_times, -1)):
        unsafe = ~np.logical_or(*kept_orders(problem, first, second))[encounters.chain]
        gap = second[links.head] - first[links.tail]
        broken = (gap < links.low) | (gap > links.high)
        pairs.append(np.stack((encounters.a[unsafe], encounters.b[unsafe]))[::order])
        pairs.append(np.stack((links.tail[broken], links.head[broken]))[::order])
    return problem.run_of[np.hstack(pairs)]


def _best_closed_set(saving: Ints, demands: Ints) -> Flags:
    runs = np.arange(len(saving))
    source, sink = len(runs), len(runs) + 1
    taker, taken = np.divmod(np.unique(demands[0] * len(runs) + demands[1]), len(runs))
    network = SimpleMaxFlow()
    network.add_arcs_with_capacity(taker, taken, np.full(len(taker), saving.clip(min=0).sum() + 1))
    network.add_arcs_with_capacity(np.full(len(runs), source), runs, saving.clip(min=0))
    network.add_arcs_with_capacity(runs, np.full(len(runs), sink), -saving.clip(max=0))
    network.solve(source, sink)
    return np.isin(runs, network.get_source_side_min_cut())
