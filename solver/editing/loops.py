"""Where a timetable needs loops on a single track, and adding one between two stations."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.check import Rule, Violation
from solver.editing import references
from solver.editing.correction import Correction
from solver.editing.detours import in_the_same_minutes, over
from solver.editing.editor import Editor
from solver.editing.keys import put
from solver.engine.passing_times import safety_clashes
from solver.formats.documents import Document
from solver.model.clock import DAY_S
from solver.model.network import Section
from solver.model.runs import arrival_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times, TrainKey
from solver.plots.corridor import Corridor
from solver.text.message import template

_LEAST_SHARE = 0.05
"""A new loop lies at least this share of its section away from either station."""
_LOOP_NAME = template("name.loop", "Loop near {station}")


def loops_needed(scenario: Scenario, times: Times, stretch: Corridor) -> set[str]:
    """The stations at or next to which trains cross or overtake each other on this stretch."""
    inner = {station.node for station in stretch.stations[1:-1]}
    sections = {
        section.id: replace(section, tracks=1, crossing_s=0) for leg in stretch.legs for section in leg.sections
    }
    nodes = {node: replace(scenario.nodes[node], passing=False) for node in inner}
    bare = replace(scenario, nodes={**scenario.nodes, **nodes}, sections={**scenario.sections, **sections})
    clashes = safety_clashes(bare, times)
    needed = {clash.node for clash in clashes if clash.rule is Rule.NO_LOOP}
    for name, shares in meeting_places(bare, times, clashes).items():
        needed |= {bare.sections[name].a if share < 0.5 else bare.sections[name].b for share in shares}
    return inner.intersection(needed)


def meeting_places(scenario: Scenario, times: Times, clashes: Iterable[Violation]) -> dict[str, list[float]]:
    """By section, where opposing trains meet on it: as shares of the way from its `a` to its `b`."""
    places = defaultdict(list)
    for clash in clashes:
        if clash.rule is Rule.SINGLE_TRACK and clash.section and clash.time_s is not None:
            section = scenario.sections[clash.section]
            (at_a, at_b), (other_at_a, other_at_b) = (
                _passage(scenario, times, train, section, clash.time_s) for train in clash.trains
            )
            if (at_a - other_at_a) * (at_b - other_at_b) < 0:
                places[section.id].append((at_a - other_at_a) / (at_a - other_at_a - at_b + other_at_b))
    return places


def add_loop(correction: Correction, section: Section, meetings: Sequence[float]) -> str:
    """Splits the section at the meeting that is nearest to a station; trains that meet further out can wait there."""
    editor = correction.editor
    share = min(max(min(meetings, key=lambda one: min(one, 1 - one)), _LEAST_SHARE), 1 - _LEAST_SHARE)
    loop = _add_station(editor, section, share)
    to_a, to_b = _split(editor, section, loop, share)
    shares = {to_a: share, to_b: 1 - share}
    for run in editor.scenario.runs.values():
        if positions := [position for position, stop in enumerate(run.stops) if stop.section == section.id]:
            stops = correction.stops_of(run)
            for position in reversed(positions):
                old = stops[position - 1 : position + 1]
                first, second = (to_a, to_b) if old[1].node == section.b else (to_b, to_a)
                new = over(old, 0, 1, [(first, loop), (second, old[1].node)])
                stops[position - 1 : position + 1] = in_the_same_minutes(old, new, lambda ids: [shares[i] for i in ids])
            correction.write(run, stops)
    editor.reread()
    return loop


def _passage(scenario: Scenario, times: Times, train: TrainKey, section: Section, near_s: int) -> tuple[int, int]:
    """When the train is at the section's `a` and at its `b`, on the passage that is nearest to this time."""
    run = scenario.runs[train[0]]
    passages = []
    for position, stop in enumerate(run.stops):
        for shift_s in (run.shift_s(train[1]), run.shift_s(train[1]) - DAY_S) if stop.section == section.id else ():
            enter_s, leave_s = (times[run.id][arrival_event(position) - back] + shift_s for back in (1, 0))
            passages.append((enter_s, leave_s) if stop.node == section.b else (leave_s, enter_s))
    return min(passages, key=lambda ends: abs(min(ends) - near_s))


def _add_station(editor: Editor, section: Section, share: float) -> str:
    a, b = editor.scenario.nodes[section.a], editor.scenario.nodes[section.b]
    node: Document = {"id": editor.free_id("nodes", str(_LOOP_NAME(station=(a if share < 0.5 else b).name[:150])))}
    for key in ("lat", "lon", "x", "y"):
        if None not in (ends := (getattr(a, key), getattr(b, key))):
            node[key] = round(ends[0] + share * (ends[1] - ends[0]), 6)
    return str(editor.add("nodes", node | {"meta": {"inferred": True}}, after=a.id)["id"])


def _split(editor: Editor, section: Section, loop: str, share: float) -> tuple[str, str]:
    """The two sections that take this one's place, each with its closures."""
    parts = []
    for a, b, part in ((loop, section.b, 1 - share), (section.a, loop, share)):
        ends = {"id": editor.free_id("sections", f"{a[:90]}–{b[:90]}"), "a": a, "b": b}
        element = editor.add("sections", editor.get("sections", section.id) | ends, after=section.id)
        put(element, "km", section.km and round(section.km * part, 3))
        parts.append(ends["id"])
    for closure in editor.all("closures"):
        if closure["section"] == section.id:
            editor.change("closures", closure["id"])["section"] = parts[1]
            editor.add("closures", closure | {"id": editor.free_id("closures"), "section": parts[0]})
    references.replace_section(editor, section.id, {section.b: parts[0], section.a: parts[1]})
    return parts[1], parts[0]
