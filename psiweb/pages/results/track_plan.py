"""The Station screen's track plan."""

from typing import Any

from solver.model.network import Node, Side, StationMove
from solver.model.platforms import usable_platforms
from solver.model.scenario import Scenario
from solver.model.track_plan import crossing_routes, reaches
from solver.plots.approaches import with_all_approaches
from solver.plots.track_plan import WIDTH, line_name, track_plan_of
from solver.text.message import template

_MOVES = {
    "arrival": template("move.arrival", "Arrival from {comes}, bound for {goes}, on {platforms}"),
    "departure": template("move.departure", "Departure to {goes}, coming from {comes}, on {platforms}"),
}
_PLAIN_MOVES = {
    "arrival": template("move.plain_arrival", "Arrival from {comes} on {platforms}"),
    "departure": template("move.plain_departure", "Departure to {goes} from {platforms}"),
}
_ANYWHERE, _ANY_TRACK = template("move.anywhere", "anywhere")(), template("move.any_track", "any track")()
_TRACKS = template("move.tracks", "track {platforms:commas}", "tracks {platforms:commas}", counted="platforms")


def track_plan(scenario: Scenario, node: Node) -> dict[str, Any]:
    whole = with_all_approaches(scenario, node)
    derived = set(crossing_routes(whole, scenario.sections)) if node.approaches else set()
    exclusions = [
        {"position": position, "margin": one.margin, "is_derived": one in derived}
        | {"moves": [_in_words(scenario, node, move) for move in (one.one, one.other)]}
        for position, one in enumerate(node.exclusions)
    ]
    return {
        "plan": track_plan_of(scenario, whole),
        "plan_width": WIDTH,
        "section_count": len(whole.approaches),
        "platforms": [
            {"platform": one, "open_at": {line.end for line in whole.approaches if reaches(one, line.section)}}
            for one in node.platforms
        ],
        "station_ends": [{"end": end, "lines": _lines(scenario, whole, end)} for end in Side],
        "derived": [one for one in exclusions if one["is_derived"]],
        "stated": [one for one in exclusions if not one["is_derived"]],
        "stranded": [
            run
            for run in (scenario.runs.values() if node.platforms else ())
            if any(at == node.id and not usable_platforms(scenario, run, k) for k, at in enumerate(run.way))
        ],
    }


def _lines(scenario: Scenario, node: Node, end: Side) -> list[dict[str, Any]]:
    return [
        {
            "approach": one,
            "name": line_name(scenario, node.id, one.section),
            "reach": [(platform.id, reaches(platform, one.section)) for platform in node.platforms],
        }
        for one in node.approaches
        if one.end is end
    ]


def _in_words(scenario: Scenario, node: Node, move: StationMove) -> str:
    sections = (move.from_section, move.to_section)
    comes, goes = (_ANYWHERE if one is None else line_name(scenario, node.id, one) for one in sections)
    told = (_MOVES if sections[move.event == "arrival"] else _PLAIN_MOVES)[move.event]
    platforms = _ANY_TRACK if move.platforms is None else _TRACKS(platforms=move.platforms)
    return told.filled_from(comes=comes, goes=goes, platforms=platforms)
