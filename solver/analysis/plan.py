"""What every analysis starts from: a scenario with its times, and the trains that are out on a day."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from solver.model.clock import DAY_S
from solver.model.days import Day, Days
from solver.model.links import Link, LinkKind
from solver.model.rollout import roll_out
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times, Train, TrainKey
from solver.text.message import phrase
from solver.text.train_names import IN_TABLE

OTHERS = phrase("Other operators")
"""The one line of all anonymous runs."""


class Working(NamedTuple):
    """A train on the clock of one day."""

    run: Run
    repetition: int
    times: list[int]
    """Of its events, less or plus 24 hours where it belongs to the day before or after."""
    day_offset: int = 0

    @property
    def key(self) -> TrainKey:
        return self.run.id, self.repetition


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    times: Solution | Times
    anonymous: frozenset[str] = frozenset()
    """Runs whose ids are stand-ins: they say nothing of a line, nor of a run in another plan."""

    @cached_property
    def runs(self) -> list[Run]:
        return [run for run in self.scenario.runs.values() if run.id in self.times]

    @cached_property
    def trains(self) -> Mapping[TrainKey, Train]:
        return {train.key: train for train in roll_out(self.scenario, self.times)}

    def line(self, run: Run) -> str:
        return OTHERS if run.id in self.anonymous else run.line or run.id

    def place(self, node: str) -> str:
        return self.scenario.nodes[node].name

    def route(self, run: Run) -> str:
        return f"{self.place(run.stops[0].node)} → {self.place(run.stops[-1].node)}"

    def train_name(self, key: TrainKey) -> str:
        """`S1 no. 7412`, or `S1 07:36 from Zug`."""
        run = self.scenario.runs[key[0]]
        start_s = self.times[run.id][0] + run.shift_s(key[1])
        return IN_TABLE.of(run, key[1], start_s, line=self.line(run), station=self.place(run.stops[0].node))

    def choose(self, line: str | None = None, operator: str | None = None) -> set[str]:
        """The ids of the runs that pass a filter."""
        return {
            run.id for run in self.runs if line in (None, "", self.line(run)) and operator in (None, "", run.operator)
        }

    def only(self, run_ids: Collection[str]) -> "Plan":
        return replace(self, scenario=self.scenario.only(run_ids))

    def named_only(self) -> "Plan":
        return self.only(set(self.scenario.runs) - self.anonymous)

    def workings(self, days: Days | None = None, day_offset: int = 0) -> Iterator[Working]:
        """The trains that run on any of these service days; by default all."""
        for run in self.runs:
            for repetition in run.repetitions:
                if days is None or run.days(repetition) & days:
                    shift_s = run.shift_s(repetition) + day_offset * DAY_S
                    yield Working(run, repetition, [time_s + shift_s for time_s in self.times[run.id]], day_offset)

    def workings_around(self, day: Day, until_s: int | None = None) -> list[Working]:
        """A day's trains, with those of the night before and those of the next day that set out by `until_s`.

        By default that is when the day's last train arrives.
        """
        today = self.scenario.calendar.of(day)
        own = list(self.workings(today))
        if until_s is None:
            until_s = max((working.times[-1] for working in own), default=0)
        late = [working for working in self.workings(today.day_before(), -1) if working.times[-1] >= 0]
        early = self.workings(today.day_after(), 1) if until_s >= DAY_S else ()
        return [*late, *own, *(working for working in early if working.times[0] <= until_s)]

    def linked(self, kind: LinkKind, workings: list[Working]) -> Iterator[tuple[Link, int, int]]:
        """Each occurrence of such a link between two of the workings, with their positions in the list."""
        position = {(*working.key, working.day_offset): n for n, working in enumerate(workings)}
        for link in self.scenario.links_of(kind):
            for i, j, _ in self.scenario.occurrences(link):
                for day_offset in (-1, 0, 1):
                    source = position.get((link.source.run, i, day_offset))
                    target = position.get((link.target.run, j, day_offset))
                    if source is not None and target is not None:
                        yield link, source, target


def legs(run: Run) -> list[tuple[str, str]]:
    """The pairs of neighbouring nodes on a run's way. Leg k has the events 2k and 2k + 1."""
    return list(pairwise(stop.node for stop in run.stops))
