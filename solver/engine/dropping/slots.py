"""Propagation where runs may be dropped: a link narrows a run's slots only if the other run is there whenever it is."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from solver.engine.bundles import REQUIRED
from solver.engine.events import Events, number_events
from solver.engine.propagate import Contradiction, Slots, propagate
from solver.model.scenario import Scenario


def certain_slots(scenario: Scenario) -> tuple[Events, Slots | Contradiction]:
    """Each run's slots in any timetable that has it. The events lack the bundles whose slots leave them no times.

    A contradiction is among the runs that may not be dropped.
    """
    events = number_events(scenario)
    if not events.bundles:
        return events, propagate(events)
    slots = Slots(events.slot_low.copy(), events.slot_high.copy())
    required = [run.id for run in events.runs if run.drop_cost is None]
    if contradiction := _narrow(events, slots, required):
        return events, contradiction
    partners: dict[str, set[str]] = defaultdict(set)
    for link in scenario.links:
        for one, other in ((link.source.run, link.target.run), (link.target.run, link.source.run)):
            if scenario.runs[other].drop_cost is None:
                partners[one].add(other)
    hopeless: list[str] = []
    for bundle in scenario.bundles():
        if _narrow(events, slots, [*bundle, *set[str]().union(*(partners[run] for run in bundle))]):
            hopeless += bundle
    return certain_slots(scenario.without(hopeless)) if hopeless else (events, slots)


def _narrow(events: Events, slots: Slots, runs: list[str]) -> Contradiction | None:
    """Propagates among these runs, in place. If some of them may be dropped, only those are narrowed."""
    part = number_events(events.scenario.only(runs))
    own = np.flatnonzero(np.isin(events.run_of, [events.run_index[run] for run in runs]))
    found = propagate(replace(part, slot_low=slots.earliest[own], slot_high=slots.latest[own]))
    if isinstance(found, Contradiction):
        arcs = tuple(arc._replace(tail=int(own[arc.tail]), head=int(own[arc.head])) for arc in found.arcs)
        return replace(found, events=tuple(own[list(found.events)].tolist()), arcs=arcs)
    is_optional = events.bundle_of_event[own] != REQUIRED
    is_narrowed = is_optional | ~is_optional.any()
    for whole, narrowed in zip(slots, found, strict=True):
        whole[own[is_narrowed]] = narrowed[is_narrowed]
    return None
