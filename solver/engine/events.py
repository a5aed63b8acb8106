"""The events of every run's first repetition, numbered through, and the ranges between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from solver.engine.bundles import Bundles
from solver.engine.columns import Ints, from_rows, ints, offsets, spread
from solver.model.clock import LAST_S
from solver.model.links import End, Link
from solver.model.rules import ELEMENTS, Element, Origin, Rule
from solver.model.runs import NO_TIME, Range, Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times

Index = TypeVar("Index", int, Ints)

_RULES = tuple(ELEMENTS)


def origin_numbers(rule: Rule, element: Index) -> Index:
    """An origin as a number, for a table's column. `element` is its position among the rule's `ELEMENTS`."""
    return element * len(_RULES) + _RULES.index(rule)


class _Ranges(NamedTuple):
    step_low: Ints
    step_high: Ints
    slot_low: Ints
    slot_high: Ints


class LinkArc(NamedTuple):
    """A link between first repetitions: low ≤ time of head − time of tail ≤ high."""

    tail: int
    head: int
    low: int
    high: int
    link: Link
    occurrences: int
    """Those that have not lapsed; at least one."""


@dataclass(frozen=True, kw_only=True)
class Events:
    """A run has an even number of events, so departures are the even ones. A *leg* goes by its departure's number."""

    scenario: Scenario
    runs: tuple[Run, ...]
    first: Ints
    """Run r has the events from `first[r]` up to `first[r + 1]`."""
    run_of: Ints
    step_low: Ints
    """The trip or dwell that ends with each event; 0 for a run's first."""
    step_high: Ints
    slot_low: Ints
    """The slot as given, within the two service days."""
    slot_high: Ints

    def __len__(self) -> int:
        return len(self.run_of)

    @cached_property
    def run_index(self) -> dict[str, int]:
        return {run.id: index for index, run in enumerate(self.runs)}

    @cached_property
    def arcs(self) -> tuple[LinkArc, ...]:
        """One for each link that has not wholly lapsed: all its occurrences demand the same of first repetitions."""
        arcs = []
        for link in self.scenario.links:
            if held := sum(not lapsed for *_, lapsed in self.scenario.occurrences(link)):
                shift_s = self._shift_s(link.source) - self._shift_s(link.target)
                ends = self.at(link.source), self.at(link.target)
                arcs.append(LinkArc(*ends, link.gap.low + shift_s, link.gap.high + shift_s, link, held))
        return tuple(arcs)

    @cached_property
    def bundles(self) -> Bundles:
        return Bundles.of(self.scenario)

    @cached_property
    def bundle_of_event(self) -> Ints:
        return self.bundles.of_run[self.run_of]

    def may_lapse(self, arc: LinkArc) -> bool:
        """Whether one of its runs can be dropped without the other."""
        return bool(self.bundle_of_event[arc.tail] != self.bundle_of_event[arc.head])

    def origin(self, number: int) -> Origin:
        """The rule and the element behind a number from `origin_numbers`."""
        element, rule = divmod(int(number), len(_RULES))
        return Origin(_RULES[rule], self._elements[rule][element])

    def at(self, end: End) -> int:
        return int(self.first[self.run_index[end.run]]) + end.event

    def locate(self, event: int) -> tuple[Run, int]:
        """The run, and the event's number within it."""
        index = self.run_of[event]
        return self.runs[index], event - int(self.first[index])

    def by_run(self, values: Ints) -> dict[str, list[int]]:
        """Cut one value for each event into runs: for times, this makes `Times`."""
        flat, first = values.tolist(), self.first.tolist()
        return {run.id: flat[first[index] : first[index + 1]] for index, run in enumerate(self.runs)}

    def flatten(self, times: Times) -> Ints:
        """One time for each event; −1 for those of a run that `times` lacks, or has in another shape."""
        flat = np.full(len(self), -1)
        for index, run in enumerate(self.runs):
            if len(known := times.get(run.id, ())) == run.event_count:
                flat[self.first[index] : self.first[index + 1]] = known
        return flat

    @cached_property
    def _elements(self) -> list[tuple[Element, ...]]:
        return [tuple(ELEMENTS[rule](self.scenario)) for rule in _RULES]

    def _shift_s(self, end: End) -> int:
        return self.scenario.runs[end.run].shift_s(end.repetition)


def number_events(scenario: Scenario) -> Events:
    runs = tuple(scenario.runs.values())
    counts = ints(run.event_count for run in runs)
    ranges = from_rows(_Ranges, [row for run in runs for row in _ranges_of(run)])
    return Events(scenario=scenario, runs=runs, first=offsets(counts), run_of=spread(counts)[0], **ranges._asdict())


def _ranges_of(run: Run) -> Iterator[tuple[int, int, int, int]]:
    latest_s = LAST_S - run.shift_s(run.repeat)

    def row(step: Range, slot: Range | None) -> tuple[int, int, int, int]:
        return (*step, 0, latest_s) if slot is None else (*step, slot.low, min(slot.high, latest_s))

    yield row(NO_TIME, run.stops[0].departure)
    for stop in run.stops[1:-1]:
        yield row(stop.trip, stop.arrival)
        yield row(stop.dwell, stop.departure)
    yield row(run.stops[-1].trip, run.stops[-1].arrival)
