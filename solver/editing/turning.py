"""Stating proposed turnarounds, as far as the timetable on show has tracks for them."""

from solver.analysis.platform_use import station_clashes, trains_at
from solver.analysis.turnarounds import Turn, as_if_turning
from solver.editing.editor import Editor
from solver.editing.joining import usual_gap
from solver.engine.platforms import Effort, with_platforms
from solver.formats.documents import Document
from solver.model.clock import to_minutes
from solver.model.links import End, Link
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import TrainKey
from solver.text import station_editing as words

_STATIONS_NAMED = 6


class Turning:
    """Adds turnarounds to the editor's document, station by station."""

    def __init__(self, editor: Editor, shown: Solution) -> None:
        self._editor, self._before, self._shown = editor, shown, shown
        self._left: dict[str, int] = {}
        self.adopted: list[Turn] = []

    def adopt(self, node: str, proposed: list[Turn]) -> None:
        editor = self._editor
        turns, self._shown = _fitting(editor.scenario.only(self._shown), self._shown, node, proposed)
        for turn in turns:
            wish = f"{turn.link.source.run} → {turn.link.target.run}"[:150]
            editor.add("turnarounds", {"id": editor.free_id("turnarounds", wish), **_written(turn)})
        self.adopted += turns
        if rest := sum(turn.trains for turn in proposed if turn not in turns):
            self._left[editor.scenario.nodes[node].name] = rest

    @property
    def lack(self) -> list[str]:
        """A sentence on the trains that have no track to wait on, if there are any."""
        left = self._left
        return [words.TURNS_LEFT(count=sum(left.values()), stations=list(left)[:_STATIONS_NAMED])] if left else []

    def conclude(self) -> None:
        """Tells the planner, and shows the platforms that have changed."""
        if self.adopted:
            self._editor.notes.append(words.TURNS_ADOPTED(count=sum(turn.trains for turn in self.adopted)))
        self._editor.notes += self.lack
        if moved := sum(own != self._before.platforms.get(train) for train, own in self._shown.platforms.items()):
            self._editor.new_times = self._shown
            self._editor.notes.append(words.TURNS_MOVE(count=moved))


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


def _written(turn: Turn) -> Document:
    def end(one: End) -> Document:
        return {"run": one.run} | ({"repetition": one.repetition} if one.repetition > 1 else {})

    link = turn.link
    low, high = map(to_minutes, usual_gap(link.kind, turn.least_s, link.gap.low))
    return {"node": link.source.node, "from": end(link.source), "to": end(link.target), "min": low, "max": high}
