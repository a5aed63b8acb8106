"""Names for new runs. A run has many trains, so its name holds no bare time that could be taken for one of them."""

from solver.editing.editor import Editor
from solver.model.clock import DAY_S

_PARTS_OF_THE_DAY = ((5, "night"), (9, "morning"), (15, "daytime"), (19, "afternoon"), (24, "evening"))


def run_name(editor: Editor, line: str, destination: str, first_s: int) -> str:
    """`S1 to Baar`, and for a further run there `S1 to Baar, evening`."""
    name = f"{line:.200} to {editor.scenario.nodes[destination].name:.200}"
    if editor.free_id("runs", name) == name:
        return name
    part = next(part for until, part in _PARTS_OF_THE_DAY if first_s % DAY_S < until * 3600)
    return editor.free_id("runs", f"{name}, {part}")
