"""Cutting a scenario down to the stations of a study."""

from solver.editing.editor import Editor
from solver.editing.perform import operation
from solver.editing.typed import Ids
from solver.formats.perimeter import choose_perimeter, cut_to
from solver.formats.scenario.demand import flows_in
from solver.text.demand import MOVED_TO_BORDER
from solver.text.message import template

_KEPT = template("perimeter.kept", "The study keeps {kept:number} of {stations:number} stations.")
_EXITS = template(
    "perimeter.exits",
    "The line through {stations:and} leads away past no border station, so it ends there.",
    "The lines through {stations:and} lead away past no border station, so they end there.",
)
_SHORTENED = template(
    "perimeter.shortened",
    "{count:number} run is cut at the border, and keeps its times there.",
    "{count:number} runs are cut at the border, and keep their times there.",
)
_DIVIDED = template(
    "perimeter.divided",
    "{count:number} run leaves and comes back; a dependency ties its parts.",
    "{count:number} runs leave and come back; dependencies tie their parts.",
)
_OUTSIDE = template(
    "perimeter.outside",
    "{count:number} run lies outside and is removed.",
    "{count:number} runs lie outside and are removed.",
)
_LOST_LINKS = template(
    "perimeter.lost_links",
    "{count:number} link lies outside and is removed.",
    "{count:number} links lie outside and are removed.",
)


@operation
def cut_to_perimeter(editor: Editor, *, border: Ids, include: Ids | None = None, exclude: Ids | None = None) -> None:
    """Keep what lies between and inside the `border` stations, with `include` and without `exclude`."""
    scenario = editor.scenario
    perimeter = choose_perimeter(scenario, border, include or (), exclude or ())
    cut = cut_to(editor.document, scenario, perimeter.stations)
    if flows_in(cut.document) != flows_in(editor.document):
        editor.notes.append(MOVED_TO_BORDER())
    editor.document, editor.new_times = cut.document, cut.times(editor.shown)
    editor.notes.append(_KEPT(kept=len(perimeter.stations), stations=len(scenario.nodes)))
    if exits := [scenario.nodes[node].name for node in perimeter.exits]:
        editor.hints.append(_EXITS(count=len(exits), stations=exits))
    told = (
        (_SHORTENED, cut.shortened),
        (_DIVIDED, cut.divided),
        (_OUTSIDE, cut.outside),
        (_LOST_LINKS, cut.lost_links),
    )
    editor.notes += [sentence(count=len(things)) for sentence, things in told if things]
