"""Trains that are planned to pass a station, but stand there in a timetable, without the time to brake and start."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.model.running_time import running_times, standing
from solver.model.runs import Run, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times

_WORTH_TELLING_S = 6


class UnplannedStand(NamedTuple):
    run: Run
    position: int
    arrival_s: int
    """Of the run's first train that is not cancelled."""
    dwell_s: int
    lacking_s: int


def unplanned_stands(scenario: Scenario, times: Times) -> list[UnplannedStand]:
    """Those that lack most come first."""
    runs = (run for run in scenario.runs.values() if run.id in times and run.repetitions)
    return sorted((one for run in runs for one in _of_run(scenario, run, times)), key=lambda one: -one.lacking_s)


def _of_run(scenario: Scenario, run: Run, times: Times) -> Iterator[UnplannedStand]:
    own, planned = times[run.id], standing(run)
    dwells = {k: own[departure_event(k)] - own[arrival_event(k)] for k, rests in enumerate(planned) if not rests}
    if not any(dwells.values()):
        return
    really = [rests or dwells[k] > 0 for k, rests in enumerate(planned)]
    losses = (b - a for a, b in zip(running_times(scenario, run), running_times(scenario, run, really), strict=True))
    # A trip that is longer than its least time already holds so much of the loss.
    lacking = [
        max(loss_s - (own[2 * k + 1] - own[2 * k] - run.stops[k + 1].trip.low), 0) for k, loss_s in enumerate(losses)
    ]
    for k in (k for k, dwell_s in dwells.items() if dwell_s):
        if (lacking_s := round(lacking[k - 1] + lacking[k])) >= _WORTH_TELLING_S:
            arrival_s = own[arrival_event(k)] + run.shift_s(run.repetitions[0])
            yield UnplannedStand(run, k, arrival_s, dwells[k], lacking_s)
