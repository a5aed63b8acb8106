"""Putting a whole other network under a scenario, such as one from the library."""

from solver.editing.editor import Editor
from solver.editing.track_plans import mend_stations
from solver.formats.documents import Document
from solver.formats.possessions import possessions_after
from solver.model.scenario import Scenario


def fitted_to_network(before: Document, scenario: Scenario, laid: Document) -> Document:
    """`laid` is `before` with the other network, which stays as it is. The runs' platforms and the possessions follow.

    `scenario` is `before`, parsed.
    """
    editor = Editor(before, scenario)
    editor.document = laid | {kind: list(laid[kind]) for kind in ("nodes", "runs")}
    mend_stations(editor)
    fitted = laid | {"runs": editor.all("runs")}
    return fitted | ({"possessions": possessions_after(scenario, fitted)} if fitted.get("possessions") else {})
