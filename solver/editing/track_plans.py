"""Keeps what a document says of platforms in step with its stations, sections and routes, after any operation.

What follows from a track plan is written with the format's ordinary keys, so that every reader of the file keeps it.
A mark in `meta` tells it from what a planner or a file has stated.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from solver.editing.alignment import way_of
from solver.editing.editor import Editor
from solver.editing.keys import put
from solver.editing.stations import name_of
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.model.clock import to_minutes
from solver.model.errors import BadInputError
from solver.model.network import Approach, Exclusion, Node, StationMove
from solver.model.scenario import Scenario
from solver.model.track_plan import crossing_routes, platforms_towards, reaches
from solver.plots.approaches import with_all_approaches
from solver.text import station_editing as words

DERIVED = "by_track_plan"
_RUNS_NAMED = 3


def mend_stations(editor: Editor) -> None:
    """`perform` calls it last. An operation that parses its document half-way calls it before that too."""
    laid_out = [node for node in editor.all("nodes") if any(map(node.get, ("platforms", "exclusions", "approaches")))]
    old_nodes, old_runs = ({one["id"]: one for one in editor.before.get(kind) or ()} for kind in ("nodes", "runs"))
    had_platforms = any(node.get("platforms") for node in old_nodes.values())
    if not (
        laid_out or had_platforms or any(_names_platform(s) for run in _new(editor, old_runs) for s in run["stops"])
    ):
        return
    now, before = _sections_by_node(editor.document), _sections_by_node(editor.before)
    changed = {
        node["id"]
        for node in editor.all("nodes")
        if node != old_nodes.get(node["id"]) or now[node["id"]] != before[node["id"]]
    }
    for node in (node for node in laid_out if node["id"] in changed):
        element = editor.change("nodes", node["id"])
        forget_lost_sections(element, now[node["id"]])
        _connect(editor, element, now[node["id"]].keys() - before[node["id"]].keys())
    is_rerouted = {run["id"]: _route(run) != _route(old_runs.get(run["id"])) for run in _new(editor, old_runs)}
    runs = [run for run in editor.all("runs") if run["id"] in is_rerouted or changed.intersection(way_of(run))]
    if not (runs or changed):
        return
    try:
        network = _network(editor)
    except BadInputError:
        return  # The operation's result is refused as a whole, with this fault.
    if planned := [node["id"] for node in laid_out if node["id"] in changed]:
        for id_ in planned:
            _derive(editor.change("nodes", id_), network, network.nodes[id_])
        network = _network(editor)
    stranded: dict[str, list[str]] = defaultdict(list)
    for run in runs:
        for node_id in _mend_stops(editor, network, now, run, network.nodes if is_rerouted.get(run["id"]) else changed):
            stranded[node_id].append(run["id"])
    editor.notes += [
        note
        for node_id, ids in stranded.items()
        if (note := words.NO_WAY_THROUGH(station=network.nodes[node_id].name, count=len(ids), runs=ids[:_RUNS_NAMED]))
        not in editor.notes
    ]


def written_approach(approach: Approach) -> Document:
    return {"section": approach.section, "end": str(approach.end)} | ({"flyover": True} if approach.flyover else {})


def is_derived(stop: Document) -> bool:
    """Whether the stop's list of platforms is the one that the track plan gave it."""
    return stop.get("platforms") is not None and stop["platforms"] == (stop.get("meta") or {}).get(DERIVED)


def _new(editor: Editor, old_runs: Mapping[str, Document]) -> list[Document]:
    return [run for run in editor.all("runs") if run is not old_runs.get(run["id"])]


def _names_platform(stop: Document) -> bool:
    return bool(stop.get("platforms") or (stop.get("wanted") or {}).get("platform"))


def _route(run: Document | None) -> object:
    return run and [(stop["node"], stop.get("via")) for stop in run["stops"]]


def _sections_by_node(document: Document) -> dict[str, dict[str, tuple[object, object]]]:
    """For each station its sections, each with the station at its other end and its tracks."""
    found: dict[str, dict[str, tuple[object, object]]] = defaultdict(dict)
    for section in document.get("sections") or ():
        for here, there in ("ab", "ba"):
            found[section.get(here)][section["id"]] = section.get(there), section.get("tracks") or 2
    return found


def forget_lost_sections(node: Document, sections: Collection[str]) -> None:
    """Takes all but these sections, and the platforms that are gone, out of what the station says. In place."""
    for platform in node.get("platforms") or ():
        if platform.get("sections"):
            platform["sections"] = [one for one in dict.fromkeys(platform["sections"]) if one in sections]
    approaches: dict[str, Document] = {}
    for approach in (one for one in node.get("approaches") or () if one["section"] in sections):
        approaches.setdefault(approach["section"], approach)
    put(node, "approaches", list(approaches.values()) if approaches and node.get("platforms") else None)
    known, exclusions = {platform["id"] for platform in node.get("platforms") or ()}, []
    for exclusion in node.get("exclusions") or ():
        moves = exclusion["one"], exclusion["other"]
        for move in (move for move in moves if move.get("platforms")):
            move["platforms"] = [one for one in move["platforms"] if one in known]
        named = (move.get(key) for move in moves for key in ("from", "to"))
        if all(one is None or one in sections for one in named) and all(move.get("platforms") != [] for move in moves):
            exclusions.append(exclusion)
    put(node, "exclusions", exclusions or None)


def _connect(editor: Editor, node: Document, new_sections: Collection[str]) -> None:
    """A new section that would reach no platform reaches all."""
    reach = [platform.get("sections") for platform in node.get("platforms") or ()]
    if reach and None not in reach and (cut_off := set(new_sections).difference(*reach)):
        for sections in reach:
            sections += sorted(cut_off)
        editor.notes.append(words.REACHES_ALL(station=name_of(node)))


def _derive(element: Document, network: Scenario, node: Node) -> None:
    stated = [one for one in element.get("exclusions") or () if not (one.get("meta") or {}).get(DERIVED)]
    derived = []
    if node.approaches:
        whole = with_all_approaches(network, node)
        element["approaches"] += map(written_approach, whole.approaches[len(node.approaches) :])
        derived = [_written(exclusion) for exclusion in crossing_routes(whole, network.sections)]
    put(element, "exclusions", [*stated, *derived] or None)


def _network(editor: Editor) -> Scenario:
    return parse_scenario({key: editor.document[key] for key in ("format", "name", "nodes", "sections")} | {"runs": []})


def _written(exclusion: Exclusion) -> Document:
    def route(move: StationMove) -> Document:
        keys = {"event": move.event, "from": move.from_section, "to": move.to_section}
        return {key: value for key, value in keys.items() if value} | {"platforms": list(move.platforms or ())}

    margin = to_minutes(exclusion.margin.after_one)
    return {"one": route(exclusion.one), "other": route(exclusion.other), "margin": margin, "meta": {DERIVED: True}}


def _mend_stops(
    editor: Editor,
    network: Scenario,
    sections: Mapping[str, Mapping[str, tuple[object, object]]],
    run: Document,
    changed: Collection[str],
) -> Iterator[str]:
    """Yields each of the `changed` stations where no platform lies on the run's way."""

    def section_to(position: int) -> str | None:
        if not 0 < position < len(stops):
            return None
        leading = sections[stops[position]["node"]].items()
        joining = (id_ for id_, (there, _) in leading if there == stops[position - 1]["node"])
        return stops[position].get("via") or next(joining, None)

    stops = run["stops"]
    for position, stop in enumerate(stops):
        if (node := network.nodes.get(stop["node"])) is None or not (node.platforms or _names_platform(stop)):
            continue
        way, mended = (section_to(position), section_to(position + 1)), dict(stop)
        on_way = [one.id for one in node.platforms if all(reaches(one, section) for section in way if section)]
        if node.id in changed:
            _forget_lost_platforms(mended, node, on_way, is_pinned=bool(run.get("pinned")))
            yield from [node.id] if node.platforms and not on_way else ()
        if not run.get("pinned") and (mended.get("platforms") is None or is_derived(stop)):
            allowed = platforms_towards(node, *way)
            allowed = allowed if set(allowed or ()).intersection(on_way) else None
            put(mended, "platforms", allowed)
            if allowed or DERIVED in (stop.get("meta") or {}):
                put(mended, f"meta.{DERIVED}", allowed and list(allowed))
        if mended != stop:
            editor.change("runs", run["id"])["stops"][position] = mended


def _forget_lost_platforms(stop: Document, node: Node, on_way: Collection[str], *, is_pinned: bool) -> None:
    """A list goes if none of it is left. So does one that is out of reach, unless it may have been promised."""
    known = {platform.id for platform in node.platforms}
    if stop.get("platforms"):
        left = [one for one in stop["platforms"] if one in known]
        put(stop, "platforms", left if left and (is_pinned or any(one in on_way for one in left)) else None)
    if (wanted := stop.get("wanted") or {}).get("platform") not in (None, *known):
        put(stop, "wanted.platform" if wanted.keys() & {"arrival", "departure"} else "wanted", None)
