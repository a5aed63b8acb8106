"""Everything comes from the frame, so a user finds only what their screens show."""

from collections.abc import Iterator
from typing import NamedTuple

from psiweb.pages.frame import Frame
from psiweb.pages.navigation import SCREENS
from psiweb.pages.search.actions import ACTIONS
from psiweb.pages.search.matching import folded
from services.teams.rules import SEE_TEAM
from solver.analysis.line_tables import runs_by_line
from solver.model.clock import LAST_S, short_clock
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text.message import phrase, said

MOST_OF_A_KIND = 8
_AROUND_A_TRAIN_S = 15 * 60


class Hit(NamedTuple):
    label: str
    names: tuple[str, ...]
    """What it is found by."""
    route: str
    query: dict[str, object]
    detail: str = ""
    control: str = ""


def search(frame: Frame, text: str) -> dict[str, list[Hit]]:
    """By kind. The kind with the closest hit comes first. Without a text: the screens and actions."""
    words = folded(text).split()
    kinds = {phrase("Screens"): _screens(frame), phrase("Actions"): _actions(frame)}
    if words and (offer := frame.offer):
        kinds = {
            phrase("Stations"): _stations(offer),
            phrase("Lines"): _lines(offer),
            phrase("Trains"): _trains(frame, offer, words),
        } | kinds
    ranked = {}
    for kind, hits in kinds.items():
        fitting = [(distance, hit) for hit in hits if (distance := _distance(words, hit.names)) is not None]
        if fitting:
            ranked[kind] = sorted(fitting, key=lambda pair: pair[0])[: MOST_OF_A_KIND if words else None]
    return {kind: [hit for _, hit in ranked[kind]] for kind in sorted(ranked, key=lambda kind: ranked[kind][0][0])}


def _distance(words: list[str], names: tuple[str, ...]) -> int | None:
    """0 for a whole name, 1 for its beginning, 2 for words anywhere, and None if a word is missing."""
    plain, typed = [folded(name) for name in names], " ".join(words)
    if not all(any(word in name for name in plain) for word in words):
        return None
    return 0 if typed in plain else 1 if any(name.startswith(typed) for name in plain) else 2


def _screens(frame: Frame) -> Iterator[Hit]:
    for screen in SCREENS:
        if frame.role in screen.rule.roles:
            yield Hit(screen.label, (said(screen.label), screen.label), screen.route, {})


def _actions(frame: Frame) -> Iterator[Hit]:
    for one in ACTIONS:
        is_locked = frame.scenario.archived_at and one.rule is not SEE_TEAM
        if frame.role in one.rule.roles and not is_locked:
            query: dict[str, object] = {"run": None, **dict(one.query)}
            yield Hit(one.label, (said(one.label), one.label), one.route, query, control=one.control)


def _stations(offer: Scenario) -> Iterator[Hit]:
    for node in offer.nodes.values():
        detail = node.id if node.id != node.name else ""
        yield Hit(node.name, (node.name, node.id), "pages:station", {"station": node.id}, detail)


def _lines(offer: Scenario) -> Iterator[Hit]:
    for line, runs in runs_by_line(offer).items():
        longest = max(runs, key=lambda run: len(run.stops))
        yield Hit(line, (line,), "pages:lines", {"line": line, "run": None}, _ends(offer, longest, "–"))


def _trains(frame: Frame, offer: Scenario, words: list[str]) -> Iterator[Hit]:
    for run in (run for run in offer.runs.values() if run.is_numbered):
        for repetition in run.repetitions:
            number = str(run.number(repetition) or "")
            if any(word in number.casefold() for word in words):
                name = f"{run.line or run.id} {number}"
                query = _diagram_of(frame, run, repetition)
                yield Hit(name, (number, name), "pages:diagram", query, _ends(offer, run, "→"))


def _diagram_of(frame: Frame, run: Run, repetition: int) -> dict[str, object]:
    """On its own corridor, a day on which it runs, and the hours of its last solved times."""
    days = run.days(repetition)
    query: dict[str, object] = {"run": run.id, "corridor": None, "via": None}
    query["day"] = frame.day if frame.day in days else days.first
    times = frame.view.solution.get(run.id) if frame.view and frame.view.solution else None
    if times := times or run.stops[0].departure:
        start_s, end_s = (time_s + run.shift_s(repetition) for time_s in (times[0], times[-1]))
        window = (max(start_s - _AROUND_A_TRAIN_S, 0), min(end_s + _AROUND_A_TRAIN_S, LAST_S))
        query["from"], query["to"] = (short_clock(time_s // 60 * 60) for time_s in window)
    return query


def _ends(offer: Scenario, run: Run, sign: str) -> str:
    return f"{offer.nodes[run.stops[0].node].name} {sign} {offer.nodes[run.stops[-1].node].name}"
