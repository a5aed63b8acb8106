"""One station: its clock and transfers, its departure board, its tracks and their plan."""

from collections import Counter
from typing import Any

from django.http import HttpResponse
from django.urls import path

from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.drawn_times import digest, drawn_for, hour_choice, shows_draft
from psiweb.pages.results.platform_chart import tracks, trial
from psiweb.pages.results.track_plan import track_plan
from solver.analysis.departures import departure_boards
from solver.analysis.handouts.footnotes import Footnotes
from solver.analysis.handouts.public_times import public_trains
from solver.analysis.handouts.through_trains import with_coupled
from solver.analysis.line_transfers import LineChange, LineTransfers, by_line
from solver.analysis.platform_use import trains_at
from solver.analysis.station import HOUR_S, Interchange, Movement, TrainChange, interchange, link_figures, movements_at
from solver.check.exclusions import check_exclusions
from solver.engine.provisional import ProvisionalTimetable
from solver.model.links import LinkKind
from solver.model.network import Node
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.plots.station_clock import RADIUS, station_clock
from solver.text.message import phrase

TABS = {
    "transfers": phrase("Clock and transfers"),
    "departures": phrase("Departures"),
    "tracks": phrase("Tracks", context="in a station"),
    "plan": phrase("Track plan"),
}


@scenario_page
def station(frame: Frame) -> HttpResponse:
    drawn, query = drawn_for(frame), frame.request.GET
    if drawn is None or not (drawn.scenario.runs or query.get("station") in drawn.scenario.nodes):
        return frame.render("scenarios/station.html")
    scenario = drawn.scenario
    node = scenario.nodes.get(query.get("station", "")) or _busiest(scenario, query.get("run", ""))
    tab = asked if (asked := query.get("tab", "")) in TABS else "transfers"
    nodes = sorted(scenario.nodes.values(), key=lambda one: one.name.casefold())
    context = {
        "node": node,
        "nodes": nodes,
        "nodes_key": digest([(one.id, one.name) for one in nodes], node.id),
        "tab": tab,
        "tabs": TABS,
        "is_draft": shows_draft(frame),
        "edits": shows_draft(frame) and frame.edits,
        "station_url": frame.url(
            "pages:station", tab=tab, **{name: query.get(name) for name in ("hour", "from", "to")}
        ),
    }
    of_tab = {"transfers": _transfers, "departures": _departures, "tracks": tracks, "plan": _plan}[tab]
    return frame.render("scenarios/station.html", context | of_tab(frame, drawn, node))


def _busiest(scenario: Scenario, selected: str) -> Node:
    """On the way of the selected run, if there is one."""
    calls = Counter(stop.node for run in scenario.runs.values() for stop in run.stops if stop.boarding)
    lines = Counter(node for section in scenario.sections.values() for node in (section.a, section.b))
    on_way = [stop.node for stop in scenario.runs[selected].stops] if selected in scenario.runs else scenario.nodes
    return scenario.nodes[max(on_way, key=lambda node: calls[node] * lines[node])]


def _transfers(frame: Frame, drawn: ProvisionalTimetable, node: Node) -> dict[str, Any]:
    scenario = drawn.scenario
    movements = movements_at(scenario, drawn.times, node.id, frame.day)
    choice = hour_choice(frame.request.GET, {m.time_s(n) // HOUR_S for m in movements for n in m.repetitions})
    table = interchange(scenario, drawn.times, node.id, frame.day, choice["hour_s"])
    links = [
        {"link": link, "kind": f"{link.kind}s", **link_figures(scenario, drawn.times, link, frame.day)._asdict()}
        for link in scenario.links
        if link.source.node == node.id and link.kind is not LinkKind.DEPENDENCY
    ]
    return choice | {
        "dial": station_clock(movements, choice["hour_s"]),
        "radius": RADIUS,
        "minute_marks": range(0, 360, 6),
        "matrices": [_connections(by_line(table, movements), choice["hour_s"]), _turnarounds(table, choice["hour_s"])],
        "links": links,
        "is_cut_short": table.is_cut_short,
    }


def _connections(table: LineTransfers, hour_s: int) -> dict[str, Any]:
    return {
        "kind": "connection",
        "columns": [_heading(movements, hour_s) for movements in table.departures],
        "rows": [_heading(movements, hour_s) | {"cells": cells} for movements, cells in table.rows],
    }


def _turnarounds(table: Interchange, hour_s: int) -> dict[str, Any]:
    """By run, and without the rows and columns that would be empty."""
    changes = [[cell.turnaround for cell in cells] for _, cells in table.rows]
    used = [index for index, column in enumerate(zip(*changes, strict=True)) if any(column)]

    def cell(change: TrainChange | None) -> LineChange | None:
        return LineChange(change, None, change.holds, change.count) if change else None

    return {
        "kind": "turnaround",
        "columns": [_heading([table.departures[index]], hour_s) for index in used],
        "rows": [
            _heading([arrival], hour_s) | {"cells": [cell(row[index]) for index in used]}
            for (arrival, _), row in zip(table.rows, changes, strict=True)
            if any(row)
        ],
    }


def _heading(movements: list[Movement], hour_s: int) -> dict[str, Any]:
    """With the hour's times, or else the next."""
    times = sorted(one.time_s(n) for one in movements for n in one.between(hour_s, hour_s + 48 * HOUR_S))
    return {"movement": movements[0], "times": [time_s for time_s in times if time_s < hour_s + HOUR_S] or times[:1]}


def _departures(frame: Frame, drawn: ProvisionalTimetable, node: Node) -> dict[str, Any]:
    calling = [run.id for run in drawn.scenario.runs.values() if node.id in run.way]
    trains = public_trains(roll_out(with_coupled(drawn.scenario, calling), drawn.times))
    board = departure_boards(drawn.scenario, trains, frame.day, node.id).get(node.id, [])
    return {
        "footnotes": Footnotes(drawn.scenario.calendar.every_day).explain(
            mark for one in board for mark in one.shown_marks
        ),
        "board": [
            {"hour_s": one.time_s // HOUR_S * HOUR_S, "departure": one, "run": drawn.scenario.runs[one.run]}
            for one in board
        ],
    }


def _plan(frame: Frame, drawn: ProvisionalTimetable, node: Node) -> dict[str, Any]:
    clashes = check_exclusions(trains_at(drawn.scenario, drawn.times, node.id)) if node.exclusions else ()
    return track_plan(drawn.scenario, node) | {"route_clashes": sum(1 for _ in clashes)}


urlpatterns = [
    path("scenarios/<int:pk>/station/", station, name="station"),
    path("scenarios/<int:pk>/station/trial/", trial, name="platform-trial"),
]
