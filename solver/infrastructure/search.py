"""The cheapest sets of measures that give a timetable. One thread lowers their cost, and another raises the bound."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from solver.diagnose.fitting import try_fitting
from solver.engine.events import number_events
from solver.engine.monitor import Monitor, Outcome
from solver.engine.propagate import Contradiction, propagate
from solver.infrastructure.bounding import Bounding
from solver.infrastructure.buildable import Buildable
from solver.infrastructure.findings import Findings
from solver.infrastructure.hitting_set import Ids
from solver.infrastructure.result import Infrastructure, OnInfrastructure
from solver.infrastructure.sparing import Sparing
from solver.model.building import with_measures
from solver.model.result import Options, ShouldStop
from solver.model.scenario import Scenario
from solver.model.timetable import Status
from solver.solve import solve

_DEFAULTS = Options()
_FIRST_LIMIT_S = 3
"""For one trial of the bound. It doubles after each that decides nothing."""
_SHARE_FOR_LAST_CHECKS = 0.2
_FOR_TODAYS_NETWORK = 0.1, 4
"""A share of the time, and at most these seconds."""
_PAUSE_S = 0.01


def find_infrastructure(
    scenario: Scenario,
    options: Options = _DEFAULTS,
    *,
    count: int = 1,
    on_progress: OnInfrastructure | None = None,
    should_stop: ShouldStop | None = None,
) -> Infrastructure:
    """The `count` cheapest different sets of the scenario's measures. No run is dropped.

    Of the options, the time limit, `seed` and `start_from` count.
    """
    monitor = Monitor(options, should_stop=should_stop)
    return search_measures(scenario, options, monitor, count, on_progress)[0]


def search_measures(
    scenario: Scenario, options: Options, monitor: Monitor, count: int, on_progress: OnInfrastructure | None = None
) -> tuple[Infrastructure, Ids]:
    """Also gives the measures that would ease any clash that it has met."""
    scenario = scenario.with_trains_only().keeping(scenario.runs)
    measures = [measure for measure in scenario.measures if not measure.ruled_out]
    # The more runs fit on today's network, the fewer measures the first timetable uses.
    as_it_is = Outcome() if options.start_from else try_fitting(scenario, monitor.share(*_FOR_TODAYS_NETWORK))
    start_from = options.start_from or as_it_is.times or as_it_is.partial
    first = Options(
        time_limit_s=monitor.left_s,
        seed=options.seed,
        start_from=start_from,
        first=True,
    )
    with_all = solve(with_measures(scenario, measures), first, should_stop=monitor.is_over)
    events = number_events(scenario)
    slots = propagate(events)
    if with_all.solution is None or isinstance(slots, Contradiction):
        bound = None if with_all.status is Status.INFEASIBLE else 0
        conflicts = (with_all.closest,) if with_all.closest else with_all.conflicts
        failure = Infrastructure(status=with_all.status, bound=bound, conflicts=conflicts)
        return replace(failure, elapsed_s=monitor.elapsed_s), Ids()
    findings = Findings(scenario, Buildable.of(events, slots, measures), count, monitor, on_progress)
    findings.add(Ids(findings.whole.measures), with_all.solution)
    monitor.keep_back(min(2 * findings.checking_s, _SHARE_FOR_LAST_CHECKS * monitor.left_s))
    _search(findings, monitor, options.seed % 2**32)
    return findings.result(), Ids().union(*findings.cores, *findings.ranked())


def _search(findings: Findings, monitor: Monitor, seed: int) -> None:
    has_ended = threading.Event()
    work = monitor.branch(has_ended.is_set)

    def spare() -> None:
        try:
            sparing = Sparing(findings, work, [seed, 0])
            while not has_ended.wait(_PAUSE_S):  # A step that the cores decide takes no time.
                sparing.step()
        finally:
            has_ended.set()

    def bound() -> None:
        """After a trial in vain, it helps the other thread for as long."""
        bounding, sparing, limit_s = Bounding(findings, work, seed), Sparing(findings, work, [seed, 1]), _FIRST_LIMIT_S
        sparing.has_descended = True
        while not bounding.prove(limit_s):
            limit_s *= 2
            until_s = work.elapsed_s + limit_s
            while work.elapsed_s < until_s and not has_ended.wait(_PAUSE_S):
                sparing.step()

    with ThreadPoolExecutor(1, "sparing") as pool:
        second = pool.submit(work.attempt, spare)
        try:
            work.attempt(bound)
        finally:
            has_ended.set()
    second.result()
