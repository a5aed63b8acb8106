"""Which trains a run has, and on which days. A train is named by its planned departure or by its number."""

from collections.abc import Callable
from itertools import filterfalse
from typing import NamedTuple

from solver.editing import series
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.chosen_days import ChosenDays, When, chosen_days
from solver.editing.clock_face import retie
from solver.editing.editor import Editor, refuse
from solver.editing.perform import operation
from solver.editing.slots import given_slots
from solver.editing.train_days import TrainDays, read_train_days, usual_days, write_train_days
from solver.editing.trains import find_train, pattern_of, planned_times
from solver.editing.typed import Clock, Duration, Id, Text, around, written_slot
from solver.model.clock import short_clock
from solver.model.days import DayRule
from solver.model.holding import holdings
from solver.model.links import is_tie
from solver.model.runs import stop_of_event
from solver.text import edits as words
from solver.text.message import phrase
from solver.text.names import link_name


class TrainsOfRun(NamedTuple):
    """One train, or all from `first` to `last`."""

    run: Id
    first: Text
    last: Text | None = None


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
        refuse("first", phrase("is after the last train, {last}; move that first", last=short_clock(pattern.last_s)))
    every_s = (old.every_s or None) if every is None else every
    repeat = series.count_trains(pattern.first_s + moved_s, pattern.last_s + rest_s if last is None else last, every_s)
    series.shift(element, rest_s)
    if (start_s, every_s or 0, repeat) != (0, old.every_s, old.repeat):
        series.follow_trains(editor, run, series.respace(element, old, start_s, every_s or 0, repeat))
        keep_runs_in_place(editor)
    if moved_s or (every_s or 0, repeat) != (old.every_s, old.repeat):
        retie(editor, editor.scenario, run, moved_s)
    editor.selected = run


@operation
def cancel_trains(editor: Editor, *, trains: TrainsOfRun, when: When) -> None:
    """Cancel trains on some days or on all."""
    chosen = chosen_days(editor, when)

    def cancelled(train: TrainDays) -> TrainDays:
        left = train.days.without(chosen.days)
        return train._replace(days=left) if left else train._replace(cancelled=True)

    _set_days(editor, trains, cancelled, chosen.rule)


@operation
def restore_trains(editor: Editor, *, trains: TrainsOfRun, when: When) -> None:
    """Let trains run on `days` again. Without, a cancelled train gets the days it had, and any other the run's."""
    usual = usual_days(editor.get("runs", editor.run(trains.run).id), editor.scenario.calendar)
    chosen = chosen_days(editor, when)

    def restored(train: TrainDays) -> TrainDays:
        if when.is_given:
            return TrainDays(train.running | chosen.days)
        return TrainDays(train.days if train.cancelled else train.days | usual)

    _set_days(editor, trains, restored)


@operation
def set_train_days(editor: Editor, *, trains: TrainsOfRun, when: When) -> None:
    """Let trains run on just these days."""
    chosen = _required_days(editor, when)
    _set_days(editor, trains, lambda _: TrainDays(chosen.days), chosen.rule)


@operation
def set_run_days(editor: Editor, *, run: Id, when: When) -> None:
    """Set the run's usual days. Every train gains the days that are new and loses those that go."""
    element = editor.change("runs", editor.run(run).id)
    days, rule = _required_days(editor, when)
    usual, trains = usual_days(element, days.calendar), []
    for train in read_train_days(element, days.calendar):
        own = (train.days | days.without(usual)).without(usual.without(days))
        trains.append(train._replace(days=own) if own else TrainDays(days, cancelled=True))
    if all(train.cancelled for train in trains):
        refuse("days", phrase("that would leave {run} without a train", run=run))
    if days != usual or days.calendar.is_dated:
        write_train_days(element, trains, days, rule)
    editor.selected = run


def _required_days(editor: Editor, when: When) -> ChosenDays:
    if not when.is_given:
        refuse("days", phrase("is needed"))
    return chosen_days(editor, when)


def _set_days(
    editor: Editor, chosen: TrainsOfRun, change: Callable[[TrainDays], TrainDays], typed: DayRule | None = None
) -> None:
    run, first, last = editor.run(chosen.run), chosen.first, chosen.last
    ends = [find_train(editor.scenario, run, first, "first"), find_train(editor.scenario, run, last or first, "last")]
    element = editor.change("runs", run.id)
    had = read_train_days(element, run.calendar)
    trains = [change(train) if min(ends) <= n <= max(ends) else train for n, train in enumerate(had, 1)]
    train_days = [train.running for train in trains]
    if not any(train_days):
        refuse("first", phrase("that would leave {run} without a train; remove the run instead", run=run.id))
    if trains != had:
        write_train_days(element, trains, usual_days(element, run.calendar), typed)
    editor.selected = run.id
    cancelled = {n for n in run.repetitions if not train_days[n - 1]}
    for link in filterfalse(is_tie, series.links_of(editor, run.id)):
        occurrences = holdings(editor.scenario, link, None)
        held = [(one.source, one.target) for one in occurrences if not one.lapsed]
        ends_here = [side for side, end in enumerate((link.source, link.target)) if end.run == run.id]
        if lapsing := sum(any(pair[side] in cancelled for side in ends_here) for pair in held):
            name = link_name(editor.scenario, link)
            editor.notes.append(words.LAPSES_THERE(link=name, held=len(held) - lapsing, total=len(occurrences)))
    if cancelled:
        retie(editor, editor.scenario, run.id)
