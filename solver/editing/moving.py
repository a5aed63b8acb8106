"""Moves runs of a line to other minutes, with their slots and their ties."""

from collections.abc import Iterable, Sequence

from solver.editing import series
from solver.editing.clock_face import follow_move
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.line import free_runs
from solver.editing.slots import given_slots
from solver.editing.trains import shown_times, wishes
from solver.model.clock import LAST_S, short_clock
from solver.model.runs import Run, stop_of_event
from solver.text import symmetry as words
from solver.text.message import phrase


class Moves:
    """The moves of one operation. A run may move more than once, and is then wanted where it last stands."""

    def __init__(self, editor: Editor, argument: str) -> None:
        self.editor, self.argument = editor, argument
        self.by_run: dict[str, int] = {}

    def times(self, run: Run) -> Sequence[int]:
        return [time_s + self.by_run.get(run.id, 0) for time_s in shown_times(self.editor, run)]

    def move(self, ids: Iterable[str], by_s: int) -> None:
        editor, chosen = self.editor, set(ids)
        for run in free_runs(editor, (run for run in editor.scenario.runs.values() if run.id in chosen and by_s)):
            self.by_run[run.id] = self.by_run.get(run.id, 0) + by_s
            times, element = self.times(run), editor.change("runs", run.id)
            if times[0] < 0 or times[-1] + run.shift_s(run.repeat) > LAST_S:
                refuse(self.argument, phrase("that would take a train out of the service day, 00:00 to 47:59"))
            series.shift(element, by_s)
            for event in wishes(run) or [0]:
                key = "arrival" if event % 2 else "departure"
                put(element["stops"][stop_of_event(event)], f"wanted.{key}", short_clock(times[event]))
            follow_move(editor, run.id, by_s)

    def tell(self, runs: Iterable[Run]) -> None:
        """Says in the operation's notes how far these runs have moved."""
        for run in runs:
            if by_s := self.by_run.get(run.id):
                self.editor.notes.append(
                    (words.MOVES_LATER if by_s > 0 else words.MOVES_EARLIER)(run=run.id, by=abs(by_s))
                )


def room_s(run: Run) -> int:
    """The width of its narrowest slot. Of two runs, the one with more room gives way."""
    return -1 if run.pinned else min((slot.high - slot.low for slot in given_slots(run).values()), default=LAST_S)


def nearest_s(by_s: int, cycle_s: int) -> int:
    """The shortest move that comes to the same in a pattern which repeats."""
    return (by_s + cycle_s // 2) % cycle_s - cycle_s // 2


def cycle_of(run: Run) -> int:
    """After how many seconds it has a train at the same minute of the hour, or of a half or quarter of it."""
    return run.every_s if run.repeat > 1 and not 3600 % run.every_s else 3600
