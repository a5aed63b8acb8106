"""Everything that a solve decides. `solver.model.rollout.roll_out` turns it into plain trains."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from solver.model.timetable import Platforms, Times, TrainKey


@dataclass(frozen=True, eq=False)
class Solution(Mapping[str, Sequence[int]]):
    """It reads as its `times`, so code that needs only those takes it as it is.

    Cut and join it with its own methods: a dictionary made from it has lost the choices.
    """

    times: Times = field(default_factory=dict)
    platforms: Mapping[TrainKey, Platforms] = field(default_factory=dict)
    """By train, since the trains of one run may differ. A train that has none is not listed."""
    dropped: frozenset[str] = frozenset()
    """The runs that were left out whole. They have no times."""

    def __post_init__(self) -> None:
        if timed := self.dropped.intersection(self.times):
            raise ValueError(f"A dropped run has no times, but {min(timed)} has.")

    @classmethod
    def of(cls, times: Times) -> "Solution":
        """A solution as it is, or bare times as a solution that makes no choices."""
        return times if isinstance(times, Solution) else cls(times)

    def __getitem__(self, run: str) -> Sequence[int]:
        return self.times[run]

    def __iter__(self) -> Iterator[str]:
        return iter(self.times)

    def __len__(self) -> int:
        return len(self.times)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and self._decisions() == Solution.of(other)._decisions()

    def __hash__(self) -> int:
        return hash(self._decisions())

    def __or__(self, other: Times) -> "Solution":
        """Of a run that both have, all that `other` says holds."""
        later = Solution.of(other)
        rest = self.without({*later, *later.dropped})
        return Solution({**rest, **later}, {**rest.platforms, **later.platforms}, rest.dropped | later.dropped)

    def only(self, runs: Collection[str]) -> "Solution":
        return self.renamed({run: run for run in runs})

    def without(self, runs: Collection[str]) -> "Solution":
        return self.only({*self.times, *self.dropped}.difference(runs))

    def renamed(self, names: Mapping[str, str]) -> "Solution":
        """The runs that `names` has, under their new ids."""
        return Solution(
            {names[run]: events for run, events in self.times.items() if run in names},
            {(names[run], n): platforms for (run, n), platforms in self.platforms.items() if run in names},
            frozenset(names[run] for run in self.dropped if run in names),
        )

    def _decisions(self) -> tuple[object, ...]:
        times = frozenset((run, tuple(events)) for run, events in self.times.items())
        return times, frozenset(self.platforms.items()), self.dropped
