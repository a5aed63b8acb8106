"""Beside the network graphic: the chosen line's minutes, the chosen station's connections, and the clashes."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from typing import Any, NamedTuple

from django.urls import reverse

from psiweb.pages.frame import Frame
from psiweb.pages.graphic.choices import GraphicChoices
from solver.analysis.line_tables import runs_by_line
from solver.analysis.station import TrainChange, interchange
from solver.analysis.transfers import LONGEST_WAIT_S
from solver.check import Violation
from solver.editing.joining import mirror_image
from solver.editing.symmetry import symmetries_of
from solver.model.clock import short_clock
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.plots.clash import view_at
from solver.plots.graphic import Graphic
from solver.plots.graphic.clashes import clash_signs
from solver.plots.graphic.drawing import DrawnLine
from solver.plots.graphic.minutes import minutes_along
from solver.plots.layers import stations_of_clash

_MOST_CLASHES, _MOST_CONNECTIONS = 4, 12


class RepeatedClash(NamedTuple):
    first: Violation
    """In the hour on show, if it happens then."""
    more: int
    url: str


def side_panel(choices: GraphicChoices) -> dict[str, Any]:
    frame, graphic, scenario = choices.frame, choices.graphic, choices.drawn.scenario
    line, run = _chosen_line(graphic, frame.request.GET.get("run", ""), frame.request.GET.get("line", ""))
    asked = scenario.nodes.get(frame.request.GET.get("station", ""))
    stops = {stop.node for stop in run.stops if stop.boarding} if run else set()
    station = asked or next((scenario.nodes[box.node] for box in graphic.boxes if box.node in stops), None)
    ranks = {name: rank for rank, name in enumerate(runs_by_line(scenario))}
    own = line.runs if line else {}
    violations = [one for one in choices.drawn.clashes() if not one.days or frame.day in one.days]
    connections = _connections(choices, station.id, own) if station and station.id in stops else None
    clashes = _repeated(scenario, graphic, violations, own)
    return {
        "lines": sorted((one.run for one in graphic.lines), key=lambda one: ranks[one.line or one.id]),
        "line": line,
        "run": run,
        "rows": [(scenario.nodes[row.node], row) for row in minutes_along(graphic, run)] if run else [],
        "is_symmetric": run is not None and bool(symmetries_of(scenario, run.line or run.id)),
        "mirrors": frame.request.GET.get("mirror") != "no",
        "station": station,
        "is_station_chosen": asked is not None,
        "connections": connections,
        "unmirrored": {
            one.link.id for one in connections or () if one.is_required and mirror_image(scenario, one.link)
        },
        "signs": clash_signs(graphic.courses, violations).items(),
        "clash_count": len(violations),
        "clashes": [
            RepeatedClash(one[0], len(one) - 1, _url(frame, scenario, one[0])) for one in clashes[:_MOST_CLASHES]
        ],
        "more_clashes": sum(map(len, clashes[_MOST_CLASHES:])),
    }


def _chosen_line(graphic: Graphic, run: str, name: str) -> tuple[DrawnLine | None, Run | None]:
    if line := next((line for line in graphic.lines if run in line.runs), None):
        return line, line.runs[run]
    line = next((line for line in graphic.lines if name and line.run.line == name), None)
    return line, line.run if line else None


def _connections(choices: GraphicChoices, node: str, runs: Collection[str]) -> list[TrainChange]:
    """To and from these runs: those that are required, the broken ones first, and then the short ones."""
    drawn = choices.drawn
    table = interchange(drawn.scenario, drawn.times, node, choices.frame.day, choices.hour["hour_s"])
    changes = (cell.connection for _, cells in table.rows for cell in cells if cell.connection)
    found = [
        change
        for change in changes
        if (change.arrival.run.id in runs) != (change.departure.run.id in runs)
        and (change.is_required or change.gap_s <= LONGEST_WAIT_S)
    ]
    return sorted(found, key=lambda one: (not one.is_broken, not one.is_required, one.gap_s))[:_MOST_CONNECTIONS]


def _repeated(
    scenario: Scenario, graphic: Graphic, violations: Sequence[Violation], chosen: Collection[str]
) -> list[list[Violation]]:
    """Those of the same lines at one place together. First come those of the chosen runs, then those of the hour."""
    trains = {trip.train for strand in graphic.courses for trip in strand.trips}
    groups: dict[Hashable, list[Violation]] = defaultdict(list)
    for one in sorted(violations, key=lambda one: (trains.isdisjoint(one.trains), one.link is not None)):
        lines = frozenset(scenario.runs[run].line or run for run, _ in one.trains)
        groups[one.rule, one.node, one.section, lines].append(one)
    return sorted(groups.values(), key=lambda group: not any(run in chosen for run, _ in group[0].trains))


def _url(frame: Frame, scenario: Scenario, clash: Violation) -> str:
    """The diagram, on the clash's own corridor."""
    query: dict[str, Any] = {"day": frame.day, "via": stations_of_clash(scenario, clash)}
    query["run"] = [run for run, _ in clash.trains[:1]]
    if clash.time_s is not None:
        query |= dict(zip(("from", "to"), map(short_clock, view_at(clash.time_s)), strict=True))
    return reverse("pages:diagram", args=[frame.scenario.pk], query=query)
