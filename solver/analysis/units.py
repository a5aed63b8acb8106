"""The units that trains are made of. A train that splits sets out with one for each of its portions."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from solver.analysis.plan import Plan, Working
from solver.model.scenario import LinkKind, stop_of_event


class UnitJourney(NamedTuple):
    """A unit sets out with one working and arrives with another, or the same. Both are positions in a list."""

    first: int
    last: int


class _Stretch(NamedTuple):
    """A working between two stops, by their positions, with no coupling in between."""

    working: int
    start: int
    end: int


_Step = tuple[_Stretch, _Stretch]


def unit_journeys(plan: Plan, workings: list[Working]) -> list[UnitJourney]:
    """Enough that every train has a unit all its way, and every coupling passes one on."""
    cuts = [{0, len(working.run.stops) - 1} for working in workings]
    couplings = []
    for link, source, target in plan.linked(LinkKind.COUPLING, workings):
        arrives, leaves = stop_of_event(link.source.event), stop_of_event(link.target.event)
        cuts[source].add(arrives)
        cuts[target].add(leaves)
        couplings.append(((source, arrives), (target, leaves)))
    stretches = [[_Stretch(n, *ends) for ends in pairwise(sorted(stops))] for n, stops in enumerate(cuts)]
    ending = {(one.working, one.end): one for own in stretches for one in own}
    starting = {(one.working, one.start): one for own in stretches for one in own}
    steps = [step for own in stretches for step in pairwise(own)]
    steps += [(ending[source], starting[target]) for source, target in couplings]
    before, after = defaultdict(list), defaultdict(list)
    for step in steps:
        after[step[0]].append(step)
        before[step[1]].append(step)
    journeys = [
        UnitJourney(n, n) for n, (first, *_) in enumerate(stretches) if first not in before and first not in after
    ]
    untaken = set(steps)
    for step in steps:
        if step in untaken:
            untaken.remove(step)
            journeys.append(UnitJourney(_follow(step[0], before, 0, untaken), _follow(step[1], after, 1, untaken)))
    return journeys


def _follow(stretch: _Stretch, steps: Mapping[_Stretch, list[_Step]], side: int, untaken: set[_Step]) -> int:
    """The working at the end of the steps, going where no unit has gone yet if there is a choice."""
    seen = set()
    while stretch in steps and stretch not in seen:  # Couplings that lead in a circle have no timetable, but a draft.
        seen.add(stretch)
        step = max(steps[stretch], key=untaken.__contains__)
        untaken.discard(step)
        stretch = step[side]
    return stretch.working
