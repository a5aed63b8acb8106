"""Keeps the runs of a line's bands at one clock-face, through every solve.

A *tie* between two runs is written as ordinary dependencies, which are known by the beginning of their ids. Runs that
take equally long are tied at each station where they stop, and any others at the first station that they share.
Runs of different lines are tied in the same way, once they have been spread evenly.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.editing.editor import Editor
from solver.editing.joining import linkable_events
from solver.editing.keys import put
from solver.editing.slots import reached_from
from solver.editing.trains import busiest_first
from solver.formats.documents import Document
from solver.model.clock import to_minutes
from solver.model.links import TIE_PREFIX, End, Link, LinkKind, is_tie, occurrences
from solver.model.runs import NO_TIME, Range, Run, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times


class Tie(NamedTuple):
    """A train of `follower` leaves each common station within `gap` after one of `leader`."""

    leader: Run
    follower: Run
    repetitions: tuple[int, int]
    gap: Range


def ties(scenario: Scenario) -> dict[tuple[str, str], list[Link]]:
    """The dependencies of each tie, by its two runs."""
    found = defaultdict(list)
    for link in filter(is_tie, scenario.links):
        found[link.source.run, link.target.run].append(link)
    return found


def tied_to(scenario: Scenario, runs: Iterable[str]) -> set[str]:
    """These runs, and all that move along with them: those of their clock-face, and of lines spread evenly with it."""
    return reached_from(runs, ties(scenario))


def placed_by_ties(scenario: Scenario, times: Times) -> dict[str, Sequence[int]]:
    """Of runs that are tied together, the first keeps its times, and the others move to where the ties want them."""
    neighbours = defaultdict(list)
    for (leader, follower), (link, *_) in ties(scenario).items():
        if leader in times and follower in times:
            gap_s = sum(link.gap) // 2
            neighbours[leader].append((link.source, link.target, gap_s))
            neighbours[follower].append((link.target, link.source, -gap_s))
    placed: dict[str, Sequence[int]] = {}
    for root in (run for run in times if run not in placed):
        placed[root], group = times[root], [root]
        for run in group:
            for here, there, gap_s in (one for one in neighbours[run] if one[1].run not in placed):
                wanted_s = placed[run][here.event] + scenario.runs[run].shift_s(here.repetition) + gap_s
                by_s = wanted_s - times[there.run][there.event] - scenario.runs[there.run].shift_s(there.repetition)
                placed[there.run] = [time_s + by_s for time_s in times[there.run]]
                group.append(there.run)
    return placed


def untie(editor: Editor, runs: Collection[str], others: Collection[str] | None = None) -> dict[str, int]:
    """From `others`, by default from each other. Returns the runs that were tied, each with how far it could stray."""
    others = runs if others is None else others
    tolerances: dict[str, int] = {}
    for (leader, follower), links in ties(editor.scenario).items():
        if (leader in runs and follower in others) or (follower in runs and leader in others):
            tolerances.setdefault(leader, 0)
            tolerances[follower] = max((link.gap.high - link.gap.low) // 2 for link in links)
            _remove(editor, links)
    return tolerances


def tie_together(editor: Editor, times: Times, tolerances: Mapping[str, int]) -> None:
    """Holds these runs of one direction as far apart as they are in `times`. Each follows a more important one."""
    runs = busiest_first(run for run in map(editor.run, tolerances) if run.repetitions)
    for index, follower in enumerate(runs):
        leaders = [run for run in runs[:index] if common_departures(run, follower)]
        if leader := max(leaders, key=lambda run: _take_equally_long(run, follower), default=None):
            i, j = common_departures(leader, follower)[0]
            apart_s = times[follower.id][departure_event(j)] - times[leader.id][departure_event(i)]
            _write(editor, _lasting_tie(leader, follower, apart_s, tolerances[follower.id]))


def refresh_ties(editor: Editor) -> None:
    """After stops, trips or routes have changed, each tie holds where it now can. Reads the document again."""
    if not any(link["id"].startswith(TIE_PREFIX) for link in editor.all("dependencies")):
        return
    editor.reread()
    runs = editor.scenario.runs
    for (leader, follower), links in ties(editor.scenario).items():
        ends = links[0].source.repetition, links[0].target.repetition
        tie = Tie(runs[leader], runs[follower], ends, links[0].gap)
        if [(link.source.event // 2, link.target.event // 2) for link in links] != _stations(tie):
            _remove(editor, links)
            _write(editor, tie)


def retie(editor: Editor, before: Scenario, run: str, first_moved_s: int = 0) -> None:
    """After a run has gained or lost trains, its ties hold between trains that still run.

    Its first train, cancelled or not, now leaves `first_moved_s` later than it did `before`.
    """
    if not (own := {pair: links for pair, links in ties(before).items() if run in pair}):
        return
    editor.reread()
    runs, now = editor.scenario.runs, ties(editor.scenario)
    for (leader, follower), (link, *_) in own.items():
        _remove(editor, now.get((leader, follower), ()))
        if runs[leader].repetitions and runs[follower].repetitions:
            shifts_s = [before.runs[end.run].shift_s(end.repetition) for end in (link.source, link.target)]
            apart_s = (
                sum(link.gap) // 2 + shifts_s[0] - shifts_s[1] + (first_moved_s if follower == run else -first_moved_s)
            )
            _write(editor, _lasting_tie(runs[leader], runs[follower], apart_s, (link.gap.high - link.gap.low) // 2))


def follow_move(editor: Editor, run: str, by_s: int) -> None:
    """A run that the planner moves by itself is tied at its new distance from the others."""
    for kind, link in list(editor.links_of(run)) if by_s else ():
        if kind == "dependencies" and link["id"].startswith(TIE_PREFIX):
            element, sign = editor.change(kind, link["id"]), 1 if link["to"]["run"] == run else -1
            for key in ("min", "max"):
                element[key] = to_minutes(round(element[key] * 60) + sign * by_s)


def common_departures(one: Run, other: Run) -> list[tuple[int, int]]:
    """The positions in both runs of the stops that they leave for the same next station, along one common stretch."""
    legs, others = list(pairwise(one.way)), list(pairwise(other.way))
    i = next((k for k, leg in enumerate(legs) if leg in others), None)
    if i is None:
        return []
    j, common = others.index(legs[i]), []
    while i < len(legs) and j < len(others) and legs[i] == others[j]:
        common.append((i, j))
        i, j = i + 1, j + 1
    return common


def _take_equally_long(leader: Run, follower: Run) -> bool:
    pairs = [(leader.stops[i], follower.stops[j]) for i, j in common_departures(leader, follower)[1:]]
    return all((a.trip, a.dwell) == (b.trip, b.dwell) for a, b in pairs)


def _stations(tie: Tie) -> list[tuple[int, int]]:
    common = common_departures(tie.leader, tie.follower)
    further = common[1:] if _take_equally_long(tie.leader, tie.follower) else []
    return common[:1] + [(i, j) for i, j in further if tie.follower.stops[j].boarding]


def _lasting_tie(leader: Run, follower: Run, apart_s: int, tolerance_s: int) -> Tie:
    """All trains of a run move as one, so any two would do. These are near each other, and lapse least often."""

    def choices() -> Iterator[tuple[int, int, int, int]]:
        for j in (follower.repetitions[0], follower.repetitions[-1]):
            i = min(leader.repetitions, key=lambda n: abs(apart_s + follower.shift_s(j) - leader.shift_s(n) - 1))
            source, target = (
                End(run=run.id, node="", event=0, repetition=n) for run, n in ((leader, i), (follower, j))
            )
            link = Link(id="", kind=LinkKind.DEPENDENCY, source=source, target=target, gap=NO_TIME)
            lapses = sum(one.lapsed for one in occurrences(link, leader, follower))
            yield lapses, j, i, apart_s + follower.shift_s(j) - leader.shift_s(i)

    _, j, i, gap_s = min(choices())
    return Tie(leader, follower, (i, j), Range(gap_s - tolerance_s, gap_s + tolerance_s))


def _write(editor: Editor, tie: Tie) -> None:
    for i, j in _stations(tie):
        source, target = _end(tie.leader, i, tie.repetitions[0]), _end(tie.follower, j, tie.repetitions[1])
        name = editor.free_id("dependencies", f"{TIE_PREFIX}{tie.follower.id:.200} at {target['node']:.200}")
        gap = {"min": to_minutes(tie.gap.low), "max": to_minutes(tie.gap.high)}
        editor.add("dependencies", {"id": name, "from": source, "to": target, **gap})


def _end(run: Run, position: int, repetition: int) -> Document:
    node = run.stops[position].node
    visit = linkable_events(run, LinkKind.DEPENDENCY, "from", node).index(departure_event(position)) + 1
    end: Document = {"run": run.id, "node": node}
    put(end, "repetition", repetition if repetition > 1 else None)
    put(end, "visit", visit if visit > 1 else None)
    return end


def _remove(editor: Editor, links: Sequence[Link]) -> None:
    for link in links:
        editor.remove("dependencies", link.id)
