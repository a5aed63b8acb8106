"""The rows of the Method page's tables."""

from typing import NamedTuple

import numpy as np

from solver.engine.periodic.assumptions import Assumptions
from solver.engine.periodic.day import DaySurvey
from solver.engine.periodic.period import candidates, choose_period, longest_period, period_name
from solver.engine.periodic.projection import Projection
from solver.engine.pesp.instance import Sizes
from solver.model.clock import DAY_S
from solver.model.runs import Range, Run, stop_of_event

_CANDIDATES_EACH_SIDE = 3
_USUAL_S = (3600, 7200)


class SlotRow(NamedTuple):
    station: str
    is_arrival: bool
    given: Range | None
    propagated: Range


class ClassRow(NamedTuple):
    first: list[int]
    """The earliest departures of its first few trains."""
    last: int | None
    trains: int


class CandidateRow(NamedTuple):
    name: str
    is_shown: bool
    is_auto: bool
    classes: int
    sizes: Sizes
    too_wide: int
    mixed: int


def slot_rows(day: DaySurvey, run: Run) -> list[SlotRow]:
    """Every departure, the last arrival, and any other that was given a slot."""
    earliest, latest = (day.events.by_run(times)[run.id] for times in day.slots)
    rows = []
    for event, slot in enumerate(map(Range, earliest, latest)):
        stop, is_arrival = run.stops[stop_of_event(event)], event % 2 == 1
        if not is_arrival or stop.arrival or event == run.event_count - 1:
            given = stop.arrival if is_arrival else stop.departure
            rows.append(SlotRow(day.events.scenario.nodes[stop.node].name, is_arrival, given, slot))
    return rows


def class_rows(projection: Projection, run: Run) -> list[ClassRow]:
    day, classes = projection.day, projection.classes
    index = day.events.run_index[run.id]
    departures = day.slots.earliest[day.events.first[index]] + day.trains.shift
    members = (departures[classes.of_train == own].tolist() for own in np.flatnonzero(classes.run == index))
    return [ClassRow(times[:3], times[-1] if len(times) > 3 else None, len(times)) for times in members]


def candidate_rows(day: DaySurvey, shown_s: int) -> list[CandidateRow]:
    """Those around the automatic choice, and always the one on show, the scenario's own, the usual ones and none."""
    auto_s, periods = choose_period(day, "auto"), candidates(day)
    at = periods.index(auto_s)
    near = periods[max(at - _CANDIDATES_EACH_SIDE, 0) : at + _CANDIDATES_EACH_SIDE]
    always = {auto_s, shown_s, day.events.scenario.period_s or auto_s, *_USUAL_S, longest_period(day)}
    rows = []
    for period_s in sorted(always | {period_s for period_s in near if period_s <= DAY_S}):
        projection, assumptions = Projection(day, period_s), Assumptions(day, period_s)
        failures = len(assumptions.too_wide), len(assumptions.mixed.stretch)
        marks = period_name(day, period_s), period_s == shown_s, period_s == auto_s
        rows.append(CandidateRow(*marks, len(projection.classes), projection.sizes, *failures))
    return rows
