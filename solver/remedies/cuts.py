"""Ways to end one clash by asking for less: a connection or symmetry given up, trains cut short or cancelled.

Each gives the cuts that take away the fewest trains over all days, or none if it cannot end the clash.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.check import check
from solver.diagnose.conflicts import conflict_of
from solver.diagnose.fitting import try_fitting
from solver.diagnose.shrink import Clash, needed_among
from solver.engine.monitor import Monitor
from solver.model.days import Days, union
from solver.model.links import Link, LinkKind
from solver.model.rollout import roll_out
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.remedies.cut_document import propagated
from solver.remedies.omission import Omission, cancelled
from solver.remedies.return_trips import both_ways, omitting
from solver.remedies.shortening import cut_short, likewise, share_lost
from solver.text import remedies as words
from solver.text.names import link_name, symmetry_name

_SHARE_OF_ONE_TRIAL = 0.2
_RUNS_TRIED = 4
"""Of one clash, those with the fewest trains."""


@dataclass(frozen=True)
class Cutter:
    scenario: Scenario
    runs: Sequence[str]
    """Those of the clash."""
    times: Times
    """Some for every run of the scenario, to name its trains and pair them with their return trips."""
    monitor: Monitor

    @cached_property
    def clash(self) -> Scenario:
        return self.scenario.only(self.runs)

    def give_up_connection(self) -> list[Omission]:
        clash = self.clash

        def held(link: Link) -> int:
            return sum(not lapsed for *_, lapsed in clash.occurrences(link))

        for link in sorted(clash.links_of(LinkKind.CONNECTION), key=lambda link: link.weight * held(link)):
            if self._fits(replace(clash, links=tuple(other for other in clash.links if other != link))):
                return [Omission(text=words.GIVE_UP(link=link_name(clash, link)), link=link)]
        return []

    def give_up_symmetry(self) -> list[Omission]:
        clash = self.clash
        for symmetry in sorted(clash.symmetries, key=lambda symmetry: len(clash.runs[symmetry.one].repetitions)):
            if self._fits(replace(clash, symmetries=tuple(other for other in clash.symmetries if other != symmetry))):
                return [Omission(text=words.GIVE_UP(link=symmetry_name(symmetry)), symmetry=symmetry)]
        return []

    def cancel_trains(self) -> list[Omission]:
        """Of one run and their return trips, and no more than half of them."""
        cuts = (self._cancelling(run) for run in self._movable())
        return self._least(both_ways(self.scenario, cut, self.times) for cut in cuts if cut)

    def cut_short(self) -> list[Omission]:
        if (slots := propagated(self.clash)) is None:
            return []
        within = {id_: run.within(*zip(*slots[id_], strict=True)) for id_, run in self.clash.runs.items()}

        def options() -> Iterator[list[Omission] | None]:
            for run in self._movable()[:_RUNS_TRIED]:
                trains = self._cancelling(run) or self._dropping(run)
                cut = cut_short(replace(self.clash, runs=within), trains, self._fits)
                if cut and (both := both_ways(self.scenario, cut, self.times)):
                    alike = [likewise(self.scenario, cut, opposite) for opposite in both[1:]]
                    yield [cut, *filter(None, alike)] if all(alike) else None

        return self._least(options())

    def drop_run(self, earlier: Collection[str], spare: Collection[str], clashes: Sequence[Clash]) -> list[Omission]:
        """The one that loses the fewest trains for each of the known `clashes` that it ends.

        Of equals a newcomer, or else the one listed last. From a proven clash it goes only on the days that it must.
        """

        def loss_for_a_clash(cuts: list[Omission]) -> float:
            gone = {cut.run for cut in cuts if cut.takes_whole_run}
            return trains_lost(self.scenario, cuts) / max(sum(not gone.isdisjoint(one.runs) for one in clashes), 1)

        runs = [run for run in reversed(list(self.clash.runs.values())) if not run.pinned and run.id not in spare]
        runs.sort(key=lambda run: (run.id in earlier, run.weight))
        tried = {run.id for run in self._movable()[:_RUNS_TRIED] if clashes}
        cuts = (self._dropping(run) if run.id in tried else omitting(run, run.repetitions, None, ()) for run in runs)
        options = filter(None, (both_ways(self.scenario, cut, self.times) for cut in cuts))
        return min(options, key=loss_for_a_clash, default=[])

    def _least(self, options: Iterable[list[Omission] | None]) -> list[Omission]:
        return min(filter(None, options), key=lambda cuts: trains_lost(self.scenario, cuts), default=[])

    def _movable(self) -> list[Run]:
        runs = (run for run in self.clash.runs.values() if not run.pinned)
        return sorted(runs, key=lambda run: (run.weight, len(run.repetitions)))

    def _dropping(self, run: Run) -> Omission:
        return omitting(run, run.repetitions, self._days_to_cancel(run, run.repetitions), ())

    def _cancelling(self, run: Run) -> Omission | None:
        def suffice(trains: Sequence[int]) -> bool:
            return self._fits(cancelled(self.clash, run, trains, self.clash.calendar.every_day))

        if len(run.repetitions) == 1:
            return None
        near_miss, in_the_way = self._near_miss
        trains = [n for n in run.repetitions if (run.id, n) in in_the_way][: len(run.repetitions) // 2]
        if not (trains and suffice(trains)):
            return None
        trains = sorted(needed_among(trains, suffice))
        return omitting(run, trains, self._days_to_cancel(run, trains), near_miss[run.id])

    @cached_property
    def _near_miss(self) -> tuple[Times, set[tuple[str, int]]]:
        """And the trains that break a rule in it."""
        times = conflict_of(self.clash, Clash(tuple(self.clash.runs), True), self.monitor).near_miss
        violations = check(self.clash, roll_out(self.clash, times)).violations if times else ()
        return times, {train for violation in violations for train in violation.trains}

    def _days_to_cancel(self, run: Run, trains: Sequence[int]) -> Days | None:
        """The days on which these trains must go. None stands for all on which they run."""
        if not differs_by_day(self.clash):
            return None

        def suffice(days: Sequence[Days]) -> bool:
            return self._fits(cancelled(self.clash, run, trains, union(days)))

        own = union(map(run.days, trains))
        needed = union(needed_among([alike for alike in self.clash.alike_days() if alike & own], suffice))
        return None if needed & own == own else needed

    def _fits(self, scenario: Scenario) -> bool:
        self.monitor.leave_if_over()
        return try_fitting(scenario, self.monitor.share(_SHARE_OF_ONE_TRIAL)).times is not None


def trains_lost(scenario: Scenario, cuts: Iterable[Omission]) -> float:
    """On all days together. A train that is cut short counts by the share of its running time that it loses."""
    sizes = ((scenario.runs[cut.run], cut) for cut in cuts if cut.run)
    return sum(cut.size(run) * (share_lost(run, cut.stretch) if cut.stretch else 1) for run, cut in sizes)


def differs_by_day(scenario: Scenario) -> bool:
    days = {days for run in scenario.runs.values() for days in run.train_days if days}
    return len(days) > 1 or any(not closure.days.is_every_day for closure in scenario.closures)
