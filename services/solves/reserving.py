"""Solves around reserved paths: every run keeps clear of them, but for the runs that are to replace them.

The solver knows no pair of runs that may overlap. So it first solves without the reserved paths. A run that ends up in
the way of one is sent to the side that it takes in a solve with that path, and the search starts again.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from time import monotonic

from services.scenarios.models import Version
from services.scenarios.parsing import ParsedScenario, parsed_version
from services.scenarios.promises import Reservation, guards
from services.solves import messages
from solver.check import check
from solver.engine.platforms import with_platforms
from solver.model.clock import LAST_S
from solver.model.result import OnProgress, Options, Progress, Result, ShouldStop
from solver.model.rollout import roll_out
from solver.model.runs import Range, Run, stop_of_event
from solver.model.solution import Solution
from solver.model.timetable import Conflict, Status, Times
from solver.solve import solve

MOST_ROUNDS = 8


def solve_around(
    scenario: ParsedScenario,
    reservations: Sequence[Reservation],
    options: Options,
    on_progress: OnProgress,
    should_stop: ShouldStop,
) -> Result:
    if not reservations:
        return solve(scenario, options, on_progress, should_stop)
    reserved = _under_free_ids(reservations, scenario)
    ends_at = monotonic() + options.time_limit_s

    def attempt(problem: ParsedScenario, on_progress: OnProgress | None = None, **changes: object) -> Result:
        """It may take half of the time that is left."""
        limited = replace(options, time_limit_s=max((ends_at - monotonic()) / 2, 0.5), **changes)  # type: ignore[arg-type]
        return solve(problem, limited, on_progress, should_stop)

    def without_times(progress: Progress) -> None:
        on_progress(replace(progress, times=None, objective=None))

    def last_resort() -> Result:
        """A timetable in which the changes, too, keep clear of the paths that they replace."""
        outcome = attempt(_with_paths(scenario, reserved))
        if outcome.solution is None:
            return Result(status=Status.UNKNOWN, floor=first.floor, notes=(messages.NO_ROOM_BESIDE_AGREED(),))
        solution = outcome.solution.only(scenario.runs)
        objective = check(scenario, roll_out(scenario, solution), solution.dropped).objective
        return _with_bound_of(first, replace(outcome, solution=solution, objective=objective))

    first = outcome = attempt(scenario, without_times)
    if first.times is None:
        return first
    narrowed = scenario
    for _ in range(MOST_ROUNDS):
        if (times := outcome.solution) is None:
            break
        if not (blocked := [(one, runs) for one in reserved if (runs := _in_the_way(scenario, times, one))]):
            return outcome if outcome is first else _with_bound_of(first, outcome)
        if should_stop() or monotonic() > ends_at:
            break
        for reservation, runs in blocked:
            as_agreed = _with_paths(scenario.only(scenario.runs.keys() - reservation.successors), [reservation])
            aside = attempt(
                as_agreed,
                for_passengers=False,
                start_from=times,
                close_to=roll_out(as_agreed, times.without(reservation.successors)),
            )
            if aside.times is None:
                return _about(scenario, aside, first.floor)
            if not runs <= aside.times.keys():
                return last_resort()  # One of them gave way, which no slot can say.
            kept_aside = {run: _kept_aside(narrowed.runs[run], times[run], aside.times[run]) for run in runs}
            narrowed = replace(narrowed, runs={**narrowed.runs, **kept_aside})
        outcome = attempt(narrowed, start_from=times)
    return last_resort()


def reservations_of(version: Version) -> list[Reservation]:
    return [one for guard in guards for one in guard.reservations(version)]


def leaves_reserved_paths_free(version: Version, solution: Solution) -> bool:
    scenario = parsed_version(version)
    return not any(_in_the_way(scenario, solution, one) for one in _under_free_ids(reservations_of(version), scenario))


def _under_free_ids(reservations: Iterable[Reservation], scenario: ParsedScenario) -> list[Reservation]:
    """A change usually has the ids of the path that it replaces."""
    used, renamed = set(scenario.runs), []
    for reservation in reservations:
        runs, names = {}, {}
        for run in reservation.scenario.runs.values():
            name = f"{run.id} (agreed)"
            while name in used:
                name += "'"
            used.add(name)
            runs[name], names[run.id] = replace(run, id=name), name
        times = Solution.of(reservation.times).renamed(names)
        renamed.append(replace(reservation, scenario=replace(reservation.scenario, runs=runs), times=times))
    return renamed


def _with_paths(scenario: ParsedScenario, reservations: Iterable[Reservation]) -> ParsedScenario:
    paths = {name: run for reservation in reservations for name, run in reservation.scenario.runs.items()}
    return replace(scenario, runs={**scenario.runs, **paths})


def _in_the_way(scenario: ParsedScenario, times: Solution, reservation: Reservation) -> set[str]:
    others = times.without(reservation.successors)
    both = _with_paths(scenario.only(others), [reservation])
    seated = with_platforms(both, others | reservation.times, movable=both.runs)
    violations = check(both, roll_out(both, seated)).violations
    return {run for violation in violations for run, _ in violation.trains if run in others}


def _kept_aside(run: Run, blocked: Sequence[int], free: Sequence[int]) -> Run:
    """With slots that keep each event at least as far from where it was in the way."""
    stops = list(run.stops)
    for event, (blocked_s, free_s) in enumerate(zip(blocked, free, strict=True)):
        index, is_arrival = stop_of_event(event), event % 2
        slot = (stops[index].arrival if is_arrival else stops[index].departure) or Range(0, LAST_S)
        if free_s != blocked_s:
            slot = Range(free_s, max(slot.high, free_s)) if free_s > blocked_s else Range(min(slot.low, free_s), free_s)
            stops[index] = replace(stops[index], arrival=slot) if is_arrival else replace(stops[index], departure=slot)
    return replace(run, stops=tuple(stops))


def _with_bound_of(first: Result, outcome: Result) -> Result:
    """Only what was proven without any reserved path holds for all timetables."""
    is_best = first.bound is not None and outcome.objective is not None and outcome.objective <= first.bound + 1e-6
    return replace(outcome, status=Status.OPTIMAL if is_best else Status.FEASIBLE, floor=first.floor, bound=first.bound)


def _about(scenario: ParsedScenario, failure: Result, floor: float) -> Result:
    """A failure with a reserved path, which only its sentences may name: the version does not have its runs."""

    def own(times: Mapping[str, Sequence[int]]) -> Times:
        return {run: events for run, events in times.items() if run in scenario.runs}

    def told(conflict: Conflict) -> Conflict:
        return replace(
            conflict,
            runs=tuple(run for run in conflict.runs if run in scenario.runs),
            trains=tuple(train for train in conflict.trains if train[0] in scenario.runs),
            near_miss=own(conflict.near_miss),
            reasons=(*conflict.reasons, messages.AGREED_PATH_STAYS()),
        )

    return replace(
        failure, floor=floor, bound=None, conflicts=tuple(map(told, failure.conflicts)), partial=None, closest=None
    )
