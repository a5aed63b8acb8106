"""The times that a run's own slots and its links leave to it, before any solve."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from solver.engine.events import number_events
from solver.engine.propagate import Contradiction, propagate
from solver.model.runs import Range, Run
from solver.model.scenario import Scenario


def linked_runs(scenario: Scenario, runs: Iterable[str]) -> set[str]:
    """These runs, and all that a chain of links leads to."""
    return reached_from(runs, ((link.source.run, link.target.run) for link in scenario.links))


def reached_from(runs: Iterable[str], pairs: Iterable[tuple[str, str]]) -> set[str]:
    neighbours = defaultdict(set)
    for a, b in pairs:
        neighbours[a].add(b)
        neighbours[b].add(a)
    reached = set(runs)
    frontier = list(reached)
    while frontier:
        new = neighbours[frontier.pop()] - reached
        reached |= new
        frontier += new
    return reached


def propagated_slots(scenario: Scenario, run: str) -> list[Range] | None:
    """One for each event of the first train; None where slots, trips and links contradict each other."""
    events = number_events(scenario.only(linked_runs(scenario, [run])))
    if isinstance(slots := propagate(events), Contradiction):
        return None
    return list(map(Range, events.by_run(slots.earliest)[run], events.by_run(slots.latest)[run]))


def given_slots(run: Run) -> dict[int, Range]:
    """By event."""
    return dict(each_given_slot(run))


def each_given_slot(run: Run) -> Iterator[tuple[int, Range]]:
    slots = (slot for stop in run.stops for slot in (stop.arrival, stop.departure))
    return ((event, slot) for event, slot in enumerate(slots, -1) if slot)
