"""No remedy takes trains from one direction of a line alone: vehicles and passengers must get back."""

from collections.abc import Sequence
from itertools import pairwise

from solver.model.days import Days, union
from solver.model.links import LinkKind
from solver.model.rollout import train_of
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.remedies.omission import Omission
from solver.text import remedies as words
from solver.text.names import train_name


def omitting(run: Run, trains: Sequence[int], days: Days | None, times: Sequence[int]) -> Omission:
    """Cancels these trains, or drops the run if they are all. `times` serve to name them."""
    if len(trains) == len(run.repetitions):
        text = words.DROP(run=run.id, count=len(trains)) if days is None else words.DROP_ON_DAYS(run=run.id, days=days)
        return Omission(text=text, run=run.id, days=days)
    names = [train_name(run, train_of(run, n, times)) for n in trains]
    text = words.CANCEL(trains=names) if days is None else words.CANCEL_ON_DAYS(trains=names, days=days)
    return Omission(text=text, run=run.id, repetitions=tuple(trains), days=days)


def both_ways(scenario: Scenario, cut: Omission, times: Times) -> list[Omission] | None:
    """The cut, and as many trains of the other direction as keep the line in balance. None if those are pinned."""
    run = scenario.runs[cut.run]
    days = union(cut.train_days(run))

    def running(one: Run) -> list[int]:
        return [n for n in one.repetitions if one.days(n) & days]

    along, against = directions(scenario, run)
    if run not in along:
        return [cut]  # Its trains come back the way that they went.
    surplus = max(sum(len(running(one)) for one in along) - sum(len(running(one)) for one in against), 0)
    unmatched = [n for n in running(run) if n in (cut.repetitions or run.repetitions)][surplus:]
    cuts = [cut]
    for other in (one for one in against if not one.pinned):
        free, chosen = running(other), list[int]()
        while unmatched and free:
            chosen.append(_return_trip(scenario, run, unmatched.pop(0), other, free, times))
            free.remove(chosen[-1])
        if chosen:
            own = union(map(other.days, chosen))
            trains = sorted(chosen) if free else other.repetitions
            is_always = days & union(map(other.days, trains)) == union(map(other.days, trains))
            cuts.append(omitting(other, trains, None if is_always else days & own, times[other.id]))
    return None if unmatched else cuts


def directions(scenario: Scenario, run: Run) -> tuple[list[Run], list[Run]]:
    """The runs of its line that go its way, itself included; and those that go the other, the most alike first.

    A run that goes there and back is in neither. One that names no line has just those that mirror it, or turn
    into it and go back the same way.
    """
    pairs = [(one.one, one.other) for one in scenario.symmetries]
    pairs += [(link.source.run, link.target.run) for link in scenario.links_of(LinkKind.TURNAROUND)]
    partners = {id_ for pair in pairs if run.id in pair for id_ in pair}
    legs, backwards = set(pairwise(run.way)), set(pairwise(run.way[::-1]))

    def heading(one: Run) -> int:
        return sum((leg in legs) - (leg in backwards) for leg in pairwise(one.way))

    def is_of_line(one: Run) -> bool:
        return one.line == run.line if run.line else one is run or (one.id in partners and one.way == run.way[::-1])

    def unlikeness(one: Run) -> tuple[int, ...]:
        return one.id not in partners, one.way != run.way[::-1], abs(len(one.repetitions) - len(run.repetitions))

    line = list(filter(is_of_line, scenario.runs.values()))
    return [one for one in line if heading(one) > 0], sorted((one for one in line if heading(one) < 0), key=unlikeness)


def _return_trip(scenario: Scenario, run: Run, train: int, other: Run, free: Sequence[int], times: Times) -> int:
    """The train that its vehicle forms or comes from. Else the next to start back, or failing that the last."""
    for link in scenario.links_of(LinkKind.TURNAROUND):
        if {link.source.run, link.target.run} == {run.id, other.id}:
            for source, target, _ in scenario.occurrences(link):
                own, theirs = (source, target) if link.source.run == run.id else (target, source)
                if own == train and theirs in free:
                    return theirs
    arrival_s = times[run.id][-1] + run.shift_s(train)
    return next((n for n in free if times[other.id][0] + other.shift_s(n) >= arrival_s), free[-1])
