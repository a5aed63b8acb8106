"""Correcting a guessed track plan by the timetable that runs on it."""

from solver.analysis.plan_fitting import fitted_plan
from solver.analysis.platform_use import trains_at
from solver.editing.editor import Editor, refuse
from solver.editing.operations.platforms import set_track_plan
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.track_plans import written_approach
from solver.editing.typed import Id
from solver.plots.approaches import with_all_approaches
from solver.text.message import phrase


@operation
def fit_track_plan(editor: Editor, *, station: Id) -> None:
    """Order the lines, and the tracks that an import has added, so that the fewest trains on show clash."""
    scenario = editor.scenario
    node = with_all_approaches(scenario, scenario.nodes[station_called(editor, station, "station")])
    tracks = {one["id"]: one for one in editor.get("nodes", node.id).get("platforms") or ()}
    loose = [id_ for id_, track in tracks.items() if (track.get("meta") or {}).get("inferred")]
    fitted = fitted_plan(trains_at(scenario, editor.times, node.id), node, loose)
    if fitted == scenario.nodes[node.id]:
        refuse(
            "station", phrase("no other order of the lines has fewer clashes; try a shorter margin, or mark a flyover")
        )
    set_track_plan(editor, station=node.id, keeps_left=fitted.keeps_left)
    element = editor.change("nodes", node.id)
    element["approaches"] = list(map(written_approach, fitted.approaches))
    order = [platform.id for platform in fitted.platforms]
    element["platforms"].sort(key=lambda track: order.index(track["id"]))
