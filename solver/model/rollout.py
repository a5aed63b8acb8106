"""Between a solution and the trains of the whole day."""

from collections.abc import Iterable, Sequence

from solver.model.objective import cost_of_dropping, floor, objective
from solver.model.result import Result
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Call, Platforms, Times, Timetable, Train, TrainKey


def roll_out(scenario: Scenario, solution: Solution | Times) -> tuple[Train, ...]:
    """Every train that runs, with its times and platforms: all that a plot, an analysis or an export needs to know."""
    times, platforms = Solution.of(solution).times, Solution.of(solution).platforms
    return tuple(
        train_of(run, repetition, times[run.id], platforms.get((run.id, repetition), ()))
        for run in scenario.runs.values()
        if run.id in times
        for repetition in run.repetitions
    )


def train_of(run: Run, repetition: int, first_times: Sequence[int], platforms: Platforms = ()) -> Train:
    shift_s = run.shift_s(repetition)
    events = [None, *(time_s + shift_s for time_s in first_times), None]
    return Train(run.id, repetition, tuple(map(Call, run.way, events[::2], events[1::2])), platforms)


def first_times(scenario: Scenario, trains: Iterable[Train]) -> Solution:
    """Undo the roll-out, by each run's earliest listed train. Trains that match no run's route are passed over."""
    times: dict[str, list[int]] = {}
    platforms: dict[TrainKey, Platforms] = {}
    for train in trains:
        run = scenario.runs.get(train.run)
        if run is None or (run.id in times and not train.platforms) or tuple(c.node for c in train.calls) != run.way:
            continue
        if train.platforms:
            platforms[train.key] = train.platforms
        events = [time_s for call in train.calls for time_s in (call.arrival_s, call.departure_s)][1:-1]
        if None not in events and run.id not in times:
            times[run.id] = [time_s - run.shift_s(train.repetition) for time_s in events if time_s is not None]
    return Solution(times, platforms).only(times)


def excess_of(scenario: Scenario, solution: Solution) -> float:
    trains = {train.key: train for train in roll_out(scenario, solution)}
    return objective(scenario, trains) + cost_of_dropping(scenario, solution.dropped) - floor(scenario)


def timetable_of(scenario: Scenario, result: Result) -> Timetable:
    """A solve's result as it is written to a timetable file."""
    return Timetable(
        trains=None if result.solution is None else roll_out(scenario, result.solution),
        dropped=() if result.solution is None else tuple(sorted(result.solution.dropped)),
        status=result.status,
        objective=result.objective,
        bound=result.bound,
        conflicts=result.conflicts,
        partial=None if result.partial is None else roll_out(scenario, result.partial),
        closest=result.closest,
        notes=result.notes,
        passenger_minutes=result.passenger_minutes,
    )
