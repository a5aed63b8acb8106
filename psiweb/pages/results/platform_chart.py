"""The Station screen's tracks: the platform chart, what a move in it would mean, and the proposed turnarounds."""

import json
from typing import Any

from django.http import HttpResponse, JsonResponse, QueryDict

from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.drawn_times import working_times
from services.errors import NotFoundError
from services.teams.models import Role
from services.teams.rules import SEE_PLANS, require
from solver.analysis.platform_use import station_clashes, trains_at, try_platform
from solver.analysis.station import HOUR_S
from solver.analysis.turnarounds import Turn, as_if_turning, proposed_turns
from solver.editing import typed
from solver.editing.keys import read_all
from solver.editing.line import line_name_of
from solver.engine.provisional import ProvisionalTimetable
from solver.model.clock import parse_clock
from solver.model.network import Node
from solver.model.platforms import sections_at
from solver.model.runs import Range, Run
from solver.model.scenario import Scenario
from solver.model.track_plan import platforms_towards
from solver.plots.occupation import (
    STRIP_WIDTH,
    TRACK_HEIGHT,
    Bar,
    Occupation,
    clashes_on,
    occupation_of,
    platform_chart,
    strips_of,
)
from solver.text.message import for_reader, phrase, said

_CLASHES_LISTED = 12
_LONGEST_NAME = 14


def tracks(frame: Frame, drawn: ProvisionalTimetable, node: Node) -> dict[str, Any]:
    here = trains_at(drawn.scenario, drawn.times, node.id)
    # Of a rival's trains an operator knows too little to tell which would turn.
    turns = proposed_turns(here.scenario, drawn.times, node.id) if frame.role != Role.OPERATOR else []
    counted = occupation_of(as_if_turning(here.scenario, turns), here.trains.values(), node.id, frame.day)
    occupation = platform_chart(here, node.id, frame.day) if node.platforms else counted
    hours = _hours(occupation, frame.request.GET)
    every_clash = station_clashes(here)
    clashes = list(clashes_on(frame.day, every_clash))
    in_span = [clash for time_s, clash in clashes if hours["span"].low <= time_s < hours["span"].high]
    names = [platform.id for platform in node.platforms]
    rows = max(len(names), occupation.peak.track if occupation.peak else 1)
    proposed = {(turn.link.source.run, n) for turn in turns for n, *_ in here.scenario.occurrences(turn.link)}
    return hours | {
        "peak": counted.peak,
        "in_use": len({bar.platform for bar in occupation.bars} - {None}),
        "strips": [
            {"strip": strip, "boxes": [_box(node, box.bar, proposed) | {"box": box} for box in strip.boxes]}
            for strip in strips_of(occupation, hours["span"], clashes)
        ],
        "size": (STRIP_WIDTH, rows * TRACK_HEIGHT),
        "gutter": 24 + 6 * min(max(map(len, names), default=2), _LONGEST_NAME),
        "rows": [
            {"name": names[row] if row < len(names) else "–" if names else row + 1, "y": row * TRACK_HEIGHT}
            | {"is_lacking": row >= (len(names) or node.tracks or rows)}
            for row in range(rows)
        ],
        "clashes": in_span[:_CLASHES_LISTED],
        "clash_count": len(in_span),
        "other_clashes": len(set(every_clash) - set(in_span)),
        "turns": _turn_rows(here.scenario, turns),
        "turning": sum(turn.trains for turn in turns),
        "ends": _ends(here.scenario, node),
    }


@scenario_page
def trial(frame: Frame) -> HttpResponse:
    """What would clash if the `run` took a `platform` at its stop `position`: its train `repetition` alone, or all."""
    require(frame.user, SEE_PLANS, frame.scenario.team)
    query, drawn = frame.request.GET, working_times(frame)
    names = ("position", "repetition")
    given = read_all({name: query.get(name) for name in names}, dict.fromkeys(names, typed.whole))
    run, stop, platform = drawn.scenario.runs.get(query.get("run", "")), given["position"] or 0, query.get("platform")
    if run is None or not 0 <= stop < len(run.stops) or given["repetition"] not in run.repetitions:
        raise NotFoundError(phrase("There is no such train."))
    node = drawn.scenario.nodes[run.stops[stop].node]
    if platform is None or all(one.id != platform for one in node.platforms):
        raise NotFoundError(phrase("There is no such platform."))
    here = trains_at(drawn.scenario, drawn.times, node.id)

    def answer(*repetitions: int) -> dict[str, Any]:
        tried = try_platform(here, node.id, [((run.id, n), stop) for n in repetitions], platform)
        return {
            "trains": tried.trains,
            "unfit": for_reader(tried.unfit),
            "count": len(tried.clashes),
            "clashes": [said(clash.message) for clash in tried.clashes[:_CLASHES_LISTED]],
            "rivals": list({train for _, clash in clashes_on(frame.day, tried.clashes) for train in clash.trains}),
        }

    alone = answer(given["repetition"])
    return JsonResponse({"train": alone, "run": answer(*run.repetitions) if len(run.repetitions) > 1 else alone})


def _hours(occupation: Occupation, query: QueryDict) -> dict[str, Any]:
    """The full hours that hold `from` and `to`, or else all trains."""
    first = max(min((bar.arrival_s for bar in occupation.bars), default=0), 0) // HOUR_S
    last = -(-max((bar.free_s for bar in occupation.bars), default=HOUR_S) // HOUR_S)
    start_s, end_s = (parse_clock(query.get(name, "")) for name in ("from", "to"))
    start = first if start_s is None else start_s // HOUR_S
    end = max(last, start + 1) if end_s is None or end_s <= start * HOUR_S else -(-end_s // HOUR_S)
    hours = [hour * HOUR_S for hour in range(min(first, start), max(last, end) + 1)]
    return {"span": Range(start * HOUR_S, end * HOUR_S), "starts": hours[:-1], "finishes": hours[1:]}


def _box(node: Node, bar: Bar, proposed: set[tuple[str, int]]) -> dict[str, Any]:
    """A stay is moved by the train that is pinned, or else by its first."""
    visits = list(zip(bar.runs, bar.visits, strict=True))
    pinned = [(run, visit) for run, visit in visits if _is_pinned(node, run, visit[1])]
    run, (train, position) = (pinned or visits)[0]
    stay = {"run": run.id, "repetition": train[1], "position": position, "platform": bar.platform}
    about = {"held": (bar.arrival_s, bar.free_s), "pinned": bool(pinned), "trains": [key for key, _ in bar.visits]}
    return {
        "data": json.dumps(stay | about),
        "is_pinned": bool(pinned),
        "is_proposed": not node.platforms and len(visits) > 1 and bar.visits[0][0] in proposed,
    }


def _is_pinned(node: Node, run: Run, stop: int) -> bool:
    allowed = list(run.stops[stop].platforms or ())
    return len(allowed) == 1 and allowed != platforms_towards(node, *sections_at(run, stop))


def _turn_rows(scenario: Scenario, turns: list[Turn]) -> list[dict[str, Any]]:
    """One for all that join the same two lines and take equally long, the most trains first."""
    rows: dict[tuple[str, str, int], dict[str, Any]] = {}
    for turn in turns:
        link = turn.link
        source, target = scenario.runs[link.source.run], scenario.runs[link.target.run]
        first = {"source": source, "target": target, "gap_s": link.gap.low, "first_s": turn.first_s, "trains": 0}
        rows.setdefault((line_name_of(source), line_name_of(target), link.gap.low), first)["trains"] += turn.trains
    return sorted(rows.values(), key=lambda row: -row["trains"])


def _ends(scenario: Scenario, node: Node) -> list[dict[str, Any]]:
    """Where a run starts or ends here."""
    return [
        {"run": run, "position": position, "starts": not position, "siding": run.stops[position].siding}
        | {"far_end": scenario.nodes[run.way[0 if position else -1]].name}
        for run in scenario.runs.values()
        for position in (len(run.stops) - 1, 0)
        if run.stops[position].node == node.id
    ]
