"""Finds the track plan that a timetable suggests: the one on which the fewest of its trains meet on crossing routes."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, islice, permutations, product
from typing import TypeVar

from solver.check.exclusions import SeenMove, close_pairs
from solver.check.violation import CheckedTrains
from solver.model.network import Exclusion, Margins, Node, StationMove
from solver.model.runs import stop_of_event
from solver.model.track_plan import crossing_routes

Item = TypeVar("Item")
_Route = tuple[str, str | None, str | None]
"""The event, the section and the platform."""

_EVENTS = ("arrival", "departure")
_MOST_STEPS, _MOST_CHANGES = 12, 100


def fitted_plan(checked: CheckedTrains, node: Node, loose_tracks: Collection[str]) -> Node:
    """It tries both sides of the road, other orders of the lines at each end, and other places for `loose_tracks`."""
    close = _close_routes(checked, node)

    def clashes(plan: Node) -> int:
        crossing = {
            frozenset(pair)
            for one in crossing_routes(plan, checked.scenario.sections)
            for pair in product(_routes(one.one), _routes(one.other))
        }
        return sum(close[pair] for pair in crossing)

    def improved(plan: Node) -> Node:
        for _ in range(_MOST_STEPS):
            best = min([plan, *islice(_changes(plan, loose_tracks), _MOST_CHANGES)], key=clashes)
            if best is plan:
                break
            plan = best
        return plan

    return min(improved(node), improved(replace(node, keeps_left=not node.keeps_left)), key=clashes)


def _close_routes(checked: CheckedTrains, node: Node) -> Counter[frozenset[_Route]]:
    """How often two routes are taken within the margin, whether they cross or not."""

    def route(move: SeenMove) -> _Route:
        run, platform = checked.scenario.runs[move.train[0]], checked.trains[move.train].platform_at
        section = run.stops[move.event // 2 + 1].section
        return _EVENTS[move.event % 2 == 0], section, platform(stop_of_event(move.event))

    margin = Margins(node.route_margin_s, node.route_margin_s)
    moves = combinations_with_replacement([StationMove(event=event) for event in _EVENTS], 2)
    all_cross = replace(node, exclusions=tuple(Exclusion(one=one, other=other, margin=margin) for one, other in moves))
    scenario = replace(checked.scenario, nodes={**checked.scenario.nodes, node.id: all_cross})
    pairs = {frozenset((one.ahead, one.behind)) for one in close_pairs(CheckedTrains(scenario, checked.trains))}
    return Counter(frozenset(map(route, pair)) for pair in pairs)


def _routes(move: StationMove) -> list[_Route]:
    return [(move.event, move.from_section or move.to_section, platform) for platform in move.platforms or ()]


def _changes(plan: Node, loose_tracks: Collection[str]) -> Iterator[Node]:
    lines, tracks = plan.approaches, plan.platforms
    for start, goal in permutations(range(len(lines)), 2):
        if lines[start].end is lines[goal].end:
            yield replace(plan, approaches=_moved(lines, start, goal))
    for start, goal in permutations(range(len(tracks)), 2):
        if tracks[start].id in loose_tracks:
            yield replace(plan, platforms=_moved(tracks, start, goal))


def _moved(items: Sequence[Item], start: int, goal: int) -> tuple[Item, ...]:
    rest = [*items[:start], *items[start + 1 :]]
    return *rest[:goal], items[start], *rest[goal:]
