"""Even intervals: the runs that serve a stretch together are moved apart, and tied there as a line's bands are."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from math import lcm

from solver.analysis.intervals import Series, running_at
from solver.editing.clock_face import common_departures, tie_together, tied_to, untie
from solver.editing.editor import Editor, refuse
from solver.editing.line import line_name_of, runs_of_line, runs_to_edit
from solver.editing.moving import Moves, nearest_s, room_s
from solver.editing.perform import operation
from solver.editing.retiming import allow_as_long
from solver.editing.routing import find_station
from solver.editing.trains import busiest_first
from solver.editing.typed import Clock, Duration, Id, Ids, Text
from solver.model.runs import Run, departure_event
from solver.text import symmetry as words
from solver.text.message import phrase

_MOST_TRAINS = 120
"""Until the pattern of all the runs repeats."""


@operation
def spread_evenly(
    editor: Editor,
    *,
    lines: Ids,
    origin: Text | None = None,
    destination: Text | None = None,
    tolerance: Duration = 0,
    at: Clock | None = None,
) -> None:
    """The trains of the `lines` follow each other at even intervals between two stations, in both directions.

    By default that is the stretch which they share, in the hours in which most of them run, or else `at` that time.
    """
    scenario = editor.scenario
    if unknown := [line for line in lines if not runs_of_line(scenario, line)]:
        refuse(
            "lines", phrase("there is no line “{name}”; it may have been renamed or removed", name=f"{unknown[0]:.60}")
        )
    runs = [run for line in dict.fromkeys(lines) for run in busiest_first(runs_of_line(scenario, line))]
    if not (runs := [run for run in runs if len(run.repetitions) > 1]):
        refuse("lines", phrase("choose lines whose trains run at an interval"))
    ends = _stretch(editor, runs, origin, destination)
    spreading = _Spreading(editor, tolerance)
    out, back = (spreading.serving(runs, *way, at) for way in (ends, ends[::-1]))
    if len(out) < 2:
        out, back, ends = back, [], ends[::-1]
    if len(out) < 2:
        refuse("lines", phrase("choose two lines that both run there, or one that has two series of trains"))
    every_s = spreading.spread(out)
    if len(back) > 1:
        spreading.spread(back)
    names = [scenario.nodes[node].name for node in ends]
    editor.notes.insert(0, words.SPREAD(origin=names[0], destination=names[1], every=every_s))
    spreading.moves.tell(one.run for one in (*out, *back))


@operation
def stop_spreading(editor: Editor, *, line: Id) -> None:
    """A solve may move the line without regard to those that it was spread evenly with."""
    own = {run.id for run in runs_to_edit(editor, line)}
    untie(editor, own, editor.scenario.runs.keys() - own)


def _stretch(editor: Editor, runs: Sequence[Run], origin: str | None, destination: str | None) -> tuple[str, str]:
    """An end that is not named is that of the legs which all the lines have, along the first one's way."""
    legs: dict[str, set[tuple[str, str]]] = {}
    for run in runs:
        legs.setdefault(line_name_of(run), set()).update(pairwise(run.way))
    shared = [leg for leg in pairwise(runs[0].way) if all(leg in own for own in legs.values())]
    if not shared and None in (origin, destination):
        refuse("lines", phrase("these lines share no stretch"))
    start = shared[0][0] if origin is None else find_station(editor.scenario, origin, "origin")
    end = shared[-1][1] if destination is None else find_station(editor.scenario, destination, "destination")
    if start == end:
        refuse("destination", phrase("must be another station than the first"))
    return start, end


class _Spreading:
    def __init__(self, editor: Editor, tolerance_s: int) -> None:
        self.editor, self.tolerance_s, self.moves = editor, tolerance_s, Moves(editor, "lines")
        pairs = [(each.one, each.other) for each in editor.scenario.symmetries]
        self.opposite = {run: other for pair in pairs for run, other in (pair, pair[::-1])}
        self.mirrored: set[str] = set()
        """The runs that symmetry has put in place, as images of the first direction."""

    def serving(self, runs: Iterable[Run], start: str, end: str, at_s: int | None) -> list[Series]:
        over = ((run, run.way.index(start)) for run in runs if start in run.way)
        series = [Series(run, k, self._leaves_s(run, k)) for run, k in over if end in run.way[k + 1 :]]
        times_s = [one.middle_s for one in series] if at_s is None else [at_s]
        return max((running_at(series, time_s) for time_s in times_s), key=len, default=[])

    def spread(self, series: Sequence[Series]) -> int:
        """Returns the interval."""
        editor, ids = self.editor, {one.run.id for one in series}
        leader = min(series, key=lambda one: (one.run.id not in self.mirrored, room_s(one.run)))
        every_s, leave_s = self._places(leader, series)
        are_alike = all(_least_steps(leader.run, one.run) == _least_steps(one.run, leader.run) for one in series)
        if len(ids & self.mirrored) > 1 and not are_alike:
            return every_s  # Runs of different speeds cannot be both symmetric and even at both ends.
        self._untie(ids)
        for one in (one for one in series if one.run.id not in self.mirrored):
            self._move(one.run, leave_s[one.run.id] - self._leaves_s(one.run, one.position), ids)
        for one in series if are_alike else ():
            self._allow_the_same(one.run, [other.run for other in series])
        editor.reread()
        times = {}
        for run, position, _ in series:
            fastest = list(accumulate((step.low for step in run.steps), initial=0))
            times[run.id] = [time_s - fastest[departure_event(position)] + leave_s[run.id] for time_s in fastest]
        tie_together(editor, times, dict.fromkeys(times, self.tolerance_s))
        return every_s

    def _untie(self, ids: set[str]) -> None:
        """From each other; and their lines too, whose further runs may have taken over such ties."""
        editor = self.editor
        lines = {run: line_name_of(editor.run(run)) for run in tied_to(editor.scenario, ids)}
        chosen = {lines[run] for run in ids}
        for line in chosen:
            own = {run for run in lines if lines[run] == line}
            untie(editor, own, {run for run in lines if lines[run] in chosen} - own)
            editor.reread()
        untie(editor, ids)
        editor.reread()

    def _leaves_s(self, run: Run, position: int) -> int:
        return self.moves.times(run)[departure_event(position)]

    def _places(self, leader: Series, series: Sequence[Series]) -> tuple[int, dict[str, int]]:
        """The interval, and when each run's first train leaves. The most frequent choose first, the nearest places."""
        cycle_s = lcm(*(one.run.every_s for one in series))
        count = sum(cycle_s // one.run.every_s for one in series)
        free, start_s, found = set(range(min(count, _MOST_TRAINS))), self._leaves_s(leader.run, leader.position), {}
        for run, position, _ in sorted(series, key=lambda one: (one is not leader, one.run.every_s)):
            stride, rest = divmod(run.every_s * count, cycle_s)
            places = [n for n in range(min(stride, _MOST_TRAINS)) if not rest and free >= set(range(n, count, stride))]
            if not places:
                refuse(
                    "lines", phrase("their intervals make no even pattern together; give them the same interval first")
                )
            now_s = self._leaves_s(run, position)
            moves_s = {n: nearest_s(start_s + n * cycle_s // count - now_s, run.every_s) for n in places}
            place = min(places, key=lambda n: abs(moves_s[n]))
            free -= set(range(place, count, stride))
            # Half an interval is as far either way, and later keeps the first train within its day.
            found[run.id] = now_s + (-moves_s[place] if 2 * moves_s[place] == -run.every_s else moves_s[place])
        return cycle_s // count, found

    def _move(self, run: Run, by_s: int, spread: set[str]) -> None:
        """With the runs that are tied to it, and its mirror image the opposite way."""
        scenario = self.editor.scenario
        together = tied_to(scenario, [run.id]) - (spread - {run.id})
        self.moves.move(together, by_s)
        images = {self.opposite[one] for one in together if one in self.opposite} - spread
        others = {self.opposite.get(one) for one in spread - {run.id}}
        lines = {line_name_of(scenario.runs[one]) for one in together}
        images = {one for one in tied_to(scenario, images) - others if line_name_of(scenario.runs[one]) in lines}
        self.moves.move(images - self.mirrored, -by_s if 2 * by_s != run.every_s else by_s)
        self.mirrored |= images

    def _allow_the_same(self, run: Run, others: Iterable[Run]) -> None:
        """So that it can keep its distance wherever another takes longer, as in a hub."""
        longest_s = [0] * len(run.steps)
        for other in others:
            for i, j in common_departures(run, other)[1:]:
                for back in (1, 2):
                    longest_s[2 * i - back] = max(longest_s[2 * i - back], other.steps[2 * j - back].high)
        allow_as_long(self.editor, run, longest_s)


def _least_steps(run: Run, other: Run) -> list[tuple[int, int]]:
    """Of a run, between the stations that it leaves for the same next one as the other."""
    return [(run.stops[i].trip.low, run.stops[i].dwell.low) for i, _ in common_departures(run, other)[1:]]
