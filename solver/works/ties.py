"""The links of the base timetable, occurrence by occurrence, and what is left of them among variants."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from solver.model.days import Days
from solver.model.links import Link
from solver.model.scenario import Scenario
from solver.model.timetable import TrainKey
from solver.works.pieces import Variant


class Tie(NamedTuple):
    """One occurrence of a link."""

    link: Link
    source: TrainKey
    target: TrainKey


class Hold(NamedTuple):
    """Where a tie holds on to a variant: one of its pieces, and that piece's event."""

    variant: Variant
    piece: int
    event: int

    @property
    def time_s(self) -> int:
        return self.variant.pieces[self.piece].times[self.event]


class Pairing(NamedTuple):
    """A tie between two variants that share days. An end is None where its variant no longer has the event."""

    tie: Tie
    variants: tuple[Variant, Variant]
    source: Hold | None
    target: Hold | None

    @property
    def days(self) -> Days:
        return self.variants[0].days & self.variants[1].days


class Ties:
    def __init__(self, scenario: Scenario) -> None:
        self._of: dict[TrainKey, list[Tie]] = defaultdict(list)
        for link in scenario.links:
            for i, j, lapsed in scenario.occurrences(link):
                tie = Tie(link, (link.source.run, i), (link.target.run, j))
                for train in () if lapsed else {tie.source, tie.target}:
                    self._of[train].append(tie)

    def partners(self, train: TrainKey, *, sharing_track: bool) -> Iterator[TrainKey]:
        for link, source, target in self._of.get(train, ()):
            if link.kind.shares_track or not sharing_track:
                yield target if source == train else source

    def among(self, variants: Sequence[Variant], trains: Iterable[TrainKey]) -> Iterator[Pairing]:
        """Those of the ties of `trains`."""
        by_train: dict[TrainKey, list[Variant]] = defaultdict(list)
        for variant in variants:
            by_train[variant.train].append(variant)
        for tie in dict.fromkeys(tie for train in trains for tie in self._of.get(train, ())):
            for one, other in product(by_train[tie.source], by_train[tie.target]):
                if one.days & other.days:
                    yield Pairing(
                        tie, (one, other), _hold(one, tie.link.source.event), _hold(other, tie.link.target.event)
                    )


def _hold(variant: Variant, event: int) -> Hold | None:
    found = ((number, piece.event_like(event)) for number, piece in enumerate(variant.pieces))
    return next((Hold(variant, number, own) for number, own in found if own is not None), None)
