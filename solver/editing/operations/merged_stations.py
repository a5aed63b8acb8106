"""Making one station of two, such as the two halves that a feed lists by themselves."""

from collections import defaultdict
from copy import deepcopy
from dataclasses import replace
from itertools import chain, count, product

from solver.editing import references
from solver.editing.correction import Correction, TimedStop
from solver.editing.corridors import mend_corridors
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.measures import upgrades_at
from solver.editing.operations.platforms import rename_platforms
from solver.editing.operations.stretches import merge_parallel
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.track_plans import DERIVED, is_derived, mend_stations
from solver.editing.typed import Flag, Id
from solver.formats.documents import Document
from solver.model.network import Node, Section
from solver.model.runs import Range, Run
from solver.model.scenario import Scenario
from solver.text import station_editing as words
from solver.text.message import phrase


@operation
def merge_stations(editor: Editor, *, station: Id, into: Id, merge_sections: Flag = True) -> None:
    """`into` takes the sections, runs and links of `station`, and the track between the two goes.

    Where both had a section to the same neighbour, those become one, unless `merge_sections` is false.
    """
    scenario, correction = editor.scenario, Correction(editor)
    gone, kept = (scenario.nodes[station_called(editor, *named)] for named in ((station, "station"), (into, "into")))
    if gone is kept:
        refuse("into", phrase("choose two different stations"))
    pair = {gone.id, kept.id}
    for section in scenario.sections.values():
        if {section.a, section.b} == pair:
            for closure in (closure for closure in scenario.closures if closure.section == section.id):
                editor.remove("closures", closure.id)
            for possession in (one for one in scenario.possessions if one.section == section.id):
                del editor.change("possessions", possession.id)["section"]
            editor.remove("sections", section.id)
    editor.merged[gone.id] = kept.id
    _add_up(editor, kept, gone)
    references.merge(editor, "nodes", gone.id, kept.id)
    mend_corridors(editor, frozenset(scenario.nodes))
    for run in scenario.runs.values():
        if pair.intersection(run.way):
            _call_once(correction, run)
    mend_stations(editor)
    editor.reread()
    if merge_sections:
        by_neighbour: dict[str, list[Section]] = defaultdict(list)
        for section in editor.scenario.sections.values():
            if kept.id in (section.a, section.b):
                by_neighbour[section.b if section.a == kept.id else section.a].append(section)
        for sections in by_neighbour.values():
            formerly = [scenario.sections[section.id] for section in sections]
            if pair <= {end for section in formerly for end in (section.a, section.b)}:
                merge_parallel(editor, sections)
    correction.estimate({kept.id})
    correction.finish()


def _add_up(editor: Editor, kept: Node, gone: Node) -> None:
    element = editor.change("nodes", kept.id)
    put(element, "tracks", kept.tracks and gone.tracks and kept.tracks + gone.tracks)
    if gone.weight is not None:
        element["weight"] = (kept.weight or 0) + gone.weight
    for node, other in ((kept, gone), (gone, kept)):
        for upgrade in upgrades_at(editor, node.id):
            if upgrade.get("tracks"):
                upgrade["tracks"] += other.tracks or 0
    if gone.passing and not kept.passing:
        del element["passing"]
    if kept.platforms or gone.platforms:
        _take_platforms(editor, kept, gone)
    _take_routes(editor, kept, gone)


def _take_routes(editor: Editor, kept: Node, gone: Node) -> None:
    """What either said of the track between the two now holds for the other's further lines."""
    element, exclusions = editor.change("nodes", kept.id), list[Document]()
    for node, other in ((gone, kept), (kept, gone)):
        own, lines = deepcopy(editor.get("nodes", node.id)), _lines_instead(editor.scenario, node, other)
        for exclusion in own.get("exclusions") or ():
            pairs = product(*(_moves_by(lines, exclusion[side]) for side in ("one", "other")))
            exclusions += [deepcopy(exclusion | {"one": one, "other": another}) for one, another in pairs]
        if node.approaches and (node is kept or not kept.approaches):
            element["approaches"] = [one | {"section": to} for one in own["approaches"] for to in lines[one["section"]]]
            element.update({key: own[key] for key in ("route_margin", "keeps_left") if key in own})
    put(element, "exclusions", exclusions or None)


def _lines_instead(scenario: Scenario, node: Node, other: Node) -> dict[str, list[str]]:
    """For each section of `node`, those by which its trains reach the merged station."""
    own, others = ([one.id for one in scenario.sections.values() if at.id in (one.a, one.b)] for at in (node, other))
    further = [section for section in others if section not in own]
    return {section: further if section in others else [section] for section in own}


def _moves_by(lines: dict[str, list[str]], move: Document) -> list[Document]:
    keys = [key for key in ("from", "to") if move.get(key)]
    return [move | dict(zip(keys, chosen, strict=True)) for chosen in product(*(lines[move[key]] for key in keys))]


def _take_platforms(editor: Editor, kept: Node, gone: Node) -> None:
    """Side by side. A platform that the track between the two led to is reached from all lines of the other."""
    taken = {platform.id for platform in kept.platforms}
    names = {}
    for platform in (one for one in gone.platforms if one.id in taken):
        wish = f"{gone.name:.60} {platform.id:.60}".replace(",", "")
        free = chain([wish], (f"{wish} ({n})" for n in count(2)))
        names[platform.id] = next(name for name in free if name not in {*taken, *(one.id for one in gone.platforms)})
    if names:
        rename_platforms(editor, gone.id, names)
        editor.notes.append(words.PLATFORMS_RENAMED(names=list(names.values())))
    sections = editor.scenario.sections.values()
    lines = {node.id: [one.id for one in sections if node.id in (one.a, one.b)] for node in (kept, gone)}
    platforms = []
    for node, other in ((kept, gone), (gone, kept)):
        for entry in deepcopy(editor.get("nodes", node.id).get("platforms") or []):
            if set(entry.get("sections") or ()).intersection(lines[other.id]):
                entry["sections"] += lines[other.id]
            platforms.append(entry | {"id": names.get(entry["id"], entry["id"]) if node is gone else entry["id"]})
    editor.change("nodes", kept.id)["platforms"] = platforms


def _call_once(correction: Correction, run: Run) -> None:
    """Two stops in a row at the merged station become one. The minutes at all other stations stay."""
    stops, merged = correction.stops_of(run), dict[int, int]()
    while (index := next((i for i in range(len(stops) - 1) if stops[i].node == stops[i + 1].node), None)) is not None:
        one, other = stops[index : index + 2]
        is_start, is_end = index == 0, index == len(stops) - 2
        if is_start and is_end:
            refuse("station", phrase("{run} runs only between these two stations; remove that run first", run=run.id))
        if is_start or not (is_end or other.boarding):
            left, following = one, stops[index + 2]
            following.trip = _sum(other.trip, other.dwell, following.trip)
        elif is_end or not one.boarding:
            left = replace(other, section=one.section, trip=_sum(one.trip, one.dwell, other.trip))
        else:
            left = _from_arrival_to_departure(one, other)
        _keep_platforms(left.element, other.element if left.element is one.element else one.element)
        stops[index : index + 2] = [left]
        positions = {one.position or 0, other.position or 0}
        merged |= dict.fromkeys([*positions, *(old for old in merged if merged[old] in positions)], left.position or 0)
    correction.write(run, stops, merged)


def _from_arrival_to_departure(one: TimedStop, other: TimedStop) -> TimedStop:
    put(one.element, "departure", other.element.get("departure"))
    put(one.element, "wanted.departure", (other.element.get("wanted") or {}).get("departure"))
    if set(one.element.get("wanted") or ()) == {"weight"}:
        del one.element["wanted"]
    return replace(one, dwell=_sum(one.dwell, other.trip, other.dwell), departure_s=other.departure_s)


def _keep_platforms(stop: Document, lost: Document) -> None:
    """The pin and the wish of the stop that goes hold, unless the one that stays has its own."""
    if lost.get("platforms") and not is_derived(lost) and (not stop.get("platforms") or is_derived(stop)):
        stop["platforms"] = lost["platforms"]
        put(stop, f"meta.{DERIVED}", None)
    if not (stop.get("wanted") or {}).get("platform"):
        put(stop, "wanted.platform", (lost.get("wanted") or {}).get("platform"))


def _sum(*spans: Range) -> Range:
    return Range(sum(span.low for span in spans), sum(span.high for span in spans))
