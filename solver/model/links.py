"""What ties one run's times to another's: links and symmetries."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from math import gcd, lcm
from typing import NamedTuple

from solver.model.runs import Range, Run


class LinkKind(StrEnum):
    CONNECTION = "connection"
    DEPENDENCY = "dependency"
    TURNAROUND = "turnaround"
    COUPLING = "coupling"

    @property
    def shares_track(self) -> bool:
        """Whether its two trains stand on one track."""
        return self in (LinkKind.TURNAROUND, LinkKind.COUPLING)


@dataclass(frozen=True, kw_only=True, slots=True)
class End:
    """The event that a link holds on to, in the first repetition that the link joins."""

    run: str
    node: str
    event: int
    repetition: int = 1


@dataclass(frozen=True, kw_only=True, slots=True)
class Link:
    """Keeps the time from `source` to `target` within `gap`. Ids are unique within a kind."""

    id: str
    kind: LinkKind
    source: End
    target: End
    gap: Range
    weight: float = 0


TIE_PREFIX = "clock-face "


def is_tie(link: Link) -> bool:
    """Whether it is one of the dependencies by which the editor keeps a line's bands at one clock-face."""
    return link.kind is LinkKind.DEPENDENCY and link.id.startswith(TIE_PREFIX)


class Occurrence(NamedTuple):
    """The two repetitions that a link joins at one time of the day. It has lapsed if either is cancelled."""

    source: int
    target: int
    lapsed: bool


def occurrences(link: Link, source: Run, target: Run) -> Iterator[Occurrence]:
    """The repetitions named, then again every lcm of the two periods while both runs last."""
    sources = range(link.source.repetition, link.source.repetition + 1)
    targets = range(link.target.repetition, link.target.repetition + 1)
    if source.repeat > 1 and target.repeat > 1:
        cycle_s = lcm(source.every_s, target.every_s)
        sources = range(sources.start, source.repeat + 1, cycle_s // source.every_s)
        targets = range(targets.start, target.repeat + 1, cycle_s // target.every_s)
    for i, j in zip(sources, targets, strict=False):
        yield Occurrence(i, j, lapsed=not (source.days(i) and target.days(j)))


@dataclass(frozen=True, kw_only=True, slots=True)
class Symmetry:
    """At each node, one run's arrival and the other's departure lie equally far either side of a minute."""

    id: str
    one: str
    other: str
    minute_s: int = 0
    tolerance_s: int = 0
    period_s: int | None = None

    def period_for(self, *runs: Run) -> int:
        return self.period_s or gcd(3600, *(run.every_s for run in runs if run.repeat > 1))

    def off_s(self, sum_s: int, period_s: int) -> int:
        """By how much an arrival plus the opposite departure exceeds the nearest symmetric sum. It may be negative."""
        return (sum_s - 2 * self.minute_s + period_s // 2) % period_s - period_s // 2
