"""Says why a scenario has no timetable."""

from collections.abc import Sequence

from solver.clock import format_duration
from solver.events import Events
from solver.names import event_name, link_name
from solver.propagate import Contradiction
from solver.scenario import Scenario
from solver.timetable import Conflict


def conflict_of_contradiction(events: Events, contradiction: Contradiction) -> Conflict:
    scenario, missing = events.scenario, format_duration(contradiction.missing_s)
    if contradiction.is_circle:
        links = " and ".join(link_name(scenario, arc.link) for arc in contradiction.arcs)
        reason = f"In a circle, {links} ask for {missing} min more than there is."
    else:
        start, end = (event_name(scenario, *events.locate(contradiction.events[i])) for i in (0, -1))
        reason = f"Between the slots of {start} and of {end}, {missing} min are missing."
    return Conflict(
        runs=tuple(sorted({events.locate(event)[0].id for event in contradiction.events})),
        links=tuple(dict.fromkeys(arc.link.id for arc in contradiction.arcs)),
        reasons=(reason,),
    )


def conflict_of_runs(scenario: Scenario, suspects: Sequence[str]) -> Conflict:
    return Conflict(runs=tuple(suspects or scenario.runs), reasons=("These runs cannot all keep the safety rules.",))
