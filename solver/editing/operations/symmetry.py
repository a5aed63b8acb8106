"""Symmetry: for a line, for the scenario, and for a connection."""

from solver.editing.clock_face import tied_to
from solver.editing.editor import Editor, refuse
from solver.editing.joining import mirror_image
from solver.editing.keys import put
from solver.editing.line import line_name_of, runs_to_edit
from solver.editing.moving import Moves, room_s
from solver.editing.operations.links import set_link
from solver.editing.perform import operation
from solver.editing.retiming import allow_as_long
from solver.editing.symmetry import add_symmetry, off_symmetry_s, opposite_pairs, symmetries_of, usual_symmetry
from solver.editing.typed import Duration, Flag, Id, Minute
from solver.model.clock import to_minutes
from solver.model.links import LinkKind, Symmetry
from solver.model.runs import Run
from solver.text import symmetry as words
from solver.text.message import phrase


@operation
def set_line_symmetry(editor: Editor, *, line: Id, symmetric: Flag = False) -> None:
    """Make a line's two directions mirror each other, with the scenario's minute and tolerance; or free them."""
    runs, present = runs_to_edit(editor, line), symmetries_of(editor.scenario, line)
    if not symmetric:
        for symmetry in present:
            editor.remove("symmetries", symmetry.id)
    elif not present:
        usual, moves = usual_symmetry(editor.scenario), Moves(editor, "symmetric")
        if not (pairs := list(opposite_pairs(editor, runs, usual))):
            refuse(
                "symmetric", phrase("no two runs of {line} go the same way in reverse; add a return first", line=line)
            )
        for one, other in pairs:
            add_symmetry(editor, usual, one.id, other.id)
            _align(editor, moves, usual, one, other)
        if [pair for pair in pairs if _let_mirror(editor, *pair)]:
            editor.notes.append(words.MAY_BE_SLOWER(line=line))
        moves.tell(run for pair in pairs for run in pair)


@operation
def set_symmetry(editor: Editor, *, minute: Minute | None = None, tolerance: Duration | None = None) -> None:
    """Set the scenario's symmetry minute or tolerance. Those of free runs that had the former value follow."""
    scenario, moves = editor.scenario, Moves(editor, "minute")
    former = usual_symmetry(scenario)
    for key, value_s in (("minute", minute), ("tolerance", tolerance)):
        if value_s is not None:
            put(editor.document, f"symmetry_{key}", to_minutes(value_s) or None)
    for symmetry in scenario.symmetries:
        if scenario.runs[symmetry.one].pinned or scenario.runs[symmetry.other].pinned:
            continue
        if tolerance is not None and symmetry.tolerance_s == former.tolerance_s:
            put(editor.change("symmetries", symmetry.id), "tolerance", to_minutes(tolerance) or None)
        if minute is not None and symmetry.minute_s == former.minute_s != minute:
            put(editor.change("symmetries", symmetry.id), "minute", to_minutes(minute) or None)
            # Both directions move along with the minute, so that all which fitted together still does.
            together = tied_to(scenario, [symmetry.one, symmetry.other]) - moves.by_run.keys()
            if not any(scenario.runs[run].pinned for run in together):
                moves.move(together, (minute - former.minute_s + 900) % 1800 - 900)


@operation
def mirror_connection(editor: Editor, *, id: Id) -> None:
    """Require the same change of trains for the journey back."""
    element = editor.get("connections", id)
    link = next(one for one in editor.scenario.links_of(LinkKind.CONNECTION) if one.id == id)
    if (image := mirror_image(editor.scenario, link)) is None:
        refuse("id", phrase("its mirror image is there already, or one of its runs has no opposite that calls there"))
    set_link(
        editor,
        kind="connections",
        node=link.source.node,
        from_run=image.source,
        from_visit=image.source_visit,
        to_run=image.target,
        to_visit=image.target_visit,
        min=None if element.get("min") is None else link.gap.low,
        max=link.gap.high,
        weight=element.get("weight"),
    )


def _align(editor: Editor, moves: Moves, usual: Symmetry, one: Run, other: Run) -> None:
    """The run with more room moves to where it mirrors the other."""
    if abs(off_s := off_symmetry_s(editor, usual, one, other)) > usual.tolerance_s:
        freer = max((other, one), key=room_s)
        together = tied_to(editor.scenario, [freer.id])
        moves.move({run for run in together if line_name_of(editor.run(run)) == line_name_of(freer)}, -off_s)


def _let_mirror(editor: Editor, one: Run, other: Run) -> bool:
    """Whether some trip or dwell had to be allowed to take as long as its image needs."""
    grown = [
        allow_as_long(editor, a, [step.low for step in reversed(b.steps)]) for a, b in ((one, other), (other, one))
    ]
    return any(grown)
