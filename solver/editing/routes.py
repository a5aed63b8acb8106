"""Giving a run a new list of stops."""

from collections.abc import Mapping

from solver.editing import keys, series
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.editor import Editor
from solver.editing.slots import given_slots
from solver.editing.trains import pattern_of, shown_times
from solver.editing.typed import around, written_slot
from solver.formats.documents import Document
from solver.model.links import LinkKind
from solver.model.runs import Run, departure_event, stop_of_event
from solver.text import edits as words

Route = list[tuple[int | None, Document]]
"""The new stops, each with its position in the old route if it had one."""


def cut_ends(route: Route, start: int, end: int) -> Route:
    """The stops from one position to another, without what a first and a last stop cannot have."""
    origin, destination = route[start][1], route[end][1]
    for key in ("trip", "via", "dwell", "stop", "arrival", "wanted.arrival") if start else ():
        keys.put(origin, key, None)
    for key in ("dwell", "stop", "departure", "wanted.departure") if end < len(route) - 1 else ():
        keys.put(destination, key, None)
    return route[start : end + 1]


def take_route(editor: Editor, run: Run, route: Route, merged: Mapping[int, int] | None = None) -> None:
    """Links keep their stops, whichever visit these now are. A run that has lost its slot gets one at its start,
    around the minute on show.

    `merged` leads from the old position of each stop that has become part of another to that one's old position.
    """
    stops = editor.change("runs", run.id)["stops"] = [stop for _, stop in route]
    now_at = {was: position for position, (was, _) in enumerate(route)}
    now_at |= {was: now_at[into] for was, into in (merged or {}).items()}
    if given_slots(run) and not any(stop.get("arrival") or stop.get("departure") for stop in stops):
        time_s = shown_times(editor, run)[departure_event(route[0][0] or 0)]
        stops[0]["departure"] = written_slot(around(time_s, pattern_of(editor.scenario, run).leeway_s or 0))
    for link in series.links_of(editor, run.id):
        if all(one["id"] != link.id for one in editor.all(series.LIST_OF[link.kind])):
            continue  # It went with the new route of its other run.
        for side, end in (("from", link.source), ("to", link.target)):
            if end.run != run.id:
                continue
            arrives, position = end.event % 2, now_at.get(stop_of_event(end.event))
            possible = range(arrives, len(stops) - 1 + arrives)
            if link.kind is LinkKind.TURNAROUND:
                possible = possible[-1:] if arrives else possible[:1]
            if position is None or position not in possible:
                series.drop_link(editor, link, words.LINK_LACKS_RUN, run=run.id)
                break
            visit = sum(stops[k]["node"] == stops[position]["node"] for k in possible if k <= position)
            element = editor.change(series.LIST_OF[link.kind], link.id)[side]
            if visit != (element.get("visit") or 1):
                keys.put(element, "visit", visit if visit > 1 else None)
    keep_runs_in_place(editor)
    editor.selected = run.id
