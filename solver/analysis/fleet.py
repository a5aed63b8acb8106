"""The least number of vehicles that work a day's trains. A vehicle is one unit."""

from dataclasses import dataclass, field

from solver.analysis.empty_runs import with_empty_runs
from solver.analysis.plan import Plan
from solver.analysis.pools import plans_by_fleet
from solver.analysis.tours import LEAST_TURN_S, FleetDay, fleet_day, stock_levels
from solver.model.days import Day

__all__ = ["LEAST_TURN_S", "LONGEST_LEAST_TURN_MIN", "Fleet", "fleets"]

LONGEST_LEAST_TURN_MIN = 240


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """The vehicles of runs that share them: see `runs_by_fleet`."""

    name: str
    lines: tuple[str, ...]
    trains: int
    vehicles: int
    under_way: int
    """The most vehicles that run at once: what would do if turning and getting there took no time."""
    stated_turns: int
    astray: int
    """Vehicles that do not end the day where one has to start."""
    empty_runs: int
    """Those that the count relies on, beyond the scenario's own runs."""
    day: FleetDay = field(repr=False, compare=False)


def fleets(plan: Plan, day: Day, least_turn_s: int = LEAST_TURN_S, *, empty_runs: bool = False) -> list[Fleet]:
    """Stated turnarounds are kept. Every other train takes a vehicle that stands ready at its origin, if any does."""
    days = {name: fleet_day(own, day, least_turn_s) for name, own in plans_by_fleet(plan).items()}
    return [counted(name, with_empty_runs(one) if empty_runs else one) for name, one in days.items() if one.trains]


def counted(name: str, day: FleetDay) -> Fleet:
    stocks = map(stock_levels, day.stock_changes().values())
    return Fleet(
        name=name,
        lines=tuple(sorted({day.plan.line(run) for run in day.plan.runs if run.line or not run.fleet})),
        trains=day.trains,
        vehicles=day.vehicles,
        under_way=day.under_way,
        stated_turns=day.stated_turns,
        astray=sum(max(0, levels[0] - levels[-1]) for levels in stocks),
        empty_runs=sum(tour.is_proposed for tour in day.tours),
        day=day,
    )
