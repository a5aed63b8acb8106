"""Holding a run, or one of its trains, on a platform."""

from collections.abc import Sequence
from dataclasses import replace

from solver.editing import series
from solver.editing.clock_face import tie_together
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.operations.moves import detached
from solver.editing.perform import operation
from solver.editing.slots import given_slots
from solver.editing.track_plans import DERIVED
from solver.editing.typed import Id, Whole, around, written_slot
from solver.model.network import Node
from solver.model.platforms import why_unfit
from solver.model.runs import Run, stop_of_event
from solver.model.scenario import Scenario
from solver.text import station_editing as words
from solver.text.message import phrase
from solver.text.violations import UNFIT_PLATFORM

_Place = tuple[str, int]
"""A run's id, and the position of one of its stops."""


@operation
def pin_platform(editor: Editor, *, run: Id, position: Whole, platform: Id, repetition: Whole | None = None) -> None:
    """Allow the run just this platform at its stop `position`. With `repetition`, that train alone, as its own run.

    Trains that share its track by a turnaround or a coupling go along.
    """
    scenario, parsed = editor.scenario, editor.run(run)
    node = _node_at(scenario, parsed, position)
    if (goal := next((one for one in node.platforms if one.id == platform), None)) is None:
        refuse(
            "platform",
            phrase(
                "{node} has no platform “{platform}”; it may have been renamed or removed",
                node=node.name,
                platform=f"{platform:.60}",
            ),
        )
    if repetition is not None and repetition not in parsed.repetitions:
        refuse("repetition", phrase("{run} has no such train; it may have been cancelled", run=run))
    shown, tied = editor.times, _tied(scenario, (run, position), repetition)
    for name, stop in tied:
        one = scenario.runs[name]
        free = replace(one, stops=tuple(replace(each, platforms=None) for each in one.stops))
        if why := why_unfit(goal, free, stop):
            refuse("platform", UNFIT_PLATFORM[why].filled_from(train=name, station=node.name, platform=platform))
    # The others follow by themselves, unless their own list of platforms holds them back.
    for (name, stop), repetitions in tied.items():
        allowed = scenario.runs[name].stops[stop].platforms
        if (name, stop) != (run, position) and (allowed is None or platform in allowed):
            continue
        is_whole = repetition is None or len(repetitions) == len(editor.run(name).repetitions)
        for own in [name] if is_whole else [_alone(editor, name, n, shown[name]) for n in sorted(repetitions)]:
            element = editor.change("runs", own)["stops"][stop]
            element["platforms"] = [platform]
            put(element, f"meta.{DERIVED}", None)
    count = len(parsed.repetitions) if repetition is None else 1
    editor.notes.insert(0, words.PINNED(count=count, platform=platform, station=node.name))
    editor.selected = None


@operation
def unpin_platform(editor: Editor, *, run: Id, position: Whole) -> None:
    """Let the run take any platform at its stop `position` again, as far as the track plan allows."""
    _node_at(editor.scenario, editor.run(run), position)
    editor.change("runs", run)["stops"][position].pop("platforms", None)


def _node_at(scenario: Scenario, run: Run, position: int) -> Node:
    if not 0 <= position < len(run.stops):
        refuse("position", phrase("{run} has no such stop; its route may have changed", run=run.id))
    return scenario.nodes[run.stops[position].node]


def _tied(scenario: Scenario, start: _Place, repetition: int | None) -> dict[_Place, set[int]]:
    """The trains that share a track with these, directly or through others."""
    run = scenario.runs[start[0]]
    pairs = [
        (
            ((link.source.run, stop_of_event(link.source.event)), i),
            ((link.target.run, stop_of_event(link.target.event)), j),
        )
        for link in scenario.links
        if link.kind.shares_track and link.source.node == run.stops[start[1]].node
        for i, j, lapsed in scenario.occurrences(link)
        if not lapsed and scenario.runs[link.source.run].days(i) & scenario.runs[link.target.run].days(j)
    ]
    found = {(start, n) for n in (run.repetitions if repetition is None else [repetition])}
    while more := {train for pair in pairs if not found.isdisjoint(pair) for train in pair} - found:
        found |= more
    return {place: {n for other, n in found if other == place} for place, _ in sorted(found)}


def _alone(editor: Editor, name: str, repetition: int, times: Sequence[int]) -> str:
    """The train as a run of its own, tied to the others so that no solve moves it off their beat."""
    run = editor.run(name)
    own_times = [time_s + run.shift_s(repetition) for time_s in times]
    own = detached(editor, run, repetition, own_times[0])
    series.shift(own, run.shift_s(repetition))
    if not given_slots(run):
        own["stops"][0]["departure"] = written_slot(around(own_times[0], run.every_s))
    editor.reread()
    tie_together(editor, {name: times, own["id"]: own_times}, {name: 0, own["id"]: 0})
    editor.reread()
    editor.notes.append(words.OWN_RUN(run=own["id"]))
    return str(own["id"])
