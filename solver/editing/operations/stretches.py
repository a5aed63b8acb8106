"""Correcting a stretch in one step: its tracks and loops, and its parallel sections."""

from collections.abc import Collection, Sequence

from solver.editing import references
from solver.editing.correction import Correction
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.loops import add_loop, meeting_places
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.typed import Duration, Flag, Id, Ids, Whole
from solver.model.clock import to_minutes
from solver.model.network import Section
from solver.plots.corridor import Corridor, corridor_through
from solver.text.message import phrase, template

_MOST_ROUNDS = 3
"""Of adding loops. Trains may meet near both ends of a section, and each round adds one to it."""
_LOOPS_ADDED = template(
    "correction.loops_added",
    "Trains meet between stations, so a loop is added: {loops:and}.",
    "Trains meet between stations, so loops are added: {loops:and}.",
    counted="loops",
)


@operation
def set_tracks(
    editor: Editor,
    *,
    first: Id,
    last: Id,
    through: Ids | None = None,
    tracks: Whole = 1,
    loops: Ids | None = None,
    double: Ids | None = None,
    crossing: Duration | None = None,
    add_loops: Flag = False,
) -> None:
    """Make the stretch from `first` to `last`, the quickest way or `through` these, single or double track.

    Of the stations in between, just the `loops` let trains pass; left out, they stay as they are. The sections
    `double` stay double track. With `add_loops`, a loop is added where trains still meet between two stations.
    """
    if tracks not in (1, 2):
        refuse("tracks", phrase("must be 1 or 2"))
    stretch, correction = stretch_between(editor, first, last, through), Correction(editor)
    sections = {section.id for leg in stretch.legs for section in leg.sections}
    if stray := [name for name in double or () if name not in sections]:
        refuse("double", phrase("the section “{stray}” is not on this stretch", stray=f"{stray[0]:.60}"))
    if loops is not None:
        _set_loops(editor, stretch, [station_called(editor, name, "loops") for name in loops])
    for leg in stretch.legs:
        is_single = tracks == 1 and all(section.id not in (double or ()) for section in leg.sections)
        for section in [merge_parallel(editor, leg.sections)] if is_single else leg.sections:
            element = editor.change("sections", section.id)
            if (element.get("tracks") == 1) != is_single:
                put(element, "tracks", 1 if is_single else None)
            if is_single and crossing is not None:
                put(element, "crossing", to_minutes(crossing) or None)
    stations = {station.node for station in stretch.stations}
    correction.estimate(stations)
    if add_loops:
        _add_loops(correction, stations, sections)
    correction.finish()


@operation
def merge_sections(editor: Editor, *, first: Id, last: Id, through: Ids | None = None) -> None:
    """Wherever several sections join two neighbouring stations of this stretch, make them one."""
    stretch, correction = stretch_between(editor, first, last, through), Correction(editor)
    parallel = [leg for leg in stretch.legs if len(leg.sections) > 1]
    if not parallel:
        refuse("last", phrase("this stretch has no parallel sections"))
    for leg in parallel:
        merge_parallel(editor, leg.sections)
    correction.estimate({station.node for leg in parallel for station in (leg.start, leg.end)})
    correction.finish()


def stretch_between(editor: Editor, first: str, last: str, through: Sequence[str] | None) -> Corridor:
    named = [(first, "first"), *((name, "through") for name in through or ()), (last, "last")]
    stations = [station_called(editor, name, argument) for name, argument in named]
    if len(set(stations)) < 2:
        refuse("last", phrase("choose two different stations"))
    return corridor_through(editor.scenario, stations)


def merge_parallel(editor: Editor, sections: Sequence[Section]) -> Section:
    """The first stays, with the most tracks and the shortest headway of them all. It takes their runs and closures."""
    kept, *others = sections
    if not others:
        return kept
    element = editor.change("sections", kept.id)
    if kept.tracks < max(section.tracks for section in others):
        del element["tracks"]
    element["headway"] = to_minutes(min(section.headway_s for section in sections))
    for section in others:
        references.merge(editor, "sections", section.id, kept.id)
    for kind, name in references.referrers(editor, "sections", kept.id):
        for stop in editor.change(kind, name)["stops"] if kind == "runs" else ():
            if stop.get("via") == kept.id:
                del stop["via"]
    return kept


def _set_loops(editor: Editor, stretch: Corridor, loops: Collection[str]) -> None:
    on_stretch = [station.node for station in stretch.stations]
    if stray := [node for node in loops if node not in on_stretch]:
        refuse("loops", phrase("{station} is not on this stretch", station=editor.scenario.nodes[stray[0]].name))
    for node in (editor.scenario.nodes[name] for name in dict.fromkeys((*on_stretch[1:-1], *loops))):
        if node.passing != (node.id in loops):
            put(editor.change("nodes", node.id), "passing", None if node.id in loops else False)
        if node.id in loops and node.tracks == 1:
            editor.change("nodes", node.id)["tracks"] = 2


def _add_loops(correction: Correction, stations: set[str], sections: set[str]) -> None:
    editor, added = correction.editor, []
    for _ in range(_MOST_ROUNDS):
        before = editor.scenario
        clashes = [clash for clash in correction.clashes() if clash.section in sections]
        if not (meetings := meeting_places(before, correction.times, clashes)):
            break
        added += [add_loop(correction, before.sections[name], shares) for name, shares in meetings.items()]
        sections = sections | (editor.scenario.sections.keys() - before.sections.keys())
        correction.estimate(stations.union(added))
    if added:
        editor.notes.append(_LOOPS_ADDED(loops=added))
