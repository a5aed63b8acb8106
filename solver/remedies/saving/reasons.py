"""Why a fleet cannot do with one vehicle fewer: the arithmetic of its round trip, and each change that would help."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from solver.analysis.empty_runs import with_empty_runs
from solver.analysis.plan import Plan
from solver.analysis.tours import FleetDay, Trip
from solver.engine.monitor import Monitor, TimeIsUp
from solver.model.links import Link, LinkKind
from solver.model.runs import Range, Run, stop_of_event
from solver.remedies.saving.limits import VehicleLimit
from solver.remedies.saving.trial import Aim, Trial
from solver.remedies.widenings import describe, widenings_for
from solver.text import vehicles as words
from solver.text.message import paragraph
from solver.text.names import link_name

Obstacle = TypeVar("Obstacle")

_FURTHEST_S = 30 * 60
"""By which a slot is tried wider."""
_TURN_STEP_S = 30
_MOST_NAMED = 6


def ways_out(trial: Trial, monitor: Monitor) -> list[str]:
    """Changes of which each gives the trial times. It has none now, and its first limit is the lowered one."""
    if not (turns := trial.scenario.links_of(LinkKind.TURNAROUND)):
        return _single_changes(trial, monitor)
    if found := _single_changes(trial, monitor.share(0.5)):
        return found
    # Stated turnarounds fix the rosters, so that no other change can have any effect.
    freed = _without_turns(trial, turns)
    with suppress(TimeIsUp):
        if freed.times(monitor) is None:
            return [paragraph(words.GIVE_UP_TURNAROUNDS(), way) for way in _single_changes(freed, monitor)]
        return [words.GIVE_UP_TURNAROUNDS()]
    return []


def _single_changes(trial: Trial, monitor: Monitor) -> list[str]:
    found: list[str] = []
    tests = (_empty_runs, _single_track, _stations, _stated_turns, _links, _slots, _quicker_turns)
    for done, test in enumerate(tests):
        with suppress(TimeIsUp):
            found += test(trial, monitor.share(2 / (len(tests) - done + 1)))
    return found


def arithmetic(limit: VehicleLimit) -> list[str]:
    return list(_round_trip(limit)) or list(_busiest_moment(limit.fleet))


def _busiest_moment(fleet: FleetDay) -> Iterator[str]:
    """In the present times, if all vehicles are needed at once."""

    def at_work(time_s: int) -> list[Trip]:
        tours = (tour for tour in fleet.tours if tour.first.departure_s <= time_s < fleet.ready_s(tour))
        return [[trip for trip in tour.trips if trip.departure_s <= time_s][-1] for tour in tours]

    time_s = max(sorted(tour.first.departure_s for tour in fleet.tours), key=lambda time_s: len(at_work(time_s)))
    if len(trips := at_work(time_s)) == fleet.vehicles:
        runs = list(dict.fromkeys(trip.working.run.id for trip in trips))
        yield words.ALL_AT_WORK(time=time_s, count=len(trips), runs=runs)


def _round_trip(limit: VehicleLimit) -> Iterator[str]:
    """Of the two opposite runs with the most trains, if it is too long for so few vehicles."""
    fleet = limit.fleet
    trains = {run.id: sum(limit.day in days for days in run.train_days) for run in fleet.plan.runs}
    pairs = [
        (out, back)
        for out in fleet.plan.runs
        for back in fleet.plan.runs
        if (out.way[0], out.way[-1], out.every_s) == (back.way[-1], back.way[0], back.every_s)
        and min(trains[out.id], trains[back.id]) > max(limit.most, 1)
        and out is not back
    ]
    if not pairs:
        return
    out, back = max(pairs, key=lambda pair: min(trains[run.id] for run in pair))
    terms = [term for run in (out, back) for term in (sum(step.low for step in run.steps), fleet.turn_s(run.way[-1]))]
    if (missing_s := sum(terms) - limit.most * out.every_s) > 0:
        ends = {"origin": fleet.plan.place(out.way[0]), "terminus": fleet.plan.place(out.way[-1])}
        yield words.ROUND_TRIP(**ends, terms=terms, least=sum(terms))
        yield words.ROUND_TRIP_TOO_LONG(
            count=limit.most, every=out.every_s, allowed=limit.most * out.every_s, missing=missing_s
        )


def _needed(
    obstacles: Sequence[Obstacle], without: Callable[[list[Obstacle]], Trial], monitor: Monitor
) -> list[Obstacle]:
    """Some whose removal is enough, and of which none can stay. Empty if removing all is not enough."""

    def fits(removed: list[Obstacle]) -> bool:
        return without(removed).times(monitor) is not None

    def fewest(removed: list[Obstacle], among: list[Obstacle]) -> list[Obstacle]:
        """Removing both lists is enough. Halving takes far fewer trials than one for each."""
        if removed and fits(removed):
            return []
        if len(among) == 1:
            return among
        one, other = among[: len(among) // 2], among[len(among) // 2 :]
        of_other = fewest([*removed, *one], other)
        return [*fewest([*removed, *of_other], one), *of_other]

    return fewest([], list(obstacles)) if obstacles and fits(list(obstacles)) else []


def _empty_runs(trial: Trial, _: Monitor) -> Iterator[str]:
    if (fewest := with_empty_runs(trial.limits[0].fleet)).vehicles <= trial.limits[0].most:
        yield words.ADOPT_EMPTY_RUNS(count=sum(tour.is_proposed for tour in fewest.tours))


def _single_track(trial: Trial, monitor: Monitor) -> Iterator[str]:
    sections, nodes = trial.scenario.sections, trial.scenario.nodes
    used = dict.fromkeys(stop.section for run in trial.scenario.runs.values() for stop in run.stops[1:])

    def doubled(ids: list[str]) -> Trial:
        return trial.with_scenario(sections={**sections, **{id_: replace(sections[id_], tracks=2) for id_ in ids}})

    if needed := _needed([id_ for id_ in used if sections[id_].tracks == 1], doubled, monitor):
        yield words.SINGLE_TRACK(
            sections=[f"{nodes[sections[id_].a].name}–{nodes[sections[id_].b].name}" for id_ in needed]
        )


def _stations(trial: Trial, monitor: Monitor) -> Iterator[str]:
    nodes = trial.scenario.nodes
    used = dict.fromkeys(node for run in trial.scenario.runs.values() for node in run.way)

    def unlimited(ids: list[str]) -> Trial:
        free = {id_: replace(nodes[id_], passing=True, tracks=None, platforms=(), exclusions=()) for id_ in ids}
        return trial.with_scenario(nodes={**nodes, **free})

    tight = [id_ for id_ in used if nodes[id_].tracks or nodes[id_].platforms or not nodes[id_].passing]
    if needed := _needed(tight, unlimited, monitor):
        yield words.STATION_TRACKS(stations=[nodes[id_].name for id_ in needed])


def _without_turns(trial: Trial, turns: list[Link]) -> Trial:
    freed = trial.with_scenario(links=tuple(link for link in trial.scenario.links if link not in turns))
    return replace(freed, limits=[limit.under(Plan(freed.scenario, trial.now)) for limit in trial.limits])


def _stated_turns(trial: Trial, monitor: Monitor) -> Iterator[str]:
    if needed := _needed(trial.scenario.links_of(LinkKind.TURNAROUND), partial(_without_turns, trial), monitor):
        yield words.GIVE_UP_LINKS(links=[link_name(trial.scenario, link) for link in needed])


def _links(trial: Trial, monitor: Monitor) -> Iterator[str]:
    scenario = trial.scenario

    def without(links: list[Link]) -> Trial:
        return trial.with_scenario(links=tuple(link for link in scenario.links if link not in links))

    if needed := _needed([link for link in scenario.links if not link.kind.shares_track], without, monitor):
        yield words.GIVE_UP_LINKS(links=[link_name(scenario, link) for link in needed])
    if scenario.symmetries and trial.with_scenario(symmetries=()).times(monitor) is not None:
        yield words.SYMMETRY()
    if scenario.closures and trial.with_scenario(closures=()).times(monitor) is not None:
        yield words.CLOSURES()


def _slots(trial: Trial, monitor: Monitor) -> Iterator[str]:
    scenario = trial.scenario
    movable = [run for run in scenario.runs.values() if not run.pinned]
    aims = [
        Aim(run.id, event, slot)
        for run in movable
        for event in range(run.event_count)
        if (slot := getattr(run.stops[stop_of_event(event)], "arrival" if event % 2 else "departure"))
    ]
    wide = trial.with_scenario(runs={**scenario.runs, **{run.id: _with_wide_slots(run) for run in movable}})
    if aims and (times := wide.times(monitor, aims)) is not None:
        widenings = widenings_for(scenario, times)
        told = [describe(scenario, widening) for widening in widenings[:_MOST_NAMED]]
        yield paragraph(words.WIDER_SLOTS(count=len(widenings), added=sum(one.added_s for one in widenings)), *told)


def _with_wide_slots(run: Run) -> Run:
    def wide(slot: Range | None) -> Range | None:
        return slot and Range(max(slot.low - _FURTHEST_S, 0), slot.high + _FURTHEST_S)

    return replace(
        run, stops=tuple(replace(s, arrival=wide(s.arrival), departure=wide(s.departure)) for s in run.stops)
    )


def _quicker_turns(trial: Trial, monitor: Monitor) -> Iterator[str]:
    own = trial.limits[0].fleet

    def fits(by_s: int) -> bool:
        def quicker(limit: VehicleLimit) -> VehicleLimit:
            stated = {node: max(turn_s - by_s, 0) for node, turn_s in limit.fleet.stated_turn_s.items()}
            fleet = replace(limit.fleet, least_turn_s=max(own.least_turn_s - by_s, 0), stated_turn_s=stated)
            return limit._replace(fleet=fleet) if limit.fleet.plan is own.plan else limit

        turns = set(own.plan.scenario.links_of(LinkKind.TURNAROUND))
        links = tuple(
            replace(link, gap=Range(max(link.gap.low - by_s, 0), link.gap.high)) if link in turns else link
            for link in trial.scenario.links
        )
        return (
            replace(trial.with_scenario(links=links), limits=list(map(quicker, trial.limits))).times(monitor)
            is not None
        )

    tried = range(_TURN_STEP_S, max([own.least_turn_s, *own.stated_turn_s.values()]) + 1, _TURN_STEP_S)
    if (least := bisect_left(tried, True, key=fits)) < len(tried):
        yield words.QUICKER_TURNS(by=tried[least])
