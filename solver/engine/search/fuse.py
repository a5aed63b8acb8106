"""The best timetable that takes each run from one or the other of two.

Where a run of the second clashes with a run of the first, taking the one means taking the other from the second too.
The cheapest set that is closed under these demands is a minimum cut.
"""

from itertools import permutations

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from solver.engine.columns import Flags, Ints
from solver.engine.projection.alternatives import Alternatives, Side
from solver.engine.projection.costs import Links
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.platforms import PlatformPairs
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.tables import ColumnKind, EitherOr, Table, UnknownTableError


def fuse(problem: Problem, times: Ints, other_times: Ints, offered: Flags) -> Ints:
    """Both timetables keep every rule for the `offered` runs, which are whole parts. In a tie, `times` stays."""
    saving = np.where(offered, _own_costs(problem, times) - _own_costs(problem, other_times), 0)
    if not (saving > 0).any():
        return times
    demands = _clashes(problem, times, other_times)
    stays = problem.stays.binding
    while True:
        is_taken = _best_closed_set(saving, demands) & offered
        fused = np.where(is_taken[problem.owner], other_times, times)
        if (at_platforms := _platform_clashes(problem, fused, is_taken)).size:
            demands = np.hstack((demands, at_platforms))
            continue
        is_overfull = stays.over_capacity(fused) & offered[problem.run_of[stays.begin]]
        if not is_overfull.any():
            return fused
        # Three trains can overfill a resource where no two clash. Take such a group from one timetable, and try again.
        rows = np.isin(stays.group, stays.group[is_overfull])
        leader = stays.begin[stays.first_rows[stays.group[rows]]]
        ties = problem.run_of[np.stack((np.tile(leader, 2), np.append(stays.begin[rows], stays.end[rows])))]
        demands = np.hstack((demands, ties, ties[::-1]))


def _own_costs(problem: Problem, times: Ints) -> Ints:
    """For each run, a cost that depends on its own times alone. Together they are the excess plus a constant."""
    costs: Ints = problem.run_weight * (times[problem.first[1:] - 1] - times[problem.first[:-1]])
    for table in problem.tables:
        if isinstance(table, Links):  # A transfer's cost is linear, so each run can be charged for its own end.
            np.add.at(costs, problem.run_of[table.head], table.weight * times[table.head])
            np.add.at(costs, problem.run_of[table.tail], -table.weight * times[table.tail])
        else:
            event, cost = table.costs(times)
            np.add.at(costs, problem.run_of[event], cost)
    return costs


def _clashes(problem: Problem, times: Ints, other_times: Ints) -> Ints:
    """Pairs, as two rows: a run of the other timetable, and a run of this one that it clashes with."""
    pairs = []
    for table in problem.tables:
        # A rule about one run holds in either timetable, and `fuse` checks capacities and platforms afterwards.
        if len(events := table.columns(ColumnKind.EVENT)) > 1 and not isinstance(table, Stays | PlatformPairs):
            pairs.append(np.stack(events)[:, _is_broken(table, other_times, times)])
            pairs.append(np.stack(events)[::-1, _is_broken(table, times, other_times)])
    return problem.run_of[np.hstack(pairs)]


def _platform_clashes(problem: Problem, fused: Ints, is_taken: Flags) -> Ints:
    """The same for platforms, in one mix of the two. A clash may involve four runs, where trains share a track."""
    visits, is_broken = problem.visits, problem.platform_clashes(fused)
    ends = [column[is_broken] for column in problem.platform_pairs.columns(ColumnKind.EVENT)]
    is_split = visits.split_berths(fused)
    tied = visits.event[is_split], visits.event[visits.first_rows[visits.berth[is_split]]]
    runs = problem.run_of[np.hstack([np.stack(pair) for events in (ends, tied) for pair in permutations(events, 2)])]
    return np.asarray(runs[:, is_taken[runs[0]] & ~is_taken[runs[1]]])


def _is_broken(table: Table, times_of_a: Ints, times_of_b: Ints) -> Flags:
    """For each row of a rule between two runs, when the runs of its two event columns have different timetables."""
    match table:
        case Links():
            apart = times_of_b[table.head] - times_of_a[table.tail]
            return (apart < table.low) | (apart > table.high)
        case Mirrors():
            return table.is_broken(times_of_a, times_of_b)
        case EitherOr():
            is_kept = np.zeros(len(table), bool)
            for first, ahead, behind in ((True, times_of_a, times_of_b), (False, times_of_b, times_of_a)):
                tail, head, gap, row = table.precedences(first=first)
                is_kept |= table.allows(first=first) & table.for_whole_choice(behind[head] - ahead[tail] >= gap, row)
            return ~is_kept
        case Alternatives():
            tail, head, gap, _ = table.precedences()
            a, b = np.append(times_of_a, 0), np.append(times_of_b, 0)  # The last is the time of `MIDNIGHT`.
            earlier = np.where(table.tail_side == Side.B, b[tail], a[tail])
            later = np.where(table.head_side == Side.B, b[head], a[head])
            return np.asarray(table.count_in_group(later - earlier >= gap) == 0)
    raise UnknownTableError(table, "the fusing of two timetables")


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
