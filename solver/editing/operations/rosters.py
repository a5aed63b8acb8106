"""Saying which lines share vehicles, and adopting the rosters that are proposed for a timetable."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from solver.analysis.fleet import LEAST_TURN_S, fleets
from solver.analysis.plan import Plan
from solver.analysis.pools import pool_name
from solver.analysis.rosters import rosters
from solver.analysis.tours import FleetDay, Tour, alike_days, fleet_day
from solver.analysis.turnarounds import Turn, open_turns, turns_of_rosters
from solver.editing.editor import Editor, refuse
from solver.editing.empty_runs import EMPTY_RUN
from solver.editing.operations.giving_way import bundle_empty_runs
from solver.editing.perform import operation
from solver.editing.turning import Turning
from solver.editing.typed import Duration, Flag, Id, Ids, Text, written_range, written_slot
from solver.engine.platforms import Effort, with_platforms
from solver.formats.documents import Document
from solver.formats.scenario.days import write_run_days
from solver.model.clock import short_clock
from solver.model.days import Day
from solver.model.runs import Range, Stop
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.text import vehicles as words
from solver.text.calendar import why_no_day
from solver.text.message import phrase

_EMPTY_WEIGHT = 0.1
"""An empty run gives way to trains with passengers."""
_LONGEST_WAIT_S = 10 * 60
"""Of an empty run at a loop."""


@operation
def set_fleet(editor: Editor, *, lines: Ids, fleet: Text | None = None) -> None:
    """Let these lines share vehicles. Without a `fleet`, each has its own again. A run without a line is one."""
    runs = editor.scenario.runs.values()
    if unknown := set(lines) - {run.line or run.id for run in runs}:
        refuse(
            "lines",
            phrase("there is no line “{name}”; it may have been renamed or removed", name=f"{min(unknown):.60}"),
        )
    if not (chosen := [run for run in runs if (run.line or run.id) in lines]):
        refuse("lines", phrase("choose one line or more"))
    names = {run.id: fleet for run in chosen}
    # Empty runs have no line. They follow their fleet, once all its lines have left it.
    staying = {pool_name(run) for run in runs if run.id not in names and run.line}
    moved = {pool_name(run): fleet or run.line or run.id for run in chosen if pool_name(run) not in staying}
    names |= {
        run.id: moved[run.fleet]
        for run in runs
        if run.id not in names and run.fleet in moved and run.passengers is False
    }
    for run_id, name in names.items():
        if name:
            editor.change("runs", run_id)["fleet"] = name
        else:
            editor.change("runs", run_id).pop("fleet", None)


@operation
def adopt_rosters(
    editor: Editor,
    *,
    day: Text | None = None,
    fleet: Id | None = None,
    least_turn: Duration = LEAST_TURN_S,
    empty_runs: Flag = False,
    without: Ids | None = None,
) -> None:
    """State the day's rosters of one fleet, or of all, as turnarounds, and add their empty runs. No time changes.

    The runs `without`, and those that gave way in the timetable on show, get no vehicle.
    """
    if day and editor.scenario.calendar.find(day) is None:
        refuse("day", why_no_day(editor.scenario.calendar, day))
    dropped = frozenset(without or ()).intersection(editor.scenario.runs)
    on, shown = editor.scenario.choose_day(day), editor.shown | Solution(dropped=dropped)
    counted = fleets(Plan(editor.scenario, shown), on, least_turn, empty_runs=empty_runs)
    if not (chosen := [one.day for one in counted if fleet in (None, one.name)]):
        refuse("fleet", phrase("no such fleet has a train on that day"))
    added = [dict(_add_empty_runs(editor, one, on)) for one in chosen]
    if empty := {run: times for own in added for run, times in own.items()}:
        for bundle in editor.scenario.bundles():
            bundle_empty_runs(editor, bundle)
        editor.reread()
        shown |= empty
        shown |= with_platforms(editor.scenario.only(shown), shown, movable=empty, effort=Effort.GREEDY)
        editor.notes.append(words.EMPTY_RUNS_ADDED(count=len(empty)))
    proposed: dict[str, list[Turn]] = defaultdict(list)
    left_open = 0
    for before, new in zip(chosen, added, strict=True):
        one = fleet_day(Plan(editor.scenario, shown).only([*before.plan.scenario.runs, *new]), on, least_turn)
        turns = turns_of_rosters(one, on, found := rosters(one))
        left_open += len(open_turns(found)) - sum(_turns_on(editor.scenario, turn, on) for turn in turns)
        for turn in turns:
            proposed[turn.link.source.node].append(turn)
    turning = Turning(editor, shown)
    for node, turns in proposed.items():
        turning.adopt(node, turns)
    irregular = [words.TURNS_STAY_OPEN(count=left_open)] if left_open else []
    if not (turning.adopted or empty):
        refuse("fleet", next(iter((*turning.lack, *irregular)), words.NOTHING_TO_ADOPT()))
    turning.conclude()
    editor.notes += irregular


def _turns_on(scenario: Scenario, turn: Turn, day: Day) -> int:
    source, target = (scenario.runs[end.run] for end in (turn.link.source, turn.link.target))
    return sum(day in source.days(i) & target.days(j) for i, j, _ in scenario.occurrences(turn.link))


def _add_empty_runs(editor: Editor, fleet: FleetDay, day: Day) -> Iterator[tuple[str, list[int]]]:
    """With their times. They run on the days on which the fleet has the same trains."""
    days = next(alike for alike in alike_days(fleet.plan) if day in alike)
    for roster in rosters(fleet):
        for tour, after in pairwise(roster):
            if tour.is_proposed:
                like = after.first.working.run if not after.is_proposed else fleet.plan.runs[0]
                about = {"fleet": pool_name(like), "category": like.category, "operator": like.operator}
                run: Document = {key: value for key, value in (about | {"length": like.length}).items() if value}
                run |= {"passengers": False, "weight": _EMPTY_WEIGHT, "meta": {EMPTY_RUN: True}}
                write_run_days(run, [days])
                stops = _stops(editor.scenario, tour, slack_s=after.first.departure_s - fleet.ready_s(tour))
                route = fleet.plan.route(tour.first.working.run)
                run_id = editor.free_id("runs", f"Empty {short_clock(tour.first.departure_s // 60 * 60)} {route}"[:150])
                editor.add("runs", {"id": run_id, **run, "stops": stops})
                yield run_id, tour.first.working.times


def _stops(scenario: Scenario, tour: Tour, slack_s: int) -> list[Document]:
    """Its slots keep it between the vehicle's two trains. A wish that weighs nothing says where to draw it."""
    run, start_s, end_s = tour.first.working.run, tour.first.departure_s, tour.first.arrival_s
    first = {"departure": written_slot(Range(start_s, start_s + slack_s))}
    first_wish = {"wanted": {"departure": short_clock(start_s), "weight": 0}}
    stops: list[Document] = [{"node": run.stops[0].node, **first, **first_wish}]
    for stop in run.stops[1:-1]:
        waits_s = _LONGEST_WAIT_S * scenario.nodes[stop.node].passing
        dwell = written_range(Range(stop.dwell.low, stop.dwell.low + waits_s))
        stops.append(_reached(scenario, stop) | {"dwell": dwell, "stop": False})
    return [*stops, _reached(scenario, run.stops[-1]) | {"arrival": written_slot(Range(end_s, end_s + slack_s))}]


def _reached(scenario: Scenario, stop: Stop) -> Document:
    own = scenario.sections[stop.section]
    is_one_of_several = sum({one.a, one.b} == {own.a, own.b} for one in scenario.sections.values()) > 1
    return {"node": stop.node, "trip": written_range(stop.trip)} | ({"via": own.id} if is_one_of_several else {})
