"""Vehicle types, and the trips that follow from them. Each run holds a copy of its type, so that it can go anywhere."""

import math
from collections.abc import Collection
from dataclasses import asdict, replace

from solver.editing.editor import Editor, refuse
from solver.editing.retiming import reacting, retime, with_trips
from solver.editing.routing import Router
from solver.editing.typed import written_range
from solver.formats.documents import Document
from solver.model.running_time import length_km, running_times, standing
from solver.model.runs import Range, Run, Vehicle
from solver.model.scenario import Scenario
from solver.text.message import phrase

_USUAL_TYPES = (
    Vehicle(name="Suburban unit", speed=120, acceleration=0.8, braking=0.8),
    Vehicle(name="Regional unit", speed=160, acceleration=0.7, braking=0.7),
    Vehicle(name="Intercity", speed=200, acceleration=0.5, braking=0.6),
    Vehicle(name="Freight train", speed=100, acceleration=0.2, braking=0.3),
)
_GRID_S = 6
"""A tenth of a minute."""
_LEAST_SLACK_S = 60
_SLACK = 0.15


def vehicle_types(scenario: Scenario) -> dict[str, Vehicle]:
    """Those that runs have, and a few usual ones, by name."""
    in_use = {run.vehicle.name: run.vehicle for run in scenario.runs.values() if run.vehicle}
    return in_use | {usual.name: usual for usual in _USUAL_TYPES if usual.name not in in_use}


def written_vehicle(scenario: Scenario, name: str, argument: str) -> Document:
    if name not in (types := vehicle_types(scenario)):
        refuse(
            argument,
            phrase(
                "there is no vehicle type “{name}”; choose {choices}",
                name=f"{name:.60}",
                choices=", ".join(list(types)[:8]),
            ),
        )
    return asdict(types[name])


def calculated(scenario: Scenario, run: Run, positions: Collection[int] | None = None) -> Run:
    """With the trips to these stops, or to all, as its vehicle needs them. One of unknown length stays as it is."""
    trips = []
    for position, (stop, needed_s) in enumerate(zip(run.stops[1:], running_times(scenario, run), strict=True), 1):
        is_wanted = positions is None or position in positions
        if is_wanted and length_km(scenario, scenario.sections[stop.section]):
            low_s = _on_grid(needed_s)
            trips.append(Range(low_s, low_s + max(_LEAST_SLACK_S, _on_grid(low_s * _SLACK))))
        else:
            trips.append(stop.trip)
    return with_trips(run, trips)


def follow_track(editor: Editor, section: str) -> None:
    """After its speed or its known length has changed, so do the trips of the runs there that have a vehicle."""
    before = editor.scenario
    if not any(run.vehicle for run in before.runs.values()):
        return
    editor.reread()
    after = editor.scenario
    users = [run for run in after.runs.values() if run.vehicle and any(one.section == section for one in run.stops)]
    if all(section in one.sections and length_km(one, one.sections[section]) for one in (before, after)):
        retime(editor, [reacting(before, before.runs[run.id], after, run) for run in users if not run.pinned])


def write_reckoned_trips(editor: Editor, router: Router, name: str, positions: Collection[int]) -> None:
    """Improves the trips to these stops of a run, which the router has just filled in. Reads the document again."""
    editor.reread()
    run, stops = _reckoned(router, editor.run(name), positions), editor.change("runs", name)["stops"]
    for position in positions:
        stops[position]["trip"] = written_range(run.stops[position].trip)
    editor.reread()


def _reckoned(router: Router, run: Run, positions: Collection[int]) -> Run:
    """Trips of the run's own line stay. Others come from its vehicle, if it has one.

    A trip that was taken from a run that stops differently gains or loses the time for braking and starting.
    """
    scenario, trips, own_s = router.scenario, [stop.trip for stop in run.stops[1:]], running_times(router.scenario, run)
    for k in positions:
        if not (sample := router.sample(run.stops[k].section, run.stops[k].node)):
            continue
        other, at = sample
        ends = {run.stops[n].node: standing(run)[n] for n in (k - 1, k)}
        if ends != {other.stops[n].node: standing(other)[n] for n in (at - 1, at)}:
            theirs_s = running_times(scenario, replace(other, vehicle=run.vehicle, supplement=run.supplement))[at - 1]
            by_s = max(_on_grid(own_s[k - 1] - theirs_s), -(trips[k - 1].low // (2 * _GRID_S) * _GRID_S))
            trips[k - 1] = Range(trips[k - 1].low + by_s, trips[k - 1].high + by_s)
    new = with_trips(run, trips)
    foreign = [k for k in positions if not router.is_own(run.stops[k].section)]
    return calculated(scenario, new, foreign) if run.vehicle else new


def _on_grid(seconds: float) -> int:
    return _GRID_S * math.ceil(round(seconds, 3) / _GRID_S)
