"""The day on one period: a PESP over the events of the equivalence classes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.engine.columns import Ints, distinct, each_row, ints, spread, stacked
from solver.engine.periodic.classes import Classes, find_classes
from solver.engine.periodic.day import DaySurvey
from solver.engine.periodic.headways import Arcs, Headways, Ties, find_headways, headway_arcs
from solver.engine.pesp.instance import Arc, Instance, Sizes


@dataclass(frozen=True)
class Projection:
    """Times are seconds. Its arcs are, in turn: slots, trips and dwells, periodicity, links, headways."""

    day: DaySurvey
    period_s: int

    @cached_property
    def classes(self) -> Classes:
        return find_classes(self.day, self.period_s)

    @cached_property
    def headways(self) -> Headways:
        return find_headways(self.day, self.classes, self.period_s)

    @cached_property
    def arc_counts(self) -> dict[str, int]:
        counts = {kind: len(arcs.tail) for kind, arcs in self._offer_arcs.items()}
        return counts | {"headways": 2 * int(self.day.stretches.length[self.headways.stretch].sum())}

    @property
    def sizes(self) -> Sizes:
        """The slots join every event to the zero node, so a spanning tree has an arc for each other event."""
        events, arcs = int(self.classes.first[-1]), sum(self.arc_counts.values())
        return Sizes(events, arcs, arcs - events + 1)

    @cached_property
    def arcs(self) -> Arcs:
        return stacked([*self._offer_arcs.values(), self._headway_arcs[0]])

    @property
    def ties(self) -> list[Ties]:
        return self._headway_arcs[1]

    @property
    def has_room(self) -> bool:
        """False if T is under twice some headway, so that two classes cannot both fit."""
        return bool((self.arcs.low <= self.arcs.high).all())

    @cached_property
    def slot_arcs(self) -> Ints:
        """For each event of a run's first repetition, the slot of its first class. Its slack is the event's delay."""
        events = self.day.events
        first_class = np.searchsorted(self.classes.run, events.run_of)
        return self.classes.base[first_class] + np.arange(len(events)) - 1

    def instance(self, tick_s: int = 1) -> Instance:
        """In ticks. An arc weighs as much as all the trains, or occurrences, that it stands for."""
        tail, head, low, high = self.arcs
        columns = (tail, head, low // tick_s, np.maximum(low, high) // tick_s, self._weights())
        arcs = tuple(map(Arc._make, each_row(columns)))
        return Instance(period=self.period_s // tick_s, events=int(self.classes.first[-1]), arcs=arcs)

    @cached_property
    def _members(self) -> tuple[Ints, Ints]:
        """For each event but the zero node: its class, and the event of the first repetition that it repeats."""
        owner = spread(np.diff(self.classes.first))[0]
        return owner, 1 + np.arange(len(owner)) - self.classes.base[owner]

    @cached_property
    def _steps(self) -> Ints:
        """The events that end a trip or a dwell: all but each class's first."""
        return np.flatnonzero(np.diff(self._members[0]) == 0) + 2

    @cached_property
    def _links(self) -> tuple[Ints, Ints, Ints, Ints]:
        """Each link between two classes once, and how often it occurs between them."""
        link, source, target = self.day.occurrences
        source, target = self.classes.of_train[source], self.classes.of_train[target]
        kept, group = distinct(link, source, target)
        return link[kept], source[kept], target[kept], np.bincount(group, minlength=len(kept))

    @cached_property
    def _offer_arcs(self) -> dict[str, Arcs]:
        events, steps = self.day.events, self._steps
        repeated = self._members[1][steps - 1]
        return {
            "slots": self._slots(),
            "trips_and_dwells": Arcs(steps - 1, steps, events.step_low[repeated], events.step_high[repeated]),
            "periodicity": self._periodicity(),
            "links": self._projected_links(),
        }

    @cached_property
    def _headway_arcs(self) -> tuple[Arcs, list[Ties]]:
        step_to = np.full(self.classes.first[-1], -1)
        step_to[self._steps] = self.arc_counts["slots"] + np.arange(len(self._steps))
        first_arc = sum(len(arcs.tail) for arcs in self._offer_arcs.values())
        return headway_arcs(self.day, self.classes, self.headways, self.period_s, step_to=step_to, first_arc=first_arc)

    def _slots(self) -> Arcs:
        (owner, event), (earliest, latest) = self._members, self.day.slots
        low = (earliest[event] + self.classes.shift[owner]) % self.period_s
        return Arcs(np.zeros_like(event), 1 + np.arange(len(event)), low, low + (latest - earliest)[event])

    def _periodicity(self) -> Arcs:
        """Every event of a class follows that of the run's class before by exactly their shift."""
        (owner, event), classes = self._members, self.classes
        is_later = (np.diff(classes.run, prepend=-1) == 0)[owner]
        later, event = owner[is_later], event[is_later]
        gap = (classes.shift[later] - classes.shift[later - 1]) % self.period_s
        return Arcs(classes.base[later - 1] + event, classes.base[later] + event, gap, gap)

    def _projected_links(self) -> Arcs:
        link, source, target, _ = self._links
        arcs, base = self.day.events.arcs, self.classes.base
        tail, head = ints(arc.tail for arc in arcs), ints(arc.head for arc in arcs)
        low, high = ints(arc.link.gap.low for arc in arcs), ints(arc.link.gap.high for arc in arcs)
        return Arcs(base[source] + tail[link], base[target] + head[link], low[link], high[link])

    def _weights(self) -> np.ndarray:
        events, classes, counts = self.day.events, self.classes, self.arc_counts
        of_class = np.array([run.weight for run in events.runs])[classes.run] * classes.size
        link, *_, occurrences = self._links
        weights = {
            "trips_and_dwells": of_class[self._members[0][self._steps - 1]],
            "links": np.array([arc.link.weight for arc in events.arcs])[link] * occurrences,
        }
        return np.concatenate([weights.get(kind, np.zeros(count)) for kind, count in counts.items()])
