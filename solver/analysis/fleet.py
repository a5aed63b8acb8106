"""The least number of vehicles that work a day's trains, without running empty. A vehicle is one unit."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from solver.analysis.plan import Plan
from solver.analysis.units import unit_journeys
from solver.model.days import Day
from solver.model.scenario import LinkKind

LEAST_TURN_S = 5 * 60


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """The vehicles of one line, or of lines that hand theirs to each other by turnarounds or couplings."""

    lines: tuple[str, ...]
    trains: int
    vehicles: int
    under_way: int
    """The most vehicles that run at once: what would do if turning and getting there took no time."""
    stated_turns: int
    astray: int
    """Vehicles that do not end the day where one has to start."""


def fleets(plan: Plan, day: Day, least_turn_s: int = LEAST_TURN_S) -> list[Fleet]:
    """Stated turnarounds are kept. Every other train takes a vehicle that stands ready at its origin, if any does."""
    workings = list(plan.named_only().workings(plan.scenario.calendar.of(day)))
    turns = list(plan.linked(LinkKind.TURNAROUND, workings))
    lines = [plan.line(working.run) for working in workings]
    pool: dict[str, tuple[str, ...]] = {line: (line,) for line in lines}
    for _, source, target in (*turns, *plan.linked(LinkKind.COUPLING, workings)):
        joined = tuple(sorted({*pool[lines[source]], *pool[lines[target]]}))
        pool |= dict.fromkeys(joined, joined)
    turn_s: dict[tuple[tuple[str, ...], str], int] = {}
    for link, source, _ in turns:
        place = pool[lines[source]], link.source.node
        turn_s[place] = min(link.gap.low, turn_s.get(place, link.gap.low))

    units = unit_journeys(plan, workings)
    starting, ending = Counter(unit.first for unit in units), Counter(unit.last for unit in units)
    for _, source, target in turns:
        handed_on = min(ending[source], starting[target])
        ending[source] -= handed_on
        starting[target] -= handed_on
    needs: dict[tuple[str, ...], dict[str, list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    for n, working in enumerate(workings):
        fleet, origin, terminus = pool[lines[n]], working.run.stops[0].node, working.run.stops[-1].node
        needs[fleet][origin].append((working.times[0], starting[n]))
        needs[fleet][terminus].append((working.times[-1] + turn_s.get((fleet, terminus), least_turn_s), -ending[n]))
    running: dict[tuple[str, ...], list[tuple[int, int]]] = defaultdict(list)
    for first, last in units:
        running[pool[lines[first]]] += (workings[first].times[0], 1), (workings[last].times[-1], -1)
    stated = Counter(pool[lines[source]] for source in {source for _, source, _ in turns})
    return [
        Fleet(
            lines=fleet,
            trains=trains,
            vehicles=sum(map(_peak, needs[fleet].values())),
            under_way=_peak(running[fleet]),
            stated_turns=stated[fleet],
            astray=sum(max(0, sum(change for _, change in at_node)) for at_node in needs[fleet].values()),
        )
        for fleet, trains in Counter(pool[line] for line in lines).items()
    ]


def _peak(changes: Iterable[tuple[int, int]]) -> int:
    """The highest running sum. What is given back at an instant can be taken at that instant."""
    return max(accumulate((change for _, change in sorted(changes)), initial=0))
