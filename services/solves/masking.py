"""A timetable as an operator may know it: its own runs in full, and of the others only where they are and when."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from solver.scenario import Range, Run, Scenario, Stop, arrival_event, departure_event
from solver.timetable import Times


def mask_rivals(scenario: Scenario, times: Times, operator: str) -> tuple[Scenario, Times]:
    own = scenario.only([run.id for run in scenario.runs.values() if operator and run.operator == operator])
    runs, shown = dict(own.runs), {name: times[name] for name in own.runs if name in times}
    # Numbered by time, since the order of the file would tell which runs belong together.
    rivals = sorted((name for name in times if name not in own.runs), key=lambda name: list(times[name]))
    aliases = (alias for n in count(1) if (alias := f"other-{n}") not in own.runs)
    for name, alias in zip(rivals, aliases, strict=False):
        runs[alias], shown[alias] = _bare_path(scenario.runs[name], times[name], alias), times[name]
    return replace(own, description="", runs=runs), shown


def _bare_path(run: Run, events: Sequence[int], alias: str) -> Run:
    """Built up from nothing, so that a field which runs gain later is hidden until somebody decides otherwise."""

    def duration_until(event: int) -> Range:
        seconds = events[event] - events[event - 1] if 0 < event < len(events) else 0
        return Range(seconds, seconds)

    stops = tuple(
        Stop(
            node=stop.node,
            section=stop.section,
            trip=duration_until(arrival_event(index)),
            dwell=duration_until(departure_event(index)),
            departure=None if index else Range(events[0], events[0]),
            boarding=stop.boarding,
        )
        for index, stop in enumerate(run.stops)
    )
    return Run(id=alias, stops=stops, every_s=run.every_s, train_days=run.train_days)
