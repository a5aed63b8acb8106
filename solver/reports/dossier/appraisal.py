"""The figures of each variant, and what it gains and costs against today."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.analysis.construction import Construction, to_be_built
from solver.analysis.fleet import fleets
from solver.analysis.lines import Volume, volume, volume_by_week_and_year
from solver.analysis.passengers import CommonDemand, PassengerDay, passenger_day
from solver.analysis.plan import Plan
from solver.analysis.rates import MILLION
from solver.reports.dossier.contents import Contents, Variant

NOTICED_MINUTES = 0.5
"""A journey that changes by less counts as neither a gain nor a loss."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    variant: Variant
    trains: int
    """On the dossier's day, as are the vehicles and the passengers."""
    vehicles: int
    passengers: PassengerDay
    year: Volume
    construction: Sequence[Construction]

    @property
    def name(self) -> str:
        return self.variant.name

    @property
    def plan(self) -> Plan:
        return self.variant.plan

    @property
    def investment(self) -> float:
        return sum(one.cost for one in self.construction)


class JourneyChange(NamedTuple):
    """Between two stations, in one direction. The minutes are a passenger's mean."""

    origin: str
    destination: str
    passengers: float
    before: float
    after: float

    @property
    def hours_saved(self) -> float:
        return self.passengers * (self.before - self.after) / 60


@dataclass(frozen=True)
class Appraisal:
    """Money is in millions."""

    contents: Contents
    outcomes: Sequence[Outcome]
    """Today's first."""
    demand: CommonDemand

    @property
    def today(self) -> Outcome:
        return self.outcomes[0]

    @property
    def variants(self) -> Sequence[Outcome]:
        return self.outcomes[1:]

    @property
    def has_lengths(self) -> bool:
        """Without them in one variant, none is charged for its kilometres."""
        return all(outcome.year.km is not None for outcome in self.outcomes)

    def running_cost(self, outcome: Outcome) -> float:
        rates, km = self.contents.rates, (outcome.year.km or 0) * self.has_lengths
        return (
            km * rates.train_km + outcome.year.hours * rates.train_hour + outcome.vehicles * rates.vehicle
        ) / MILLION

    def building_cost(self, outcome: Outcome) -> float:
        return self.contents.rates.yearly_cost_of(outcome.investment)

    def yearly_cost(self, outcome: Outcome) -> float:
        return self.running_cost(outcome) + self.building_cost(outcome)

    def hours_saved(self, outcome: Outcome) -> float:
        return self.today.passengers.hours - outcome.passengers.hours

    def minutes_saved(self, outcome: Outcome) -> float:
        """By the average passenger."""
        return 60 * self.hours_saved(outcome) / (self.today.passengers.passengers or 1)

    def worth_of_time(self, outcome: Outcome) -> float:
        rates = self.contents.rates
        return self.hours_saved(outcome) * rates.passenger_days * rates.passenger_hour / MILLION

    def rests_on_the_limit(self, outcome: Outcome) -> bool:
        """Whether much of its gain or loss is what the demand counts for passengers who have no train."""
        count = abs(self.today.passengers.unserved - outcome.passengers.unserved)
        return count >= 1 and count * self.demand.terms.limit_s / 3600 > 0.3 * abs(self.hours_saved(outcome))

    def journeys(self, outcome: Outcome) -> list[JourneyChange]:
        """Those that change noticeably, from the greatest gain to the greatest loss."""
        names, now = self.demand.names, outcome.passengers.by_pair
        changes = (
            JourneyChange(names[a], names[b], was.passengers, was.minutes_each or 0, now[a, b].minutes_each or 0)
            for (a, b), was in self.today.passengers.by_pair.items()
        )
        noticed = (one for one in changes if abs(one.before - one.after) >= NOTICED_MINUTES)
        return sorted(noticed, key=lambda one: -one.hours_saved)

    def share_who(self, outcome: Outcome, *, gain: bool) -> float:
        count = sum(one.passengers for one in self.journeys(outcome) if (one.after < one.before) == gain)
        return count / (self.today.passengers.passengers or 1)

    def saved_by_station(self, outcome: Outcome) -> list[tuple[str, float]]:
        """The minutes that a journey from or to each station gains, the greatest first."""
        now = outcome.passengers.by_station
        saved = (
            (self.demand.names[node], (was.minutes_each or 0) - (now[node].minutes_each or 0))
            for node, was in self.today.passengers.by_station.items()
        )
        return sorted(saved, key=lambda entry: -entry[1])


def appraise(contents: Contents, on_progress: Callable[[float], None]) -> Appraisal:
    variants = [contents.today, *contents.variants]
    demand, outcomes = contents.demand, list[Outcome]()
    for variant in variants:
        on_progress(len(outcomes) / len(variants))
        plan, day = variant.plan, contents.day_of(variant)
        built = [one for one in variant.built if one not in contents.today.built]
        outcome = Outcome(
            variant=variant,
            trains=round(volume(plan, day).trains),
            vehicles=sum(fleet.vehicles for fleet in fleets(plan, day)),
            passengers=passenger_day(plan, demand, day),
            year=volume_by_week_and_year(plan)[1],
            construction=to_be_built(contents.today.plan.scenario, plan.scenario, built, contents.rates),
        )
        outcomes.append(outcome)
    return Appraisal(contents, outcomes, demand)
