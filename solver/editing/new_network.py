"""Putting a whole other network under a scenario, such as one from the library."""

from solver.editing.editor import Editor
from solver.editing.track_plans import mend_stations
from solver.formats.documents import Document
from solver.formats.possessions import possessions_after
from solver.formats.scenario.demand import with_flows_among
from solver.formats.scenario.measures import with_fitting_measures
from solver.model.scenario import Scenario


def fitted_to_network(before: Document, scenario: Scenario, laid: Document) -> Document:
    """`laid` is `before` with the other network, which stays as it is. The runs' platforms and the possessions follow.

    `scenario` is `before`, parsed.
    """
    laid = _with_own_passengers(laid, scenario)
    editor = Editor(before, scenario)
    editor.document = laid | {kind: list(laid[kind]) for kind in ("nodes", "runs")}
    mend_stations(editor)
    fitted = with_fitting_measures(laid | {"runs": editor.all("runs")})
    return fitted | ({"possessions": possessions_after(scenario, fitted)} if fitted.get("possessions") else {})


def _with_own_passengers(laid: Document, scenario: Scenario) -> Document:
    """Flows stay as far as the network has their stations, and so do the weights that it does not give."""
    weights = {node.id: {"weight": node.weight} for node in scenario.nodes.values() if node.weight is not None}
    nodes = [node if "weight" in node else node | weights.get(node["id"], {}) for node in laid["nodes"]]
    return with_flows_among(laid | {"nodes": nodes}, {node["id"] for node in nodes})
