"""What a dossier is made from."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.analysis.construction import Construction
from solver.analysis.passengers import CommonDemand
from solver.analysis.plan import Plan
from solver.analysis.rates import Rates
from solver.model.days import Day
from solver.model.passengers import has_flows, without_demand
from solver.model.scenario import Scenario
from solver.text.message import value_phrase


@dataclass(frozen=True, kw_only=True)
class Variant:
    """A timetable under the name that readers know it by. Today is one too."""

    name: str
    plan: Plan
    """Every one of its runs has times."""
    text: str = ""
    source: str = ""
    """Its scenario and version."""
    built: Sequence[Construction] = ()
    """The measures that it is known to rest on."""
    broken_rules: int = 0
    """Times from a file may break some."""


@dataclass(frozen=True, kw_only=True)
class Contents:
    title: str
    date: datetime.date
    today: Variant
    variants: Sequence[Variant]
    rates: Rates
    author: str = ""
    summary: str = ""
    conclusion: str = ""
    assumptions: str = ""
    asked_day: str = ""
    hour_s: int = 7 * 3600
    corridors: Sequence[Sequence[str]] = ()
    hubs: Sequence[str] = ()
    newer_demands: Sequence[Scenario] = ()
    """Scenarios whose demand goes before that of the variants."""

    @cached_property
    def day(self) -> Day:
        """That of the day's figures and drawings. A variant with another calendar takes it as its weekday."""
        scenarios = [one.plan.scenario for one in (self.today, *self.variants)]
        today = scenarios[0]
        # Where today is the same all week, its own ordinary day may be a Sunday, on which no new train runs.
        asked = [self.asked_day] if self.asked_day else [one.calendar.viewed(one.choose_day(None)) for one in scenarios]
        days = (today.calendar.viewed(today.choose_day(text)) for text in asked)
        return max(days, key=lambda day: sum(_trains_on(one, one.choose_day(day)) for one in scenarios))

    @cached_property
    def demand(self) -> CommonDemand:
        """The newest flows; else an estimate from the newest weights."""
        scenarios = [one.plan.scenario for one in (self.today, *self.variants)]
        newest = [*self.newer_demands, *reversed(scenarios)]
        weighed = (one for one in newest if without_demand(one) is not one)
        source = next(filter(has_flows, newest), None) or next(weighed, scenarios[-1])
        return CommonDemand(source, scenarios, self.day, source.name)

    @property
    def day_name(self) -> str:
        return value_phrase(self.today.plan.scenario.calendar.name(self.day))

    def day_of(self, variant: Variant) -> Day:
        return variant.plan.scenario.choose_day(self.day)


def _trains_on(scenario: Scenario, day: Day) -> int:
    return sum(day in days for run in scenario.runs.values() for days in run.train_days)
