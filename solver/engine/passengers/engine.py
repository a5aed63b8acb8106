"""The solve for passengers: an ordinary solve gives a start and the bound, and the search goes on from there."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from solver.engine.monitor import Monitor, Outcome
from solver.engine.passengers.routing import passenger_minutes
from solver.engine.search.kernels import compile_apart
from solver.model.demand import Demand
from solver.model.errors import BadInputError
from solver.model.result import Engine, Method, Options, SolveStep
from solver.model.rollout import excess_of
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.text import passengers as words
from solver.text.calendar import why_no_day

SolveOrdinarily = Callable[[Scenario, Options, Monitor], Outcome]

_SHARE_FOR_BOUND, _SHARE_FOR_CLOSENESS, _SHARE_FOR_CP_SAT = 0.04, 0.5, 0.25
_PRICING_S_FOR_A_CALL = 1e-5
_SHARE_FOR_OTHER_CHOICES, _SHARE_TO_COMPARE = 0.1, 0.3


def require_demand(scenario: Scenario, day: str) -> Demand:
    if scenario.demand is None:
        cause = 'is missing, and solving for passengers needs it; with {"flows": []} it is estimated'
        raise BadInputError.at("scenario, demand", cause)
    if scenario.calendar.find(day) is None:
        raise BadInputError.at("day", why_no_day(scenario.calendar, day))
    return scenario.demand


def solve_for_passengers(
    scenario: Scenario, ordinarily: SolveOrdinarily, options: Options, monitor: Monitor
) -> Outcome:
    demand, day = require_demand(scenario, options.day), scenario.calendar.day(options.day)
    weekday = scenario.calendar.weekday(day)
    if not any(flow.passengers and weekday in flow.days for flow in demand.flows):
        outcome = ordinarily(scenario, options, monitor)
        return replace(outcome, notes=(*outcome.notes, words.NOBODY_TRAVELS(days=scenario.calendar.of(day))))

    monitor.begin(SolveStep.SOLVE)
    outcome = ordinarily(scenario, replace(options, first=True), monitor.share(1))
    if outcome.times is None:
        return outcome
    found = _Found(scenario, demand, options, monitor)
    found.add(Solution.of(outcome.times))
    monitor.keep_back(_PRICING_S_FOR_A_CALL * sum(len(run.stops) * run.repeat for run in scenario.runs.values()))
    if not options.first:
        is_search = options.engine is Engine.SEARCH and options.method is Method.EXACT
        share = _SHARE_FOR_CLOSENESS if options.close_to else _SHARE_FOR_BOUND if is_search else _SHARE_FOR_CP_SAT
        better = ordinarily(scenario, replace(options, start_from=outcome.times), monitor.share(share))
        if better.times is not None:
            outcome = better
            found.add(Solution.of(better.times), is_closer=bool(options.close_to))
        monitor.proved(outcome.least_excess)
        monitor.attempt(partial(found.improve, ordinarily))
        if not is_search:
            outcome = replace(outcome, notes=(*outcome.notes, words.ONLY_THE_START()))
    notes = (words.ESTIMATED(),) if demand.estimated else ()
    return replace(outcome, times=found.best.solution, notes=(*outcome.notes, *notes))


class _Timetable(NamedTuple):
    solution: Solution
    total: float


@dataclass
class _Found:
    """The best timetable for each set of dropped runs."""

    scenario: Scenario
    demand: Demand
    options: Options
    monitor: Monitor
    by_dropped: dict[frozenset[str], _Timetable] = field(default_factory=dict)

    @property
    def best(self) -> _Timetable:
        return min(self.by_dropped.values(), key=lambda timetable: timetable.total)

    def add(self, solution: Solution, *, is_closer: bool = False) -> None:
        """One that is closer to an earlier timetable counts as better, whatever it costs."""
        if is_closer:
            self.by_dropped.clear()
        minutes = passenger_minutes(self.scenario, solution, self.options.day)
        self._note(solution, minutes, excess_of(self.scenario, solution))

    def improve(self, ordinarily: SolveOrdinarily) -> None:
        self.monitor.leave_if_over()
        compile_apart(self.monitor)
        if self.scenario.optional_runs and not self.options.close_to:
            self.monitor.attempt(partial(self._add_other_choices, ordinarily))
        if len(starts := list(self.by_dropped.values())) > 1:
            for start in starts:
                self._search(start.solution, self.monitor.share(_SHARE_TO_COMPARE / len(starts)))
        self._search(self.best.solution, self.monitor)

    def _add_other_choices(self, ordinarily: SolveOrdinarily) -> None:
        from solver.engine.passengers.dropping import other_choices

        start, day = self.best.solution, self.scenario.calendar.day(self.options.day)
        for choice in other_choices(
            self.scenario, self.demand, day, start, self.monitor.share(_SHARE_FOR_OTHER_CHOICES)
        ):
            settings = replace(self.options, start_from=start.times, first=not choice.optional_runs)
            if (times := ordinarily(choice, settings, self.monitor.share(_SHARE_FOR_OTHER_CHOICES)).times) is not None:
                self.add(replace(Solution.of(times), dropped=frozenset(self.scenario.runs.keys() - times.keys())))

    def _search(self, start: Solution, monitor: Monitor) -> None:
        from solver.engine.passengers.search import improve  # It loads Numba.

        def on_better(solution: Solution, minutes: float, excess: float) -> None:
            self._note(replace(solution, dropped=start.dropped), minutes, excess + price)

        monitor.leave_if_over()
        price = sum(self.scenario.runs[run].cost_of_dropping for run in start.dropped)
        running = self.scenario.without(start.dropped).keeping(start.times)
        improve(running, self.demand, start, self.options, monitor, on_better)

    def _note(self, solution: Solution, minutes: float, excess: float) -> None:
        known = self.by_dropped.get(solution.dropped)
        if known is None or minutes + excess < known.total:
            self.by_dropped[solution.dropped] = _Timetable(solution, minutes + excess)
            if self.best.solution is solution:
                self.monitor.found(excess, solution, passenger_minutes=round(minutes, 2))
