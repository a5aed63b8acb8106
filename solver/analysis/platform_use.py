"""Who stands where at one station, and what clashes there."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from solver.check import Violation
from solver.check.exclusions import check_exclusions
from solver.check.stations import Visit, check_stations, stays_at
from solver.check.violation import CheckedTrains, nearest_to_draw
from solver.model.platforms import why_unfit
from solver.model.rollout import roll_out
from solver.model.rules import Rule
from solver.model.scenario import Scenario
from solver.model.timetable import Times, Train
from solver.text import violations as words


class Trial(NamedTuple):
    """What it would mean to put some trains on a platform."""

    trains: int
    unfit: list[str]
    """Why they cannot take it at all."""
    clashes: list[Violation]


def trains_at(scenario: Scenario, times: Times, node: str) -> CheckedTrains:
    """Those that call there or pass, in a scenario in which no other station has rules."""
    nodes = {
        id_: one if id_ == node else replace(one, tracks=None, platforms=(), exclusions=())
        for id_, one in scenario.nodes.items()
    }
    here = replace(scenario.only([run.id for run in scenario.runs.values() if node in run.way]), nodes=nodes)
    return CheckedTrains(here, {train.key: train for train in roll_out(here, times)}, nearest_to_draw(here.train_count))


def station_clashes(checked: CheckedTrains) -> list[Violation]:
    return sorted((*check_stations(checked), *check_exclusions(checked)), key=lambda one: one.time_s or 0)


def sharing_track(checked: CheckedTrains, node: str, visits: Collection[Visit]) -> set[Visit]:
    """These, and all that turnarounds and couplings tie to them on any day."""
    groups = [set(zip(stay.trains, stay.stops, strict=True)) for stay in stays_at(checked, {node}).get(node, ())]
    found = set(visits)
    while more := {visit for group in groups if not found.isdisjoint(group) for visit in group} - found:
        found |= more
    return found


def try_platform(checked: CheckedTrains, node: str, visits: Collection[Visit], platform: str) -> Trial:
    """Those that share a track with them go along. A list of allowed platforms is no obstacle: a pin replaces it."""
    moved, station = sharing_track(checked, node, visits), checked.scenario.nodes[node]
    goal = next(one for one in station.platforms if one.id == platform)
    unfit, trains = {}, dict(checked.trains)
    for key, stop in sorted(moved):
        trains[key] = _on_platform(trains[key], stop, platform)
        run = checked.scenario.runs[key[0]]
        free = replace(run, stops=tuple(replace(one, platforms=None) for one in run.stops))
        if (run.id, stop) not in unfit and (why := why_unfit(goal, free, stop)):
            told = words.UNFIT_PLATFORM[why]
            unfit[run.id, stop] = told.filled_from(train=checked.name(key), station=station.name, platform=platform)
    keys = {key for key, _ in moved}
    clashes = station_clashes(replace(checked, trains=trains))
    return Trial(len(visits), list(unfit.values()), list(_involving(clashes, keys)))


def _on_platform(train: Train, stop: int, platform: str) -> Train:
    platforms = [train.platform_at(k) for k in range(len(train.calls))]
    return replace(train, platforms=(*platforms[:stop], platform, *platforms[stop + 1 :]))


def _involving(clashes: Iterable[Violation], keys: set[tuple[str, int]]) -> Iterable[Violation]:
    return (one for one in clashes if one.rule is not Rule.PLATFORM and not keys.isdisjoint(one.trains))
