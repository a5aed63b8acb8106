"""CP-SAT alone, on the whole exact model."""

from solver.engine.columns import Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import PORTFOLIO, run_cp_sat
from solver.engine.events import Events
from solver.engine.monitor import Monitor, Outcome, thread_count
from solver.engine.projection.problem import Problem
from solver.engine.states import selected, state_of
from solver.model.result import Options
from solver.model.solution import Solution


def solve_by_cp_sat(events: Events, problem: Problem, options: Options, monitor: Monitor) -> Outcome:
    built = build_model(problem, monitor.leave_if_over, bundles=events.bundles)
    if options.start_from:
        built.hint(state_of(events, problem, options.start_from))

    def read(solution: Ints) -> tuple[float, Solution]:
        return selected(events, problem, built.state_in(solution), built.presence.kept_in(solution))

    workers = options.workers or max(PORTFOLIO["num_workers"], thread_count(options))
    answer = run_cp_sat(
        built.model,
        {"num_workers": workers, "stop_after_first_solution": options.first},
        time_limit_s=monitor.left_s,
        seed=options.seed,
        should_stop=monitor.is_over,
        on_solution=lambda solution: monitor.found(*read(solution)),
        on_bound=lambda bound: monitor.proved(bound * built.cost_unit),
    )
    if answer.solution is None:
        return Outcome(is_infeasible=answer.is_infeasible)
    return Outcome(times=read(answer.solution)[1], least_excess=answer.bound * built.cost_unit)
