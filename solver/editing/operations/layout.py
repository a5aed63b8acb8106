"""How the scenario is shown: the boxes of the network graphic, and saved corridors."""

import json
from contextlib import suppress
from typing import Annotated, Any

from solver.editing import typed
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.typed import Flag, Id, Ids, Text
from solver.model.errors import BadInputError
from solver.plots.corridor import corridor_through
from solver.plots.schematic import Spot
from solver.text.message import phrase


def _places(value: Any) -> dict[str, Spot]:
    """An object; or its JSON text, as a form sends it."""
    if isinstance(value, str):
        with suppress(ValueError, RecursionError):
            value = json.loads(value)
    if not (isinstance(value, dict) and all(isinstance(one, list) and len(one) == 2 for one in value.values())):
        raise typed.UnreadableError(
            phrase("must give x and y for each station, such as {example}", example='{"ZG": [280, 0]}')
        )
    return {node: (typed.number(x), typed.number(y)) for node, (x, y) in value.items()}


Places = Annotated[dict[str, Spot], _places]


@operation
def place_boxes(editor: Editor, *, places: Places) -> None:
    """Save where these stations' boxes stand in the network graphic: the top left corner of each, in pixels."""
    for node, (x, y) in places.items():
        editor.change("nodes", station_called(editor, node, "places")).update(box_x=x, box_y=y)


@operation
def arrange_boxes(editor: Editor) -> None:
    """Forget the boxes' places, so that the network graphic arranges them by itself again."""
    for node in editor.all("nodes"):
        for key in node.keys() & {"box_x", "box_y"}:
            del editor.change("nodes", node["id"])[key]


@operation
def choose_box(editor: Editor, *, station: Id, box: Flag | None = None) -> None:
    """Whether a station has a box in the network graphic. Without `box`, the graphic decides."""
    put(editor.change("nodes", station_called(editor, station, "station")), "box", box)


@operation
def save_corridor(editor: Editor, *, name: Text, stations: Ids) -> None:
    """Save the quickest way through these stations under a name. It replaces a corridor of that name."""
    try:
        corridor = corridor_through(editor.scenario, [station_called(editor, one, "stations") for one in stations])
    except BadInputError as error:
        refuse("stations", error.faults[0].cause)
    if editor.free_id("corridors", name) == name:
        editor.add("corridors", {"id": name})
    editor.change("corridors", name)["stations"] = [station.node for station in corridor.stations]
