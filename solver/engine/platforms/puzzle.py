"""The choice of platforms at one station, with all times fixed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from solver.engine.columns import Ints, each_row
from solver.engine.projection.platforms import PlatformPairs, Visits, has_platform

Choice = Mapping[int, int]
"""The platform of each berth."""


class Transfer(NamedTuple):
    """Passengers change from one visit, or berth, to another."""

    source: int
    target: int
    weight: int


class Rivals(NamedTuple):
    """A row of `PlatformPairs` whose two berths overlap in time."""

    a: int
    b: int
    a_platforms: int
    b_platforms: int
    is_one_track: bool

    def clash(self, of_a: int, of_b: int) -> bool:
        if self.is_one_track:
            return of_a == of_b
        return bool(self.a_platforms >> of_a & self.b_platforms >> of_b & 1)


class Flaws(NamedTuple):
    """What is wrong with a choice, the worst first. So the lesser of two tuples is the better choice."""

    clashes: int
    missed_wishes: int
    changed: int
    """Berths that leave the platform which they should keep."""
    strays: int
    """Trains that are not on the commonest platform of their run."""
    walking: int
    """For each transfer its weight, times the number of platforms that it crosses."""


@dataclass
class Puzzle:
    allowed: dict[int, int] = field(default_factory=dict)
    """By berth."""
    wishes: dict[int, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    """By berth, what it costs to miss each platform that it can take."""
    kept: dict[int, int] = field(default_factory=dict)
    runs: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    """For each stop of a run, the berths of its trains."""
    rivals: list[Rivals] = field(default_factory=list)
    transfers: list[Transfer] = field(default_factory=list)

    @cached_property
    def rivals_of(self) -> Mapping[int, Sequence[Rivals]]:
        """Each seen with the berth as `a`."""
        found: dict[int, list[Rivals]] = defaultdict(list)
        for one in self.rivals:
            found[one.a].append(one)
            found[one.b].append(Rivals(one.b, one.a, one.b_platforms, one.a_platforms, one.is_one_track))
        return dict(found)

    def is_free(self, berth: int) -> bool:
        """Whether it has several platforms to choose from."""
        return self.allowed[berth].bit_count() > 1

    def price(self, berth: int, platform: int) -> int:
        wishes = self.wishes.get(berth)
        return wishes.total() - wishes[platform] if wishes else 0

    def flaws(self, choice: Choice) -> Flaws:
        return Flaws(
            sum(one.clash(choice[one.a], choice[one.b]) for one in self.rivals),
            sum(self.price(berth, choice[berth]) for berth in self.wishes),
            sum(choice[berth] != platform for berth, platform in self.kept.items()),
            sum(len(own) - max(Counter(map(choice.get, own)).values()) for own in self.runs.values() if len(own) > 1),
            sum(one.weight * max(abs(choice[one.source] - choice[one.target]) - 1, 0) for one in self.transfers),
        )


def puzzles_of(visits: Visits, pairs: PlatformPairs, kept: Ints, transfers: Iterable[Transfer]) -> Iterator[Puzzle]:
    """One for each station that has anything to choose. A berth that can take no platform is left out."""
    puzzles: dict[int, Puzzle] = defaultdict(Puzzle)
    can_keep = has_platform(visits.allowed, kept)
    columns = (visits.origin, visits.berth, visits.allowed, visits.event, visits.wanted, kept, can_keep)
    for station, berth, allowed, event, wanted, former, keeps, price in each_row(
        (*columns, visits.price * visits.is_wish_open)
    ):
        if allowed:
            puzzle = puzzles[station]
            puzzle.allowed[berth] = allowed
            puzzle.runs[event].append(berth)
            if price:
                puzzle.wishes[berth][wanted] += price
            if keeps:
                puzzle.kept.setdefault(berth, former)
    is_free = visits.allowed & (visits.allowed - 1) != 0
    pairs = pairs.keep(pairs.can_apply(visits) & (is_free[pairs.a] | is_free[pairs.b]))
    a, b = visits.berth[pairs.a], visits.berth[pairs.b]
    for station, *row in each_row(
        (visits.origin[pairs.a], a, b, pairs.a_platforms, pairs.b_platforms, pairs.is_one_track)
    ):
        puzzles[station].rivals.append(Rivals(*row))
    for source, target, weight in transfers:
        if weight and visits.allowed[source] and visits.allowed[target]:
            berths = int(visits.berth[source]), int(visits.berth[target])
            puzzles[int(visits.origin[source])].transfers.append(Transfer(*berths, weight))
    return (puzzle for puzzle in puzzles.values() if any(map(puzzle.is_free, puzzle.allowed)))
