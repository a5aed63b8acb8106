"""CP-SAT alone, on the whole exact model."""

from solver.engine.columns import Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import PORTFOLIO, run_cp_sat
from solver.engine.events import Events
from solver.engine.monitor import Monitor, Outcome, thread_count
from solver.engine.projection.problem import Problem
from solver.model.result import Options


def solve_by_cp_sat(events: Events, problem: Problem, options: Options, monitor: Monitor) -> Outcome:
    built = build_model(problem, monitor.leave_if_over)
    if options.start_from:
        built.hint(events.flatten(options.start_from) // problem.tick_s)

    def report(solution: Ints) -> None:
        times = built.times_in(solution)
        monitor.found(problem.cost(times) * problem.cost_unit, events.by_run(times * problem.tick_s))

    workers = options.workers or max(PORTFOLIO["num_workers"], thread_count(options))
    answer = run_cp_sat(
        built.model,
        {"num_workers": workers, "stop_after_first_solution": options.first},
        time_limit_s=monitor.left_s,
        seed=options.seed,
        should_stop=monitor.is_over,
        on_solution=report,
        on_bound=lambda bound: monitor.proved(bound * problem.cost_unit),
    )
    if answer.solution is None:
        return Outcome(is_infeasible=answer.is_infeasible)
    times = events.by_run(built.times_in(answer.solution) * problem.tick_s)
    return Outcome(times=times, least_excess=answer.bound * problem.cost_unit)
