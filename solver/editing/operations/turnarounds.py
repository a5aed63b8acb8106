"""Adopting the turnarounds that are proposed for a timetable."""

from solver.analysis.fleet import LEAST_TURN_S
from solver.analysis.platform_use import station_clashes, trains_at
from solver.analysis.turnarounds import Turn, as_if_turning, proposed_turns
from solver.editing.editor import Editor, refuse
from solver.editing.joining import usual_gap
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.typed import Id
from solver.engine.platforms import Effort, with_platforms
from solver.formats.documents import Document
from solver.model.clock import to_minutes
from solver.model.scenario import End, Link, Scenario
from solver.model.solution import Solution
from solver.model.timetable import TrainKey
from solver.text import station_editing as words

_STATIONS_NAMED = 6


@operation
def adopt_turnarounds(editor: Editor, *, station: Id | None = None) -> None:
    """State the proposed turnarounds of a station, or of all. One that the times on show have no track for is left."""
    scenario, before = editor.scenario, Solution.of(editor.times)
    ends = dict.fromkeys(run.stops[-1].node for run in scenario.runs.values())
    shown, adopted, left = before, 0, dict[str, int]()
    for node in ends if station is None else [station_called(editor, station, "station")]:
        proposed = proposed_turns(scenario, shown, node)
        turns, shown = _fitting(scenario, shown, node, proposed)
        for turn in turns:
            wish = f"{turn.link.source.run} → {turn.link.target.run}"[:150]
            editor.add("turnarounds", {"id": editor.free_id("turnarounds", wish), **_written(turn.link)})
        adopted += sum(turn.trains for turn in turns)
        if rest := sum(turn.trains for turn in proposed if turn not in turns):
            left[scenario.nodes[node].name] = rest
    lack = [words.TURNS_LEFT(count=sum(left.values()), stations=list(left)[:_STATIONS_NAMED])] if left else []
    if not adopted:
        refuse("station", lack[0] if lack else "no turnaround is proposed")
    editor.notes += [words.TURNS_ADOPTED(count=adopted), *lack]
    if moved := sum(own != before.platforms.get(train) for train, own in shown.platforms.items()):
        editor.new_times = shown
        editor.notes.append(words.TURNS_MOVE(count=moved))


def _fitting(scenario: Scenario, shown: Solution, node: str, turns: list[Turn]) -> tuple[list[Turn], Solution]:
    """Those that add no clash, with the platforms that they then have. Of those in a clash, the longest goes first."""
    station = scenario.nodes[node]
    if not (turns and (station.tracks or station.platforms or station.exclusions)):
        return turns, shown
    here = trains_at(scenario, shown, node)
    known = {(clash.rule, clash.trains) for clash in station_clashes(here)}
    while turns:
        turning = as_if_turning(here.scenario, turns)
        runs = {end.run for turn in turns for end in (turn.link.source, turn.link.target)}
        movable = [run for run in runs if not scenario.runs[run].pinned]
        tried = with_platforms(turning, shown, movable=movable, effort=Effort.GREEDY) if station.platforms else shown
        new = [one for one in station_clashes(trains_at(turning, tried, node)) if (one.rule, one.trains) not in known]
        if not new:
            return turns, _with_platforms_at(scenario, node, shown, tried)
        longest_first = sorted(turns, key=lambda turn: -turn.link.gap.low)
        trains = [(turn, _trains(scenario, turn.link)) for turn in longest_first]
        gone: list[Turn] = []
        for clash in new:
            involved = [turn for turn, own in trains if not own.isdisjoint(clash.trains)]
            if involved and not any(turn in gone for turn in involved):
                gone.append(involved[0])
        turns = [turn for turn in turns if turn not in (gone or longest_first[:1])]
    return [], shown


def _with_platforms_at(scenario: Scenario, node: str, shown: Solution, tried: Solution) -> Solution:
    platforms = dict(shown.platforms)
    for train, own in tried.platforms.items() if tried is not shown else ():
        way = scenario.runs[train[0]].way
        old = platforms.get(train) or (None,) * len(way)
        platforms[train] = tuple(new if at == node else was for at, was, new in zip(way, old, own, strict=True))
    return Solution(shown.times, platforms, shown.dropped)


def _trains(scenario: Scenario, link: Link) -> set[TrainKey]:
    pairs = ((i, j) for i, j, lapsed in scenario.occurrences(link) if not lapsed)
    return {train for i, j in pairs for train in ((link.source.run, i), (link.target.run, j))}


def _written(link: Link) -> Document:
    def end(one: End) -> Document:
        return {"run": one.run} | ({"repetition": one.repetition} if one.repetition > 1 else {})

    low, high = map(to_minutes, usual_gap(link.kind, LEAST_TURN_S, link.gap.low))
    return {"node": link.source.node, "from": end(link.source), "to": end(link.target), "min": low, "max": high}
