"""Adopting the turnarounds that are proposed for a timetable."""

from solver.analysis.turnarounds import proposed_turns
from solver.editing.editor import Editor, refuse
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.turning import Turning
from solver.editing.typed import Id
from solver.text.message import phrase


@operation
def adopt_turnarounds(editor: Editor, *, station: Id | None = None) -> None:
    """State the proposed turnarounds of a station, or of all. One that the times on show have no track for is left."""
    turning = Turning(editor, editor.shown)
    running = editor.scenario.without(editor.shown.dropped)
    ends = dict.fromkeys(run.stops[-1].node for run in running.runs.values())
    for node in ends if station is None else [station_called(editor, station, "station")]:
        turning.adopt(node, proposed_turns(running, editor.shown, node))
    if not turning.adopted:
        refuse("station", turning.lack[0] if turning.lack else phrase("no turnaround is proposed"))
    turning.conclude()
