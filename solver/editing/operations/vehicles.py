"""A line's vehicle type and supplement."""

from dataclasses import asdict, replace

from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.line import free_runs, runs_to_edit
from solver.editing.perform import operation
from solver.editing.retiming import reacting, retime
from solver.editing.typed import Flag, Id, Number, Text
from solver.editing.vehicles import calculated, vehicle_types
from solver.model.running_time import length_km
from solver.model.runs import Vehicle
from solver.schema import kinds
from solver.schema.runs import RUN, VEHICLE
from solver.text import edits as words
from solver.text.message import phrase
from solver.text.names import section_name

_SECTIONS_NAMED = 4


@operation
def set_vehicle(
    editor: Editor,
    *,
    line: Id,
    vehicle: Text | None = None,
    speed: Number | None = None,
    acceleration: Number | None = None,
    braking: Number | None = None,
    supplement: Number | None = None,
    calculate: Flag = False,
) -> None:
    """Give a line a vehicle type by its name, or none. Values change the type, for every line that has it.

    Where a run had a type already, its trips change by the difference. With `calculate` the line's are worked out anew.
    """
    scenario, own = editor.scenario, {run.id for run in runs_to_edit(editor, line)}
    stated = {"speed": speed, "acceleration": acceleration, "braking": braking}
    values = {key: value for key, value in stated.items() if value is not None}
    for key, value in (*values.items(), ("supplement", supplement or 0)):
        kind = (VEHICLE[key] if key in values else RUN[key]).kind
        if isinstance(kind, kinds.Number) and not kind.least <= value <= kind.most:
            refuse(key, phrase("must be from {least:decimal} to {most:decimal}", least=kind.least, most=kind.most))
    chosen = None
    if vehicle is not None:
        if (known := vehicle_types(scenario).get(vehicle)) is None and (lacking := stated.keys() - values.keys()):
            refuse(min(lacking), phrase("is needed for a new vehicle type"))
        chosen = replace(known or Vehicle(), name=vehicle, **values)
    elif values or calculate:
        refuse("vehicle", phrase("name the vehicle type"))
    changed = []
    for run in scenario.runs.values():
        if run.id in own or (run.vehicle and run.vehicle.name == vehicle):
            added = run.supplement if supplement is None or run.id not in own else supplement
            new = replace(run, vehicle=chosen, supplement=added)
            if new != run:
                put(editor.change("runs", run.id), "vehicle", chosen and asdict(chosen))
                put(editor.change("runs", run.id), "supplement", added or None)
            if calculate and run.id in own:
                changed.append(calculated(scenario, new))
            elif run.vehicle and new.vehicle:
                changed.append(reacting(scenario, run, scenario, new))
    retime(editor, free_runs(editor, (run for run in changed if run.stops != scenario.runs[run.id].stops)))
    sections = {stop.section: None for run in sorted(own) for stop in scenario.runs[run].stops[1:]} if calculate else {}
    if unknown := [section_name(scenario, one) for one in sections if not length_km(scenario, scenario.sections[one])]:
        editor.notes.append(words.NO_LENGTH(count=len(unknown), sections=unknown[:_SECTIONS_NAMED]))
