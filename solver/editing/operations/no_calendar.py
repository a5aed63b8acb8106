"""Back from a calendar to one repeating week."""

from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.operations.elements import remove
from solver.editing.perform import operation
from solver.editing.train_days import TrainDays, read_train_days, usual_days, write_train_days
from solver.editing.typed import Flag
from solver.formats.scenario.days import write_days, write_rule
from solver.model.days import WEEK, DayRule, Days
from solver.model.runs import Run
from solver.schema import ELEMENTS
from solver.schema.calendar import date_lists_in
from solver.text import calendar as words
from solver.text.calendar import some_of
from solver.text.message import phrase
from solver.text.names import section_name


@operation
def remove_calendar(editor: Editor, *, with_dates: Flag = False) -> None:
    """Each train and closure keeps the weekdays on most of which it applies. What has no such weekday is removed.

    If anything has dates of its own, it says what, unless `with_dates` lets those go.
    """
    scenario = editor.scenario
    runs = [run for run in scenario.runs.values() if _has_dates(editor, "runs", run.id) or not run.repetitions]
    closures = [closure for closure in scenario.closures if _has_dates(editor, "closures", closure.id)]
    sections = {closure.id: section_name(scenario, closure.section) for closure in closures}
    possessions = [one for one in scenario.possessions if _has_dates(editor, "possessions", one.id)]
    if (runs or closures or possessions) and not with_dates:
        works = [
            *(phrase("the closure of {section}", section=one) for one in sections.values()),
            *(phrase("the possession “{one}”", one=one.id) for one in possessions),
        ]
        names = some_of([*(run.id for run in runs), *works])
        refuse(
            "with_dates", phrase("these have dates of their own, which a week cannot hold: {names:commas}", names=names)
        )
    gone_runs = [run.id for run in runs if not any(days.usual_weekdays for days in run.train_days)]
    gone_closures = [closure.id for closure in closures if not closure.days.usual_weekdays]
    for run in runs:
        if run.id in gone_runs:
            remove(editor, kind="runs", id=run.id, with_dependents=True)
    for run in runs:
        if run.id not in gone_runs:
            _keep_usual_weekdays(editor, run)
    for closure in closures:
        if closure.id in gone_closures:
            editor.remove("closures", closure.id)
        else:
            write_days(editor.change("closures", closure.id), closure.days.usual_weekdays)
    for possession in possessions:
        if possession.days.usual_weekdays:
            write_days(editor.change("possessions", possession.id), possession.days.usual_weekdays)
        else:
            editor.remove("possessions", possession.id)
    editor.document.pop("calendar", None)
    if gone_runs:
        editor.notes.append(words.RUNS_GO(count=len(gone_runs), runs=some_of(gone_runs)))
    if gone := [sections[closure] for closure in gone_closures]:
        editor.notes.append(words.CLOSURES_GO(count=len(gone), sections=some_of(gone)))


def _has_dates(editor: Editor, kind: str, id_: str) -> bool:
    return any(date_lists_in(editor.get(kind, id_), ELEMENTS[kind]))


def _keep_usual_weekdays(editor: Editor, run: Run) -> None:
    element = editor.change("runs", run.id)
    own = [(train.days.usual_weekdays, train.cancelled) for train in read_train_days(element, run.calendar)]
    usual: Days = WEEK.adopt(usual_days(element, run.calendar))
    element.pop("omit", None)
    write_rule(element, DayRule())
    write_train_days(element, [TrainDays(days or usual, cancelled or not days) for days, cancelled in own], usual)
    weekdays = {trip.id: trip.days(run.calendar).usual_weekdays for trip in run.second_trips}
    put(element, "second_trips", [trip for trip in element.get("second_trips") or () if weekdays[trip["id"]]] or None)
    for trip in element.get("second_trips") or ():
        write_days(trip, weekdays[trip["id"]])
