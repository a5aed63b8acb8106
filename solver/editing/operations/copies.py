"""Copying runs with the links among them, within a scenario or from another."""

from collections.abc import Collection
from copy import deepcopy
from typing import Any

from solver.editing import series
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.operations.giving_way import free_bundle
from solver.editing.perform import operation
from solver.editing.track_plans import forget_lost_sections
from solver.editing.trains import pattern_of
from solver.editing.typed import Flag, Id, SignedDuration
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario, with_ids
from solver.formats.scenario.days import with_periods_spelled_out
from solver.formats.scenario.links import LINK_LISTS
from solver.model.clock import LAST_S, to_minutes
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text import edits as words
from solver.text.message import phrase
from solver.text.phrases import SECTIONS, STATIONS


def runs_to_copy(scenario: Scenario, run: Run, *, whole_line: bool) -> list[str]:
    line = run.line or run.id
    return [one.id for one in scenario.runs.values() if (one.line or one.id) == line] if whole_line else [run.id]


def clip_of(document: Document, scenario: Scenario, runs: Collection[str]) -> Document:
    """A scenario of just these runs, the links among them, and the track that they use."""
    stops = [stop for run in runs for stop in scenario.runs[run].stops]
    kept = {"runs": set(runs), "nodes": {stop.node for stop in stops}, "sections": {stop.section for stop in stops}}
    clip: Document = {key: document[key] for key in ("format", "name", "calendar") if key in document}
    clip |= {kind: [one for one in document[kind] if one["id"] in ids] for kind, ids in kept.items()}
    for kind in LINK_LISTS:
        clip[kind] = [one for one in document.get(kind) or () if {one["from"]["run"], one["to"]["run"]} <= kept["runs"]]
    clip["symmetries"] = [one for one in document.get("symmetries") or () if {one["one"], one["other"]} <= kept["runs"]]
    editor = Editor(clip, scenario)
    for node in editor.all("nodes"):
        forget_lost_sections(editor.change("nodes", node["id"]), kept["sections"])
    keep_runs_in_place(editor)
    return editor.document


@operation
def copy_run(editor: Editor, *, run: Id, whole_line: Flag = False, later: SignedDuration = 0) -> None:
    """Copy a run, or every run of its line, `later` by some minutes."""
    runs = runs_to_copy(editor.scenario, editor.run(run), whole_line=whole_line)
    if any(not 0 <= pattern_of(editor.scenario, editor.run(one)).first_s + later <= LAST_S for one in runs):
        refuse("later", phrase("that would leave the service day"))
    paste_runs(editor, clip=clip_of(editor.document, editor.scenario, runs), later=later)


@operation
def paste_runs(editor: Editor, *, clip: Any, later: SignedDuration = 0) -> None:
    """Take the runs and links of the scenario file `clip`. Stations match by name; missing track comes along."""
    source = parse_scenario(clip)
    clip = with_ids(deepcopy(clip))
    nodes = _matched_nodes(editor, clip, source)
    sections = _matched_sections(editor, clip, nodes)
    ends = [{section["a"], section["b"]} for section in editor.all("sections")]
    taken = {run.number(n) for run in editor.scenario.runs.values() for n in range(1, run.repeat + 1)}
    bundles = {name: free_bundle(editor, name) for run in source.runs.values() if (name := run.bundle)}
    runs = {}
    for copied in clip["runs"]:
        run = with_periods_spelled_out(copied, "runs", source.calendar, editor.scenario.calendar)
        parsed = source.runs[run["id"]]
        for position, (stop, was) in enumerate(zip(run["stops"], parsed.stops, strict=True)):
            stop["node"] = nodes[was.node]
            is_ambiguous = position and ends.count({stop["node"], run["stops"][position - 1]["node"]}) > 1
            put(stop, "via", sections[was.section] if is_ambiguous else None)
        series.shift(run, later)
        put(run, "bundle", bundles.get(parsed.bundle or ""))
        if any(parsed.number(n) in taken - {None} for n in (1, *parsed.repetitions[:1])):
            run.pop("number", None)
            run.pop("numbers", None)
        runs[parsed.id] = editor.add("runs", run | {"id": editor.free_id("runs", parsed.id)})["id"]
    for kind in LINK_LISTS:
        for link in clip.get(kind) or ():
            for holder in (link, link["from"], link["to"]):
                put(holder, "node", nodes.get(holder.get("node")))
                put(holder, "run", runs.get(holder.get("run")))
            editor.add(kind, link | {"id": editor.free_id(kind, link["id"])})
    for element, symmetry in zip(clip.get("symmetries") or (), source.symmetries, strict=True):
        # Both directions have moved the same way, and with them the minute about which they mirror.
        minute = to_minutes((symmetry.minute_s + later) % 3600) or None
        copy = {"id": editor.free_id("symmetries"), "one": runs[symmetry.one], "other": runs[symmetry.other]}
        put(editor.add("symmetries", element | copy), "minute", minute)
    editor.selected = next(iter(runs.values()), None)
    brought = len(editor.all("nodes")) - len(editor.scenario.nodes), len(ends) - len(editor.scenario.sections)
    if any(brought):
        editor.notes.append(
            words.NETWORK_GAINS(stations=STATIONS(count=brought[0]), sections=SECTIONS(count=brought[1]))
        )


def _matched_nodes(editor: Editor, clip: Document, source: Scenario) -> dict[Any, str]:
    here = editor.scenario.nodes
    by_name = {node.name: node.id for node in here.values()}
    matched = {}
    for element in clip["nodes"]:
        node = source.nodes[element["id"]]
        namesake = here.get(node.id)
        # An id such as "3" says nothing where the two have different names.
        if namesake and (namesake.name in (node.name, node.id) or node.name == node.id):
            matched[node.id] = node.id
        elif node.name in by_name:
            matched[node.id] = by_name[node.name]
        else:
            matched[node.id] = editor.add("nodes", element | {"id": editor.free_id("nodes", node.id)})["id"]
    return matched


def _matched_sections(editor: Editor, clip: Document, nodes: dict[Any, str]) -> dict[str, str]:
    matched = {}
    for element in clip["sections"]:
        ends = {"a": nodes[element["a"]], "b": nodes[element["b"]]}
        joining = [one.id for one in editor.scenario.sections.values() if {one.a, one.b} == set(ends.values())]
        if not joining:
            joining = [editor.add("sections", element | ends | {"id": editor.free_id("sections", element["id"])})["id"]]
        matched[element["id"]] = element["id"] if element["id"] in joining else joining[0]
    return matched
