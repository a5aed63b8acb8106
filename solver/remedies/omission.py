"""What a remedy takes away, and the scenario without it."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from solver.model.days import Days
from solver.model.links import Link, Symmetry
from solver.model.runs import Run
from solver.model.scenario import Scenario


@dataclass(frozen=True, kw_only=True)
class Omission:
    """A link or symmetry that goes; or else a run, or just its `repetitions` if there are any, on `days`."""

    text: str
    link: Link | None = None
    symmetry: Symmetry | None = None
    run: str = ""
    repetitions: tuple[int, ...] = ()
    days: Days | None = None
    """None stands for all on which the trains run."""
    stretch: tuple[int, int] | None = None
    """The positions of the first and last stop, if the trains still run between those."""

    @property
    def bears_on(self) -> str:
        return self.link.target.run if self.link else self.symmetry.other if self.symmetry else self.run

    @property
    def takes_whole_run(self) -> bool:
        return bool(self.run) and not self.repetitions and self.days is None

    def train_days(self, run: Run) -> tuple[Days, ...]:
        """For each repetition, the days on which it is taken away."""
        days = run.calendar.every_day if self.days is None else self.days
        hit = self.repetitions or run.repetitions
        return tuple(own & days if n in hit else run.calendar.of() for n, own in enumerate(run.train_days, 1))

    def size(self, run: Run) -> int:
        """Its trains on all days."""
        return sum(map(len, self.train_days(run)))


def cancelled(scenario: Scenario, run: Run, trains: Collection[int], days: Days) -> Scenario:
    train_days = tuple(own.without(days) if n in trains else own for n, own in enumerate(run.train_days, 1))
    return replace(scenario, runs={**scenario.runs, run.id: replace(run, train_days=train_days)})
