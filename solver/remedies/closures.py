"""A closure on some days is no reason to take trains away on the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.diagnose.fitting import try_fitting
from solver.diagnose.shrink import Clash
from solver.engine.monitor import Monitor, TimeIsUp
from solver.model.clock import DAY_S
from solver.model.days import NO_DAYS, Days, union
from solver.model.network import Closure
from solver.model.scenario import Scenario
from solver.remedies.losses import Losses

_SHARE_OF_ONE_TRIAL = 0.2


@dataclass(frozen=True)
class ClosedDays:
    """The days on which closures cause clashes, and the runs that would clash without them too."""

    days: Days
    clashing_anyway: frozenset[str]

    def allow(self, losses: Losses) -> bool:
        lost = (day for run, days in losses.trains.items() if run not in self.clashing_anyway for day in days)
        return not self.days or all(day in self.days for day in lost)


def closed_days(scenario: Scenario, clashes: Sequence[Clash], monitor: Monitor) -> ClosedDays:
    days = NO_DAYS
    anyway: set[str] = set()
    for clash in (scenario.only(found.runs) for found in clashes):
        used = {stop.section for run in clash.runs.values() for stop in run.stops}
        met = [closure for closure in clash.closures if closure.section in used and not closure.days.is_every_day]
        if met and not _clashes_without(met, clash, monitor):
            days |= union(map(_days_of_trains_caught, met))
        else:
            anyway.update(clash.runs)
    return ClosedDays(days, frozenset(anyway))


def _clashes_without(closures: Sequence[Closure], clash: Scenario, monitor: Monitor) -> bool:
    others = tuple(closure for closure in clash.closures if closure not in closures)
    try:
        return try_fitting(replace(clash, closures=others), monitor.share(_SHARE_OF_ONE_TRIAL)).is_infeasible
    except TimeIsUp:
        return False


def _days_of_trains_caught(closure: Closure) -> Days:
    """Its own, the day before for trains after midnight, and the day into which it lasts."""
    return closure.days | closure.days.day_before() | (closure.days.day_after() if closure.end_s > DAY_S else NO_DAYS)
