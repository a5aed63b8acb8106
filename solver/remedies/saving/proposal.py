"""A timetable that saves a vehicle, as a change to the scenario that can be adopted, with what it costs."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from solver.analysis.comparison import compare, largest_shift_s
from solver.analysis.passengers import demand_for, passenger_minutes
from solver.analysis.plan import Plan
from solver.analysis.pools import plans_by_fleet
from solver.analysis.rosters import rosters
from solver.analysis.tours import alike_days, fleet_day
from solver.analysis.turnarounds import open_turns
from solver.check import check
from solver.editing.perform import perform
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.model.clock import format_duration
from solver.model.days import NO_DAYS, Day, Days
from solver.model.errors import BadInputError, SolverError
from solver.model.objective import objective
from solver.model.solution import Solution
from solver.text import vehicles as words
from solver.text.message import paragraph
from solver.text.phrases import RUNS
from solver.text.remedies import MOVES

_RUNS_NAMED = 4


@dataclass(frozen=True, kw_only=True)
class Proposal:
    title: str
    changes: tuple[str, ...]
    effects: tuple[str, ...]
    runs: tuple[str, ...]
    """Those that move."""
    harm: float
    """By how much the objective rises."""
    document: Document
    solution: Solution


def proposal_of(
    document: Document, before: Plan, solution: Solution, fleet: str, day: Day, least_turn_s: int
) -> Proposal:
    """The fleet's rosters become turnarounds, so that later solves keep the saving."""
    changes: tuple[str, ...] = ()
    arguments = {"fleet": fleet, "day": str(day), "least_turn": format_duration(least_turn_s)}
    with suppress(BadInputError):  # No turn of the rosters can be stated.
        adopted = perform(document, before.scenario, "adopt_rosters", arguments, lambda: solution)
        document, solution, changes = adopted.document, Solution.of(adopted.times or solution), adopted.notes
    after = Plan(parse_scenario(document), solution)
    if violations := check(after.scenario.only(solution), after.trains.values()).violations:
        raise SolverError(f"The timetable that saves a vehicle fails the check: {violations[0]}")
    old, new = (plans_by_fleet(plan)[fleet] for plan in (before, after))
    was, now = (fleet_day(plan, day, least_turn_s).vehicles for plan in (old, new))
    if now >= was:
        raise SolverError(f"The timetable that was to save a vehicle needs {now}.")
    moved = compare(before, after).moved
    runs = tuple(run for run in solution if list(solution[run]) != list(before.times[run]))
    names = runs if len(runs) <= _RUNS_NAMED else [RUNS(count=len(runs))]
    return Proposal(
        title=words.SAVED(fleet=fleet, count=now, before=was),
        changes=(*changes, *[words.NOT_STATED()] * bool(open_turns(rosters(fleet_day(new, day, least_turn_s))))),
        effects=(
            paragraph(*_for_passengers(before, after, day)),
            MOVES(count=len(moved), runs=names, shift=max(map(largest_shift_s, moved), default=0)),
            *_by_day(old, new, least_turn_s),
        ),
        runs=runs,
        harm=objective(after.scenario, after.trains) - objective(before.scenario, before.trains),
        document=document,
        solution=solution,
    )


def _for_passengers(before: Plan, after: Plan, day: Day) -> Iterator[str]:
    demand = demand_for([before.scenario], day)
    was, now = (passenger_minutes(plan, demand, day) for plan in (before, after))
    hours = round((now - was) / 60)
    told = words.PASSENGERS_LOSE if hours > 0 else words.PASSENGERS_GAIN if hours else words.PASSENGERS_AS_BEFORE
    yield told.filled_from(count=abs(hours), total=round(was / 60))
    if demand.is_estimate:
        yield words.BY_ESTIMATE()


def _by_day(old: Plan, new: Plan, least_turn_s: int) -> Iterator[str]:
    """Only where the days differ: the busiest decides how many vehicles the railway must own."""
    days: dict[tuple[int, ...], Days] = defaultdict(lambda: NO_DAYS)
    for alike in alike_days(old):
        days[tuple(fleet_day(plan, alike.first, least_turn_s).vehicles for plan in (old, new))] |= alike
    for (was, now), own in days.items() if len(days) > 1 else ():
        if was:
            yield (words.FEWER_ON if now < was else words.AS_MANY_ON).filled_from(days=own, count=now, before=was)
