"""The search for a timetable in which one fleet needs a vehicle fewer, and no fleet needs more on any day.

CP-SAT finds such times for the fleet alone. Their order of arrivals and departures then binds a solve of the whole
scenario. If that clashes, the fleets in the clash join the one in CP-SAT, until it fits or is proven impossible.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum

from solver.analysis.plan import Plan
from solver.analysis.pools import plans_by_fleet
from solver.analysis.tours import alike_days, fleet_day
from solver.check import check
from solver.diagnose.explain import find_clashes
from solver.engine.events import number_events
from solver.engine.monitor import Monitor, TimeIsUp
from solver.engine.propagate import Contradiction, propagate
from solver.model.days import Day
from solver.model.errors import BadInputError
from solver.model.result import Options
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Status
from solver.remedies.saving.limits import VehicleLimit, links_that_keep
from solver.remedies.saving.reasons import arithmetic, ways_out
from solver.remedies.saving.trial import Trial
from solver.solve import solve
from solver.text import vehicles as words

_LONGEST_POLISH_S = 6


class SavingStep(StrEnum):
    FLEET = "fleet"
    """Times for the fleet, and for those that are in its way."""
    OTHERS = "others"
    NEAREST = "nearest"
    REASONS = "reasons"


@dataclass(frozen=True, kw_only=True)
class Saving:
    """`feasible` has a solution. `infeasible` is proven, and has the reasons."""

    status: Status
    solution: Solution | None = None
    reasons: tuple[str, ...] = ()
    ways_out: tuple[str, ...] = ()
    """Each would by itself remove what is proven to be in the way."""


def seek_saving(
    plan: Plan,
    fleet: str,
    day: Day,
    least_turn_s: int,
    monitor: Monitor,
    on_step: Callable[[SavingStep], object] = lambda _: None,
) -> Saving:
    plans = plans_by_fleet(plan)
    if fleet not in plans or not (own := fleet_day(plans[fleet], day, least_turn_s)).trains:
        raise BadInputError.at("fleet", "no such fleet has a train on that day")
    if own.vehicles == 1:
        return Saving(status=Status.INFEASIBLE, reasons=(words.ONLY_ONE(fleet=fleet),))
    limits = {name: list(_as_now(one, least_turn_s)) for name, one in plans.items()}
    limits[fleet].insert(0, VehicleLimit(own, day, own.vehicles - 1))
    search = _Search(_all_running(plan), Solution.of(plan.times), limits, [fleet], monitor, on_step)
    return monitor.attempt(search.run) or Saving(status=Status.UNKNOWN)


def _as_now(plan: Plan, least_turn_s: int) -> Iterable[VehicleLimit]:
    days = ((alike.first, fleet_day(plan, alike.first, least_turn_s)) for alike in alike_days(plan))
    return (VehicleLimit(fleet, day, fleet.vehicles) for day, fleet in days if fleet.trains)


def _all_running(plan: Plan) -> Scenario:
    """A run that was dropped stays out, and no other may be dropped to save a vehicle."""
    scenario = plan.scenario.only(plan.times).with_trains_only()
    return replace(
        scenario, runs={id_: replace(run, drop_cost=None, bundle=None) for id_, run in scenario.runs.items()}
    )


@dataclass
class _Search:
    scenario: Scenario
    now: Solution
    limits: dict[str, list[VehicleLimit]]
    group: list[str]
    """The fleets in CP-SAT. The first is the one that is to save."""
    monitor: Monitor
    on_step: Callable[[SavingStep], object]

    def run(self) -> Saving:
        events = number_events(self.scenario)
        if isinstance(slots := propagate(events), Contradiction):
            return Saving(status=Status.INFEASIBLE, reasons=(words.NO_TIMETABLE_AT_ALL(),))
        while True:
            self.on_step(SavingStep.FLEET)
            if (nearest := self._trial(self.group).nearest(self.monitor)) is None:
                return self._explained()
            self.on_step(SavingStep.OTHERS)
            plan = Plan(self.scenario, times := self.now | nearest)
            fleets = (limit.under(plan).fleet for own in self.limits.values() for limit in own)
            tied = replace(self.scenario, links=(*self.scenario.links, *links_that_keep(fleets, events, slots)))
            diagnosis = find_clashes(tied, self.monitor.share(0.4), times, thorough=False)
            if diagnosis.fits:
                return Saving(status=Status.FEASIBLE, solution=self._nearest(tied, Solution.of(diagnosis.times)))
            in_the_way = {run for clash in diagnosis.clashes for run in clash.runs}
            if not (more := self._further_fleets(in_the_way) or self._further_fleets(self._clashing(times))):
                raise TimeIsUp
            self.group += more

    def _trial(self, group: list[str]) -> Trial:
        limits = [limit for name in group for limit in self.limits[name]]
        return Trial(
            self.scenario.only({run.id for limit in limits for run in limit.fleet.plan.runs}), limits, self.now
        )

    def _further_fleets(self, runs: set[str]) -> list[str]:
        others = ((name, own) for name, own in self.limits.items() if own and name not in self.group)
        return [name for name, own in others if not runs.isdisjoint(own[0].fleet.plan.scenario.runs)]

    def _clashing(self, times: Solution) -> set[str]:
        violations = check(self.scenario, roll_out(self.scenario, times)).violations
        return {run for violation in violations for run, _ in violation.trains}

    def _nearest(self, tied: Scenario, found: Solution) -> Solution:
        self.on_step(SavingStep.NEAREST)
        limit_s = min(self.monitor.left_s, _LONGEST_POLISH_S)
        options = Options(time_limit_s=limit_s, start_from=found, close_to=roll_out(self.scenario, self.now))
        nearer = solve(tied, options, should_stop=self.monitor.is_over).solution
        return self.now | (found if nearer is None else nearer)

    def _explained(self) -> Saving:
        self.on_step(SavingStep.REASONS)
        fleet, *others = self.group
        for name in list(others):
            fewer = [other for other in others if other != name]
            with suppress(TimeIsUp):
                if fewer and self._trial([fleet, *fewer]).times(self.monitor.share(0.1)) is None:
                    others = fewer
        limit = self.limits[fleet][0]
        told = words.OTHERS_IN_THE_WAY if others else words.NOT_EVEN_ALONE
        return Saving(
            status=Status.INFEASIBLE,
            reasons=(told.filled_from(fleet=fleet, count=limit.most, others=others), *arithmetic(limit)),
            ways_out=tuple(ways_out(self._trial([fleet, *others]), self.monitor)),
        )
