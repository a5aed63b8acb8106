"""A line is symmetric if a symmetry holds between two of its runs. Those tied to their clock-face follow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.editing.clock_face import tied_to
from solver.editing.editor import Editor
from solver.editing.keys import put
from solver.editing.line import line_name_of, runs_of_line
from solver.editing.trains import busiest_first, shown_times
from solver.formats.scenario.symmetries import symmetries_that_fit
from solver.model.clock import to_minutes
from solver.model.errors import BadInputError
from solver.model.links import Symmetry
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text import symmetry as words


def symmetries_of(scenario: Scenario, line: str) -> list[Symmetry]:
    runs = {run.id for run in runs_of_line(scenario, line)}
    return [symmetry for symmetry in scenario.symmetries if symmetry.one in runs or symmetry.other in runs]


def usual_symmetry(scenario: Scenario) -> Symmetry:
    """With the scenario's minute and tolerance, and no runs yet."""
    minute_s, tolerance_s = scenario.symmetry_minute_s, scenario.symmetry_tolerance_s
    return Symmetry(id="", one="", other="", minute_s=minute_s, tolerance_s=tolerance_s)


def add_symmetry(editor: Editor, like: Symmetry, one: str, other: str) -> None:
    element = editor.add("symmetries", {"id": editor.free_id("symmetries", like.id), "one": one, "other": other})
    for key, value_s in (("minute", like.minute_s), ("tolerance", like.tolerance_s), ("period", like.period_s)):
        put(element, key, to_minutes(value_s) if value_s else None)


def off_symmetry_s(editor: Editor, like: Symmetry, one: Run, other: Run) -> int:
    """How much too late `other` is on show, where it starts, to mirror `one`."""
    return like.off_s(shown_times(editor, one)[-1] + shown_times(editor, other)[0], like.period_for(one, other))


def mirror_images(editor: Editor, run: Run) -> list[Run]:
    """The runs that a symmetry names with this one, or else the one that mirrors it by the line's clock-face."""
    scenario, line = editor.scenario, line_name_of(run)
    symmetries = symmetries_of(scenario, line)
    if named := {id_ for each in symmetries if run.id in (pair := {each.one, each.other}) for id_ in pair - {run.id}}:
        return [scenario.runs[id_] for id_ in sorted(named)]
    holders = {id_ for each in symmetries for id_ in (each.one, each.other)}
    followers = tied_to(scenario, holders) - holders
    return [
        other
        for other in runs_of_line(scenario, line)
        if {run.id, other.id} <= followers and other.way == run.way[::-1] and _go_together(editor, run, other)
        if abs(off_symmetry_s(editor, symmetries[0], run, other)) <= symmetries[0].tolerance_s
    ][:1]


def opposite_pairs(editor: Editor, runs: Sequence[Run], like: Symmetry) -> Iterator[tuple[Run, Run]]:
    """The pairs that make these runs symmetric, the busiest first. Of runs with one clock-face, one is enough.

    Beyond the first pair only series count that run in the same hours: a single train has no true opposite.
    """
    left, is_first = busiest_first(run for run in runs if run.repetitions), True
    while left:
        one = left.pop(0)
        opposites = [run for run in left if run.way == one.way[::-1] and (is_first or _go_together(editor, one, run))]
        if opposites:
            other = min(
                opposites,
                key=lambda run: (not _go_together(editor, one, run), abs(off_symmetry_s(editor, like, one, run))),
            )
            yield one, other
            bound, is_first = tied_to(editor.scenario, [one.id, other.id]), False
            left = [run for run in left if run.id not in bound]


def mend_symmetries(editor: Editor, before: Scenario) -> None:
    """After any operation. Where a symmetry's run has gone or changed its way, others of the line take it on."""
    if not (before.symmetries or editor.all("symmetries")):
        return
    listed, fitting = editor.all("symmetries"), symmetries_that_fit(editor.document)
    if len(fitting) < len(listed):
        editor.document["symmetries"] = fitting
    ids, runs = {each["id"] for each in fitting}, {run["id"] for run in editor.all("runs")}
    unfit = {each["id"] for each in listed} - ids
    # One that has gone while both its runs are still there was meant to go.
    lost = [
        each
        for each in before.symmetries
        if each.id in unfit or (each.id not in ids and not {each.one, each.other} <= runs)
    ]
    if not lost:
        return
    try:
        editor.reread()
    except BadInputError:
        return  # The caller refuses the document, with the faults that it finds in it.
    for symmetry in lost:
        line = line_name_of(before.runs[symmetry.one])
        if (own := runs_of_line(editor.scenario, line)) and not symmetries_of(editor.scenario, line):
            if pair := next(opposite_pairs(editor, own, symmetry), None):
                add_symmetry(
                    editor,
                    replace(symmetry, period_s=_period_s(editor, before, symmetry, *pair)),
                    pair[0].id,
                    pair[1].id,
                )
                editor.reread()
            else:
                editor.notes.append(words.LOST(line=line))


def _period_s(editor: Editor, before: Scenario, symmetry: Symmetry, one: Run, other: Run) -> int | None:
    """Two hourly runs that are left of a half-hourly line may mirror each other only by the half hour."""
    former_s = symmetry.period_for(before.runs[symmetry.one], before.runs[symmetry.other])
    is_off = abs(off_symmetry_s(editor, symmetry, one, other)) > former_s // 2
    return former_s if is_off else symmetry.period_s


def _go_together(editor: Editor, one: Run, other: Run) -> bool:
    starts_s = [shown_times(editor, run)[0] for run in (one, other)]
    ends_s = [shown_times(editor, run)[-1] + run.shift_s(run.repeat) for run in (one, other)]
    is_alike = min(one.repeat, other.repeat) > 1 and one.every_s == other.every_s
    return is_alike and bool(one.running_days & other.running_days) and max(starts_s) < min(ends_s)
