"""Every run needs a slot, or a link that leads to one."""

from collections.abc import Callable, Iterator

from solver.editing.editor import Editor
from solver.editing.slots import given_slots, propagated_slots, reached_from
from solver.editing.typed import written_slot
from solver.model.clock import DAY_S
from solver.model.runs import Range
from solver.text import edits as words


def keep_runs_in_place(editor: Editor) -> None:
    """A run whose times came only through a link that has gone gets them as a slot of its own."""
    for id_ in runs_adrift(editor, lambda id_: id_ in editor.scenario.runs and not given_slots(editor.run(id_))):
        slot = (propagated_slots(editor.scenario, id_) or [Range(0, DAY_S)])[0]
        editor.change("runs", id_)["stops"][0]["departure"] = written_slot(slot)
        editor.notes.append(words.OWN_SLOT(run=id_))


def runs_adrift(editor: Editor, may_get_slot: Callable[[str], bool]) -> Iterator[str]:
    """One run of each group of linked runs that has no slot."""
    runs = editor.all("runs")
    pairs = [(link["from"]["run"], link["to"]["run"]) for _, link in editor.links_of(*(run["id"] for run in runs))]
    with_slot = (
        run["id"] for run in runs if any(stop.get("departure") or stop.get("arrival") for stop in run["stops"])
    )
    placed = reached_from(with_slot, pairs)
    for id_ in (run["id"] for run in runs):
        if id_ not in placed and may_get_slot(id_):
            yield id_
            placed |= reached_from([id_], pairs)
