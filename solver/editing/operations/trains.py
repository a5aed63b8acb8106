"""Which trains a run has, and on which days. A train is named by its planned departure or by its number."""

from collections.abc import Callable

from solver.editing import series
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.editor import Editor, refuse
from solver.editing.perform import operation
from solver.editing.slots import given_slots
from solver.editing.trains import find_train, pattern_of, planned_times
from solver.editing.typed import Clock, Duration, Id, Text, Weekdays, around, written_slot
from solver.model.clock import short_clock
from solver.model.days import EVERY_DAY, Days
from solver.model.holding import holdings
from solver.model.scenario import Run, stop_of_event
from solver.text.names import link_name, sentence


@operation
def set_pattern(
    editor: Editor,
    *,
    run: Id,
    first: Clock | None = None,
    last: Clock | None = None,
    every: Duration | None = None,
    leeway: Duration | None = None,
) -> None:
    """“Every 30, 05:06–20:36, ±3”, or any part of it.

    Moving `first` by whole intervals adds or drops trains. The minutes left over move all of them.
    """
    old, element = editor.run(run), editor.change("runs", run)
    pattern = pattern_of(editor.scenario, old)
    moved_s = 0 if first is None else first - pattern.first_s
    start_s = round(moved_s / old.every_s) * old.every_s if old.every_s and (old.repeat > 1 or last) else 0
    rest_s = moved_s - start_s
    if leeway is not None or (rest_s and not given_slots(old)):
        event = next(iter(given_slots(old)), 0)
        slot = around(planned_times(editor.scenario, old)[event], leeway or 0)
        element["stops"][stop_of_event(event)]["arrival" if event % 2 else "departure"] = written_slot(slot)
    if last is None and start_s > pattern.last_s - pattern.first_s:
        refuse("first", f"is after the last train, {short_clock(pattern.last_s)}; move that first")
    every_s = (old.every_s or None) if every is None else every
    repeat = series.count_trains(pattern.first_s + moved_s, pattern.last_s + rest_s if last is None else last, every_s)
    series.shift(element, rest_s)
    if (start_s, every_s or 0, repeat) != (0, old.every_s, old.repeat):
        series.follow_trains(editor, run, series.respace(element, old, start_s, every_s or 0, repeat))
        keep_runs_in_place(editor)
    editor.selected = run


@operation
def cancel_trains(
    editor: Editor, *, run: Id, first: Text, last: Text | None = None, days: Weekdays = EVERY_DAY
) -> None:
    """Cancel one train, or all from `first` to `last`, on some days or on all."""
    _set_days(editor, editor.run(run), first, last, lambda own: own & ~days)


@operation
def restore_trains(editor: Editor, *, run: Id, first: Text, last: Text | None = None) -> None:
    """Let trains run on all of the run's days again."""
    _set_days(editor, editor.run(run), first, last, lambda _: series.usual_days(editor.get("runs", run)))


@operation
def set_train_days(editor: Editor, *, run: Id, first: Text, last: Text | None = None, days: Weekdays) -> None:
    """Let trains run on just these days."""
    _set_days(editor, editor.run(run), first, last, lambda _: days)


def _set_days(editor: Editor, run: Run, first: str, last: str | None, days: Callable[[Days], Days]) -> None:
    ends = [find_train(editor.scenario, run, first, "first"), find_train(editor.scenario, run, last or first, "last")]
    train_days = [days(own) if min(ends) <= n <= max(ends) else own for n, own in enumerate(run.train_days, 1)]
    if not any(train_days):
        refuse("first", f"that would leave {run.id} without a train; remove the run instead")
    if tuple(train_days) != run.train_days:
        series.write_train_days(editor.change("runs", run.id), train_days)
    editor.selected = run.id
    cancelled = {n for n in run.repetitions if not train_days[n - 1]}
    for link in series.links_of(editor, run.id):
        occurrences = holdings(editor.scenario, link, None)
        held = [(one.source, one.target) for one in occurrences if not one.lapsed]
        ends_here = [side for side, end in enumerate((link.source, link.target)) if end.run == run.id]
        if lapsing := sum(any(pair[side] in cancelled for side in ends_here) for pair in held):
            holds = f"it now holds {len(held) - lapsing} of {len(occurrences)} times"
            editor.notes.append(sentence(f"{link_name(editor.scenario, link)} lapses there: {holds}"))
