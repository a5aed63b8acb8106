"""Which demand prices the timetables on view, and what it makes of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.contrib.auth.models import User

from services.comparisons.sides import Side
from services.errors import NotFoundError
from services.scenarios.parsing import ParsedScenario, parsed
from services.scenarios.selectors import working_copy
from services.teams.rules import SEE_PLANS, may
from solver.analysis.passengers import CommonDemand, PassengerDay, passenger_day
from solver.model.days import Day
from solver.model.demand import Demand
from solver.model.passengers import demand_basis, has_flows
from solver.text import demand as words
from solver.text.message import phrase

AFTER, BEFORE, CURRENT = SOURCES = "after", "before", "current"
"""Whose demand: that of the last timetable's version, of the first one's, or of a working copy."""
FLOWS_WITHOUT_WORKER = 20_000
STATIONS_WITHOUT_WORKER = 200


def is_large_demand(scenarios: Sequence[ParsedScenario], demand: Demand | None) -> bool:
    """Whether it takes a worker. An estimate grows with the square of the stations."""
    stations = max(len(scenario.nodes) for scenario in scenarios)
    return stations > STATIONS_WITHOUT_WORKER or len(demand.flows if demand else ()) > FLOWS_WITHOUT_WORKER


@dataclass(frozen=True)
class DemandSource:
    scenario: ParsedScenario
    owner: str
    revision: tuple[int, int] | None = None
    """Of a working copy, after its scenario's id. A version never changes."""

    @cached_property
    def content(self) -> object:
        return demand_basis(self.scenario)


def current_demands(user: User, scenarios: Iterable[int]) -> list[DemandSource]:
    """Those of the working copies, for planners."""
    rows = (working_copy(user=user, pk=pk) for pk in dict.fromkeys(scenarios))
    return [
        DemandSource(parsed(row.document), words.OF_WORKING_COPY(scenario=row.name), (row.pk, row.revision))
        for row in rows
    ]


@dataclass(frozen=True)
class Pricing:
    """Only planners see a demand. Everybody else's sides have none, and so get an estimate from the trains alone."""

    user: User
    sides: Sequence[Side]
    day: Day
    asked: str = ""
    """One of `SOURCES`. By default the newest that has flows, so a demand counts as soon as it is pasted."""

    @cached_property
    def sees_demand(self) -> bool:
        return all(may(self.user, SEE_PLANS, side.version.scenario.team) for side in self.sides)

    @cached_property
    def sources(self) -> dict[str, DemandSource]:
        sources = {
            key: DemandSource(side.scenario, words.OF_VERSION(number=side.version.number, scenario=side.scenario.name))
            for key, side in zip((AFTER, BEFORE), reversed(self.sides), strict=False)
        }
        if self.sees_demand:
            current = current_demands(self.user, [side.version.scenario_id for side in reversed(self.sides)])
            sources[CURRENT] = next((one for one in current if has_flows(one.scenario)), current[0])
        return sources

    @cached_property
    def chosen(self) -> str:
        if self.asked:
            if self.asked not in self.sources:
                raise NotFoundError(
                    phrase("There is no such demand. Choose from {choices:commas}.", choices=self.sources)
                )
            return self.asked
        keys = [key for key in (CURRENT, AFTER, BEFORE) if key in self.sources]
        newest = next((key for key in keys if has_flows(self.sources[key].scenario)), keys[0])
        return AFTER if self.sources[newest].content == self.sources[AFTER].content else newest

    @cached_property
    def common(self) -> CommonDemand:
        source = self.sources[self.chosen]
        return CommonDemand(source.scenario, [side.scenario for side in self.sides], self.day, source.owner)

    @property
    def is_slow(self) -> bool:
        return is_large_demand([side.scenario for side in self.sides], self.common.terms)

    def day_of(self, side: Side) -> PassengerDay:
        return passenger_day(side.plan, self.common, self.day)
