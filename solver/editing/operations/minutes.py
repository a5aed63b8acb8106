"""Typing over a minute that is on show."""

from solver.editing.editor import Editor, refuse
from solver.editing.line import line_name_of, line_to_edit
from solver.editing.operations.line_stops import set_line_minute
from solver.editing.operations.moves import move_trains
from solver.editing.perform import operation
from solver.editing.typed import Duration, Flag, Id, Whole
from solver.model.scenario import stop_of_event

_HOUR_S = 3600


@operation
def set_minute(
    editor: Editor,
    *,
    run: Id,
    event: Whole,
    repetition: Whole = 1,
    minute: Duration | None = None,
    mirror: Flag = False,
) -> None:
    """Do `set_line_minute`, so that this train has its `event` at this minute of the hour. None frees the minute.

    A run that leaves its line's route moves by itself.
    """
    parsed = editor.run(run)
    if not (0 <= event < parsed.event_count and 1 <= repetition <= parsed.repeat):
        refuse("minute", f"{run} has no such arrival or departure; its stops or trains may have changed")
    if minute is not None and minute >= _HOUR_S:
        refuse("minute", "write a minute of the hour, from 0 to 59")
    shown_s = editor.times[run][event] + parsed.shift_s(repetition)
    by_s = ((minute or 0) - shown_s + _HOUR_S // 2) % _HOUR_S - _HOUR_S // 2
    line, arrival = line_to_edit(editor, line_name_of(parsed)), event % 2
    if course := next((course for course in line.courses if course.run.id == run), None):
        # The minute is held on the direction's busiest run, which may be at another minute than this one.
        position = course.start + stop_of_event(event)
        main = line.covering(position - arrival, position + 1 - arrival, course.back) or course
        held_s = editor.times[main.run.id][2 * (position - main.start) - arrival]
        set_line_minute(
            editor,
            line=line.name,
            station=parsed.stops[stop_of_event(event)].node,
            minute=None if minute is None else (held_s + by_s) % _HOUR_S,
            back=course.back,
            arrival=bool(arrival),
            mirror=mirror,
        )
    elif minute is not None:
        move_trains(editor, run=run, by=by_s, times=list(editor.times[run]))
    editor.selected = run
