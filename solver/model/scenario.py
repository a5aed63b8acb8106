"""A network and its periodic service intention, validated and frozen.

`solver.formats.scenario` builds these from a scenario file. Whoever changes a scenario for good changes that
document and reads it again, so `meta` and the author's spelling survive.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from solver.model.days import WEEK, Calendar, Day, Days, union
from solver.model.demand import Demand
from solver.model.links import End, Link, LinkKind, Occurrence, Symmetry, occurrences
from solver.model.measures import Measure
from solver.model.network import Closure, Node, SavedCorridor, Section
from solver.model.runs import NO_TIME, Range, Run, Stop, Wish, arrival_event, departure_event, stop_of_event
from solver.model.works import Possession

# Programs written against release 0.1.0 import all of these from here.
__all__ = [
    "NO_TIME", "Closure", "End", "Link", "LinkKind", "Node", "Occurrence", "Range", "Run", "Scenario", "Section",
    "Stop", "Wish", "arrival_event", "departure_event", "occurrences", "stop_of_event",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Nodes, sections and runs are keyed by id, in the order of the file."""

    name: str
    description: str = ""
    period_s: int | None = None
    timezone: str | None = None
    calendar: Calendar = WEEK
    nodes: Mapping[str, Node]
    sections: Mapping[str, Section]
    closures: tuple[Closure, ...] = ()
    runs: Mapping[str, Run]
    links: tuple[Link, ...] = ()
    symmetries: tuple[Symmetry, ...] = ()
    symmetry_minute_s: int = 0
    """With the tolerance, what a line gets when it is made symmetric. Only `symmetries` bind."""
    symmetry_tolerance_s: int = 0
    corridors: tuple[SavedCorridor, ...] = ()
    possessions: tuple[Possession, ...] = ()
    measures: tuple[Measure, ...] = ()
    demand: Demand | None = None

    def __post_init__(self) -> None:
        """Runs and closures that come from another scenario take on this one's calendar.

        A symmetry goes when either of its runs is left out.
        """
        if self.symmetries:
            kept = tuple(each for each in self.symmetries if each.one in self.runs and each.other in self.runs)
            object.__setattr__(self, "symmetries", kept)
        calendar = self.calendar
        if any(run.calendar is not calendar for run in self.runs.values()):
            adopted = {
                id_: replace(run, train_days=tuple(map(calendar.adopt, run.train_days)))
                for id_, run in self.runs.items()
            }
            object.__setattr__(self, "runs", adopted)
        if any(closure.days.calendar is not calendar for closure in self.closures):
            closures = tuple(replace(closure, days=calendar.adopt(closure.days)) for closure in self.closures)
            object.__setattr__(self, "closures", closures)

    @property
    def train_count(self) -> int:
        return sum(len(run.repetitions) for run in self.runs.values())

    @property
    def call_count(self) -> int:
        """Of trains at nodes: the rows of the timetable."""
        return sum(len(run.repetitions) * len(run.stops) for run in self.runs.values())

    def choose_day(self, text: str | None) -> Day:
        """The day that an address names, or else the first on which a train runs: of dates, the first ordinary one."""
        if day := self.calendar.find(text):
            return day
        running = union(run.running_days for run in self.runs.values()) or self.calendar.every_day
        return (self._most_alike(running) if self.calendar.is_dated else running).first

    def _most_alike(self, days: Days) -> Days:
        groups = self.calendar.groups(run.running_days for run in self.runs.values())
        return max((alike & days for alike in groups), key=len)

    def alike_days(self, *, with_nights: bool = True) -> list[Days]:
        """All days, in groups that have the same trains and closures. `with_nights`: on the days either side too."""
        sets = {days for run in self.runs.values() for days in run.train_days} | {one.days for one in self.closures}
        if with_nights:
            sets |= {shifted for days in sets for shifted in (days.day_after(), days.day_before())}
        return self.calendar.groups(sets)

    def links_of(self, kind: LinkKind) -> list[Link]:
        return [link for link in self.links if link.kind is kind]

    def occurrences(self, link: Link) -> Iterator[Occurrence]:
        return occurrences(link, self.runs[link.source.run], self.runs[link.target.run])

    def with_trains_only(self) -> "Scenario":
        """Without the runs that have no date in the calendar."""
        running = [run.id for run in self.runs.values() if run.repetitions]
        return self if len(running) == len(self.runs) else self.only(running)

    def mirrored_runs(self) -> Iterator[tuple[Symmetry, Run, Run]]:
        """Each symmetry that has not lapsed. Event e of one run mirrors the e-th from the end of the other."""
        for symmetry in self.symmetries:
            one, other = self.runs[symmetry.one], self.runs[symmetry.other]
            if one.repetitions and other.repetitions:
                yield symmetry, one, other

    @property
    def optional_runs(self) -> list[str]:
        """Those that may be dropped."""
        return [run.id for run in self.runs.values() if run.drop_cost is not None]

    def bundles(self) -> list[tuple[str, ...]]:
        """The runs that may be dropped, in the groups that go or stay together."""
        groups: dict[tuple[str, str], list[str]] = {}
        for run in self.runs.values():
            if run.drop_cost is not None:
                groups.setdefault(("bundle", run.bundle) if run.bundle else ("run", run.id), []).append(run.id)
        return list(map(tuple, groups.values()))

    def whole_bundles(self, run_ids: Collection[str]) -> frozenset[str]:
        """Those of these runs that may be dropped, and all that go with them."""
        return frozenset(run for bundle in self.bundles() if any(one in run_ids for one in bundle) for run in bundle)

    def keeping(self, run_ids: Collection[str]) -> "Scenario":
        """These runs may no longer be dropped."""
        optional = (run for run in self.runs.values() if run.drop_cost is not None and run.id in run_ids)
        kept = {run.id: replace(run, drop_cost=None, bundle=None) for run in optional}
        return replace(self, runs={**self.runs, **kept}) if kept else self

    def without(self, run_ids: Collection[str]) -> "Scenario":
        return self.only(self.runs.keys() - set(run_ids)) if run_ids else self

    def only(self, run_ids: Collection[str]) -> "Scenario":
        """The same network with just these runs, and the links and symmetries among them."""
        kept = set(run_ids)
        return replace(
            self,
            runs={run.id: run for run in self.runs.values() if run.id in kept},
            links=tuple(link for link in self.links if link.source.run in kept and link.target.run in kept),
        )
