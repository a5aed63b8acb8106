"""Which rules a clash's runs stumble over, and how close they come to keeping them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from solver.diagnose.fitting import try_exactly
from solver.diagnose.shrink import needed_among
from solver.engine.columns import Flags, Ints, each_row, renumbered, select
from solver.engine.cpsat import constraints
from solver.engine.cpsat.model import TimetableModel
from solver.engine.cpsat.runner import run_cp_sat
from solver.engine.cpsat.variables import Time, new_times
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor
from solver.engine.projection.encounters import describe_legs, precedences, without_loop
from solver.engine.projection.exact import in_seconds, on_coarsest_grid
from solver.engine.projection.problem import Orders, Problem
from solver.engine.propagate import Contradiction, propagate
from solver.model.clock import LAST_S
from solver.model.scenario import Closure, Link, LinkKind, Node, Scenario, Section

Cause = Section | Closure | Node | Link


@dataclass(frozen=True)
class Reduced:
    """A clash under some of its rules only. Trains are kept apart on no other sections than those among `causes`."""

    events: Events
    problem: Problem
    causes: tuple[Cause, ...]


class Shortfall(NamedTuple):
    """Seconds that are missing between two events, one of each train of an encounter."""

    row: int
    a_leads: bool
    ahead: int
    behind: int
    missing_s: int


class NearMiss(NamedTuple):
    times: Ints
    """In seconds."""
    shortfalls: list[Shortfall]
    wait_for_track_s: int


def reduce_to_causes(clash: Scenario, monitor: Monitor) -> Reduced:
    """Leave out every section, closure, node and link without which the runs still do not fit."""

    def clashes(causes: Sequence[Cause]) -> bool:
        monitor.leave_if_over()
        problem = _under(clash, causes).problem.with_settled_orders()
        return try_exactly(problem, monitor.share(0.25))[1]

    stops = [stop for run in clash.runs.values() for stop in run.stops]
    sections = {stop.section: clash.sections[stop.section] for stop in stops if stop.section}
    nodes = {stop.node: clash.nodes[stop.node] for stop in stops}
    closures = [closure for closure in clash.closures if closure.section in sections]
    places: list[Cause] = [*closures, *sections.values(), *(n for n in nodes.values() if n.tracks or not n.passing)]
    places = needed_among(places, lambda kept: clashes([*kept, *clash.links]))
    # Without its turnaround a train would need a second track, which is no easier.
    limited = {place.id for place in places if isinstance(place, Node) and place.tracks}
    turning = [link for link in clash.links if link.kind is LinkKind.TURNAROUND and link.source.node in limited]
    fixed, links = [*places, *turning], [link for link in clash.links if link not in turning]
    if links and not clashes(fixed):
        fixed += needed_among(links, lambda kept: clashes([*fixed, *kept]))
    return _under(clash, fixed)


def _under(clash: Scenario, causes: Sequence[Cause]) -> Reduced:
    kept = set(causes)
    visited = {stop.node for run in clash.runs.values() for stop in run.stops}
    eased = {id_: replace(node, passing=True, tracks=None) for id_ in visited if (node := clash.nodes[id_]) not in kept}
    scenario = replace(
        clash,
        nodes={**clash.nodes, **eased},
        closures=tuple(closure for closure in clash.closures if closure in kept),
        links=tuple(link for link in clash.links if link in kept),
    )
    events = number_events(scenario)
    slots = propagate(events)
    assert not isinstance(slots, Contradiction), "leaving links out cannot empty a slot"
    problem = in_seconds(events, slots, without_loop)
    ids = {cause.id for cause in causes if isinstance(cause, Section)}
    binds = np.array([section in ids for section in clash.sections])[describe_legs(events).section]
    encounters = select(problem.encounters, binds[problem.encounters.a])
    encounters = encounters._replace(chain=renumbered(encounters.chain))
    is_open = np.ones(int(encounters.chain.max(initial=-1)) + 1, bool)
    problem = replace(problem, encounters=encounters, orders=Orders(is_open, is_open))
    return Reduced(events, on_coarsest_grid(problem), tuple(causes))


def nearest_miss(problem: Problem, monitor: Monitor) -> NearMiss | None:
    """Times that keep every slot, range and link, and fall short of the safety rules by the least in all."""
    model = CpModel()
    built = TimetableModel(model, times := new_times(model, problem.earliest, problem.latest))
    constraints.add_trips_and_dwells(model, problem, times, monitor.leave_if_over)
    constraints.add_links(model, problem.links, times)

    def new_lacks(count: int) -> list[IntVar]:
        return [model.new_int_var(0, 2 * LAST_S // problem.tick_s, "") for _ in range(count)]

    chain = problem.encounters.chain
    a_leads = [model.new_bool_var("") for _ in problem.orders.a_may_lead]
    of_chain, of_block, of_stay = map(new_lacks, (len(a_leads), len(problem.blocks.leg), len(problem.crowds.begin)))
    for a_first in (True, False):
        for tail, head, gap, row in each_row(problem.open_precedences(a_first=a_first)):
            order = a_leads[chain[row]] if a_first else ~a_leads[chain[row]]
            model.add(times[head] - times[tail] + of_chain[chain[row]] >= gap).only_enforce_if(order)
    for (leg, start, end), lack in zip(each_row(problem.blocks), of_block, strict=True):
        is_before = model.new_bool_var("")
        model.add(times[leg + 1] - lack <= start).only_enforce_if(is_before)
        model.add(times[leg] + lack >= end).only_enforce_if(~is_before)
    _add_waits_for_tracks(model, problem, times, of_stay, monitor)
    model.minimize(LinearExpr.sum([*of_chain, *of_block, *of_stay]))

    solution = run_cp_sat(model, {"num_workers": 1}, time_limit_s=monitor.left_s, should_stop=monitor.is_over).solution
    if solution is None:
        return None
    found = built.times_in(solution)
    leads = np.array([solution[literal.index] for literal in a_leads], bool)
    longest_wait = max((int(solution[wait.index]) for wait in of_stay), default=0)
    return NearMiss(found * problem.tick_s, _shortfalls(problem, found, leads), longest_wait * problem.tick_s)


def _add_waits_for_tracks(
    model: CpModel, problem: Problem, times: Sequence[Time], waits: Sequence[IntVar], monitor: Monitor
) -> None:
    """Each stay may be put off, as if its train could wait outside the station."""
    crowds, put_off = problem.crowds, []
    for (begin, end), wait in zip(each_row((crowds.begin, crowds.end)), waits, strict=True):
        for event in (begin, end):
            put_off.append(model.new_int_var(0, 3 * LAST_S, ""))
            model.add(put_off[-1] == times[event] + wait)
    begins = 2 * np.arange(len(waits))
    constraints.add_station_tracks(model, crowds._replace(begin=begins, end=begins + 1), put_off, monitor.leave_if_over)


def _shortfalls(problem: Problem, times: Ints, a_leads: Flags) -> list[Shortfall]:
    """The worst of each chain."""
    worst: dict[int, Shortfall] = {}
    for a_first in (True, False):
        for tail, head, gap, row in each_row(precedences(problem.encounters, a_first=a_first)):
            chain, missing_s = int(problem.encounters.chain[row]), int(gap - times[head] + times[tail]) * problem.tick_s
            if a_leads[chain] == a_first and missing_s > (worst[chain].missing_s if chain in worst else 0):
                worst[chain] = Shortfall(row, a_first, tail, head, missing_s)
    return list(worst.values())
