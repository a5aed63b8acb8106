"""The units that trains are made of. A train that splits sets out with one for each of its portions."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby, pairwise
from typing import NamedTuple

from solver.analysis.plan import Plan, Working
from solver.model.links import LinkKind
from solver.model.runs import stop_of_event


class Stretch(NamedTuple):
    """A working, by its position in a list, from one of its stops to a later one."""

    working: int
    start: int
    end: int


UnitJourney = list[Stretch]
"""The way of a unit from a train's first stop to a train's last: a stretch for each train that it is part of."""

_Step = tuple[Stretch, Stretch]


def unit_journeys(plan: Plan, workings: list[Working]) -> list[UnitJourney]:
    """Enough that every train has a unit all its way, and every coupling passes one on."""
    cuts = [{0, len(working.run.stops) - 1} for working in workings]
    couplings = []
    for link, source, target in plan.linked(LinkKind.COUPLING, workings):
        arrives, leaves = stop_of_event(link.source.event), stop_of_event(link.target.event)
        cuts[source].add(arrives)
        cuts[target].add(leaves)
        couplings.append(((source, arrives), (target, leaves)))
    stretches = [[Stretch(n, *ends) for ends in pairwise(sorted(stops))] for n, stops in enumerate(cuts)]
    ending = {(one.working, one.end): one for own in stretches for one in own}
    starting = {(one.working, one.start): one for own in stretches for one in own}
    steps = [step for own in stretches for step in pairwise(own)]
    steps += [(ending[source], starting[target]) for source, target in couplings]
    before, after = defaultdict(list), defaultdict(list)
    for step in steps:
        after[step[0]].append(step)
        before[step[1]].append(step)
    journeys = [[first] for first, *_ in stretches if first not in before and first not in after]
    untaken = set(steps)
    for step in steps:
        if step in untaken:
            untaken.remove(step)
            way = [*reversed(_follow(step[0], before, 0, untaken)), *_follow(step[1], after, 1, untaken)]
            journeys.append(_joined(way))
    return journeys


def _follow(stretch: Stretch, steps: Mapping[Stretch, list[_Step]], side: int, untaken: set[_Step]) -> list[Stretch]:
    """As far as the steps lead, going where no unit has gone yet if there is a choice."""
    way = [stretch]
    while way[-1] in steps:
        step = max(steps[way[-1]], key=untaken.__contains__)
        untaken.discard(step)
        if step[side] in way:  # Couplings that lead in a circle have no timetable, but a draft.
            break
        way.append(step[side])
    return way


def _joined(way: list[Stretch]) -> UnitJourney:
    by_working = (list(own) for _, own in groupby(way, key=lambda stretch: stretch.working))
    return [own[0]._replace(end=own[-1].end) for own in by_working]
