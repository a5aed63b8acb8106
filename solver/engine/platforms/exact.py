"""The best platforms at one station, by CP-SAT: each kind of flaw is minimised in turn, and then held there."""

from collections import Counter
from collections.abc import Iterator
from math import gcd

import numpy as np
from ortools.sat.python.cp_model import INFEASIBLE, CpModel, IntVar, LinearExpr

from solver.engine.columns import Ints, each_row, ints
from solver.engine.cpsat.platforms import Options, chosen, escapes, new_options
from solver.engine.cpsat.runner import CORE_BASED, QUICK, Parameters, new_solver, run_cp_sat, run_until
from solver.engine.monitor import Monitor
from solver.engine.platforms.puzzle import Choice, Puzzle
from solver.engine.projection.platforms import PlatformPairs, Visits

_MOST_WORK = 0.25
"""A limit on work rather than on seconds, so that the same times get the same platforms."""
_EFFORT: Parameters = {**CORE_BASED, "max_deterministic_time": _MOST_WORK}

Terms = Iterator[tuple[int, IntVar]]
"""Weights, each with a literal that is set where it is paid."""


def improved(puzzle: Puzzle, choice: Choice, monitor: Monitor) -> Choice:
    built, flaws = _PlatformModel(puzzle), puzzle.flaws(choice)
    model = built.model
    for level, kind in enumerate((built.clashes, built.missed_wishes, built.changed, built.strays, built.walking)):
        if monitor.is_over() or not any(flaws[level:]):
            break
        if not (terms := list(kind())):
            continue
        unit = gcd(*(weight for weight, _ in terms))
        total = LinearExpr.weighted_sum([literal for _, literal in terms], [weight // unit for weight, _ in terms])
        model.add(total <= flaws[level] // unit)
        if not flaws[level]:
            continue
        model.minimize(total)
        built.hint(choice)
        solution = run_cp_sat(model, _EFFORT, time_limit_s=monitor.left_s, should_stop=monitor.is_over).solution
        if solution is not None:
            found = {berth: chosen(options, solution) for berth, options in built.options.items()}
            if (of_found := puzzle.flaws(found)) < flaws:
                choice, flaws = found, of_found
                model.add(total <= flaws[level] // unit)
    return choice


def pairs_at_fault(visits: Visits, overlapping: PlatformPairs, monitor: Monitor) -> Ints:
    """A few of these rows that no choice of platforms keeps together. None if there is a choice, or in doubt."""
    model, a, b = CpModel(), visits.berth[overlapping.a], visits.berth[overlapping.b]
    allowed = visits.allowed[visits.first_rows].tolist()
    options = {berth: new_options(model, allowed[berth]) for berth in np.union1d(a, b).tolist()}
    rows = each_row((a, b, overlapping.a_platforms, overlapping.b_platforms, overlapping.is_one_track))
    row_of = {}
    for row, (one, other, *condition) in enumerate(rows):
        is_kept = model.new_bool_var("")
        row_of[is_kept.index] = row
        model.add_assumption(is_kept)
        for clause in escapes(options[one], options[other], *condition):
            model.add_bool_or([*clause, ~is_kept])
    solver = new_solver({**QUICK, "max_deterministic_time": _MOST_WORK}, monitor.left_s, seed=0)
    is_refuted = run_until(monitor.is_over, solver, model) == INFEASIBLE
    return ints(row_of[index] for index in (solver.sufficient_assumptions_for_infeasibility() if is_refuted else ()))


class _PlatformModel:
    """Each kind of flaw adds its own variables when it is asked for, and its terms sum to what `Flaws` counts."""

    def __init__(self, puzzle: Puzzle) -> None:
        self.puzzle, self.model = puzzle, CpModel()
        self.options = {berth: new_options(self.model, allowed) for berth, allowed in puzzle.allowed.items()}

    def hint(self, choice: Choice) -> None:
        self.model.proto.clear_solution_hint()
        for berth, options in self.options.items():
            for platform, literal in options.items():
                if isinstance(literal, IntVar):
                    self.model.add_hint(literal, platform == choice[berth])

    def clashes(self) -> Terms:
        for a, b, *condition in self.puzzle.rivals:
            is_broken = self.model.new_bool_var("")
            for clause in escapes(self.options[a], self.options[b], *condition):  # type: ignore[arg-type]
                self.model.add_bool_or([*clause, is_broken])
            yield 1, is_broken

    def missed_wishes(self) -> Terms:
        for berth, wishes in self.puzzle.wishes.items():
            yield from self._elsewhere(self.options[berth], wishes)

    def changed(self) -> Terms:
        for berth, platform in self.puzzle.kept.items():
            yield from self._elsewhere(self.options[berth], Counter([platform]))

    def strays(self) -> Terms:
        for berths in (berths for berths in self.puzzle.runs.values() if len(berths) > 1):
            usual = new_options(self.model, sum({1 << one for berth in berths for one in self.options[berth]}))
            for berth in berths:
                strays = self.model.new_bool_var("")
                for platform, is_usual in usual.items():
                    self.model.add_bool_or([self.options[berth].get(platform, False), strays]).only_enforce_if(is_usual)
                yield 1, strays

    def walking(self) -> Terms:
        """One literal for each platform, which is set if it lies between the two trains."""
        for source, target, weight in self.puzzle.transfers:
            a, b = self.options[source], self.options[target]
            for between in range(min(*a, *b) + 1, max(*a, *b)):
                is_crossed = self.model.new_bool_var("")
                for low, high in ((a, b), (b, a)):
                    not_below = [literal for platform, literal in low.items() if platform >= between]
                    not_above = [literal for platform, literal in high.items() if platform <= between]
                    self.model.add_bool_or([*not_below, *not_above, is_crossed])
                yield weight, is_crossed

    def _elsewhere(self, options: Options, prices: Counter[int]) -> Terms:
        for platform, price in prices.items():
            if isinstance(literal := options[platform], IntVar):
                yield price, ~literal  # type: ignore[misc]
