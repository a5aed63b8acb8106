"""A problem laid out for the compiled search: all records that bear on one run stand together."""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Flags, Ints, offsets
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.closures import ClosedLegs
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.encounters import Encounters
from solver.engine.projection.mirrors import Mirrors
from solver.engine.projection.platforms import PlatformPairs, Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.station_pairs import CrossingRoutes
from solver.engine.projection.tables import UnknownTableError
from solver.engine.search import records
from solver.engine.search.berths import lay_out_berths
from solver.engine.search.opposites import mirrors_at_events, pair_opposites
from solver.engine.search.records import AtEvents, Records
from solver.engine.search.ways import ways_at_steps


class Layout(NamedTuple):
    """Each `…_start` says where the rows of an event or run begin in its table. A step goes by its first event."""

    first: Ints
    weight: Ints
    events: Records
    rival_start: Ints
    rivals: Records
    pull_start: Ints
    pulls: Records
    way_start: Ints
    ways: Records
    mirror_start: Ints
    mirrors: Records
    stays: Records
    own_stay_start: Ints
    own_stays: Ints
    """The rows of `stays` that each event begins. A turnaround or coupling is also listed at the event that ends it."""
    needs_recheck: Flags
    """Whether a run has rules that the search for its path does not fully see, such as those with its own trains."""
    total_weight: Ints
    """A run's own weight plus those of its connections and wishes. It scales the annealing's temperature."""
    neighbour_start: Ints
    neighbours: Ints
    """The runs that each run can get in the way of, or is linked to."""
    # The fields of `Berths`.
    berths: Records
    pairs: Records
    wishes: Records
    own_berth_start: Ints
    own_berths: Ints
    # The fields of `Opposites`.
    opposite: Ints
    images: Records


def fastest_times(problem: Problem) -> Ints:
    """The time of each event at the delay 0."""
    start = problem.first[:-1][problem.run_of]
    times: Ints = problem.earliest[start] + problem.least_elapsed - problem.least_elapsed[start]
    return times


def lay_out(problem: Problem) -> Layout:
    base = np.append(fastest_times(problem), 0)
    run_of = np.append(problem.run_of, problem.run_count)
    events = records.records(
        records.EVENT,
        run=run_of,
        low=np.append(problem.earliest, 0) - base,
        high=np.append(problem.latest, 0) - base,
        slack=np.append(problem.step_high - problem.step_low, 0),
    )
    (step, rivals), (pulled, pulls), stays = _records_of_tables(problem, base)
    rivals["run"] = run_of[rivals["at_start"]]
    stay_event, own_stays = _own_stays(problem)
    needs_recheck = np.zeros(problem.run_count, bool)
    mirrored, mirrors = mirrors_at_events(problem.mirrors, base)
    for one, other in ((step, rivals["at_start"]), (pulled, pulls["other"]), (mirrored, mirrors["other"])):
        needs_recheck[run_of[one][run_of[one] == run_of[other]]] = True
    needs_recheck[run_of[step[rivals["is_wider"] > 0]]] = True
    needs_recheck[_runs_twice_in_a_group(run_of[stay_event], problem.stays.group[own_stays], problem.run_count)] = True
    ways, seen_vaguely = ways_at_steps(problem, problem.alternatives, base)
    needs_recheck[seen_vaguely] = True
    weight = problem.run_weight.copy()
    np.add.at(weight, run_of[pulled], pulls["weight"])
    return Layout(
        problem.first,
        problem.run_weight,
        events,
        *_by_event(step, rivals, len(base)),
        *_by_event(pulled, pulls, len(base)),
        *_by_event(*ways, len(base)),
        *_by_event(mirrored, mirrors, len(base)),
        stays,
        *_by_event(stay_event, own_stays, len(base)),
        needs_recheck,
        np.where(weight, weight, weight[weight > 0].min(initial=weight.max(initial=1))),
        *problem.neighbours,
        *lay_out_berths(problem, base),
        *pair_opposites(problem, base, events["slack"]),
    )


def _records_of_tables(problem: Problem, base: Ints) -> tuple[AtEvents, AtEvents, Records]:
    """Rivals, pulls and stays: every rule must become some of these."""
    rivals: list[AtEvents] = []
    pulls: list[AtEvents] = []
    for table in problem.tables:
        match table:
            case Links():
                pulls += records.pulls_of_links(table, base)
            case Wishes():
                pulls.append(records.pulls_of_wishes(table, base))
            case Encounters():
                rivals += records.rivals_on_sections(table, base)
                rivals += records.rivals_without_loop(problem, table, base)
            case ClosedLegs():
                rivals.append(records.rivals_of_closures(table, base))
            case CrossingRoutes():
                rivals += records.rivals_on_crossing_routes(table, base)
            case Stays():
                stays = records.stay_records(problem, table, base)
            case Alternatives() | Mirrors() | Visits() | PlatformPairs():
                pass  # They have records of their own.
            case _:
                raise UnknownTableError(table, "the search's layout")
    return _joined(rivals), _joined(pulls), stays


def _joined(parts: list[AtEvents]) -> AtEvents:
    return np.concatenate([events for events, _ in parts]), np.concatenate([rows for _, rows in parts])


def _by_event(event: Ints, rows: Records, event_count: int) -> tuple[Ints, Records]:
    return offsets(np.bincount(event, minlength=event_count)), rows[np.argsort(event, kind="stable")]


def _own_stays(problem: Problem) -> tuple[Ints, Ints]:
    begin, end, rows = problem.stays.begin, problem.stays.end, np.arange(len(problem.stays))
    is_turnaround = (end != begin) & ((end != begin + 1) | (problem.run_of[begin] != problem.run_of[end]))
    return np.append(begin, end[is_turnaround]), np.append(rows, rows[is_turnaround])


def _runs_twice_in_a_group(run: Ints, group: Ints, run_count: int) -> Ints:
    keys = np.sort(group * run_count + run)
    return np.asarray(keys[1:][np.diff(keys) == 0] % max(run_count, 1))
