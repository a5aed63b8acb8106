"""Different ways out, each of which ends every clash of a scenario and is proven by a checked timetable."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from solver.analysis.comparison import compare, largest_shift_s
from solver.analysis.plan import Plan
from solver.check import check
from solver.diagnose.explain import Diagnosis, find_clashes
from solver.engine.monitor import Monitor, TimeIsUp
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.model.errors import SolverError
from solver.model.result import Options, ShouldStop
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.model.timetable import Status, Times
from solver.remedies.closures import ClosedDays, closed_days
from solver.remedies.cuts import (
    Omission,
    cancel_trains,
    cut_document,
    differs_by_day,
    drop_run,
    dropping,
    give_up_connection,
    give_up_symmetry,
)
from solver.remedies.losses import losses_between, trains_on_all_days
from solver.remedies.pinning import is_untouchable
from solver.remedies.repair import repair_after
from solver.remedies.widenings import describe, widened_document
from solver.solve import solve
from solver.text import remedies as words
from solver.text.phrases import RUNS
from solver.text.symmetry import GIVE_UP

MOST_REMEDIES = 3
_LOST_TRAIN_MIN, _LOST_CONNECTION_MIN, _OFF_SYMMETRY_MIN = 60, 15, 3
"""For the ranking: as bad as so many minutes more for one train."""
_RUNS_NAMED = 4
_LONGEST_POLISH_S = 6


class RemedyKind(StrEnum):
    WIDEN = "widen"
    GIVE_UP_CONNECTION = "give_up_connection"
    GIVE_UP_SYMMETRY = "give_up_symmetry"
    CANCEL_TRAIN = "cancel_train"
    DROP_RUN = "drop_run"


_SHARES = {
    RemedyKind.GIVE_UP_CONNECTION: 0.2,
    RemedyKind.GIVE_UP_SYMMETRY: 0.2,
    RemedyKind.CANCEL_TRAIN: 0.2,
    RemedyKind.WIDEN: 0.75,
    RemedyKind.DROP_RUN: 1,
}
"""In this order, each of the time that is left."""
_CUTTERS = {
    RemedyKind.GIVE_UP_CONNECTION: give_up_connection,
    RemedyKind.GIVE_UP_SYMMETRY: give_up_symmetry,
    RemedyKind.CANCEL_TRAIN: cancel_trains,
}


@dataclass(frozen=True, kw_only=True)
class Remedy:
    kind: RemedyKind
    title: str
    changes: tuple[str, ...]
    effects: tuple[str, ...]
    """Who suffers, and by how much."""
    runs: tuple[str, ...]
    """Those that it changes."""
    harm: float
    """In minutes of one train, on an average day. The least comes first."""
    document: Document
    times: Times


def find_remedies(
    document: Document,
    *,
    time_limit_s: float = 60,
    earlier: Plan | None = None,
    on_found: Callable[[Remedy], None] = lambda _: None,
    should_stop: ShouldStop | None = None,
) -> list[Remedy]:
    """The best few, ranked. Their timetables stay close to `earlier`. `on_found` is given each as it comes."""
    monitor = Monitor(Options(time_limit_s=time_limit_s), should_stop=should_stop)
    scenario = parse_scenario(document)
    diagnosis = find_clashes(scenario, monitor.share(0.3), earlier.times if earlier else None)
    finder = _Finder(
        document, scenario, diagnosis, earlier, closed_days(scenario, diagnosis.clashes, monitor.share(0.1))
    )
    found: list[Remedy] = []

    def keep(remedy: Remedy | None) -> None:
        if remedy and all(remedy.document != other.document for other in found):
            found.append(remedy)
            on_found(remedy)

    if diagnosis.fits or any(is_untouchable(scenario, clash.runs) for clash in diagnosis.clashes):
        return []
    if any(differs_by_day(scenario.only(clash.runs)) for clash in diagnosis.clashes):
        keep(finder.find(RemedyKind.DROP_RUN, monitor.share(0.1)))
    if not found:
        keep(finder.leave_out(monitor.share(0.05)))
    for kind, share in _SHARES.items():
        keep(finder.find(kind, monitor.share(share)))
    dropped = [run for remedy in found if remedy.kind is RemedyKind.DROP_RUN for run in remedy.runs]
    if dropped and len(found) < MOST_REMEDIES:
        keep(finder.find(RemedyKind.DROP_RUN, monitor, spare=dropped))
    return sorted(found, key=lambda remedy: remedy.harm)[:MOST_REMEDIES]


@dataclass(frozen=True)
class _Finder:
    document: Document
    scenario: Scenario
    diagnosis: Diagnosis
    earlier: Plan | None
    closed: ClosedDays

    def find(self, kind: RemedyKind, monitor: Monitor, spare: Collection[str] = ()) -> Remedy | None:
        try:
            monitor.leave_if_over()
            return self._widen(monitor) if kind is RemedyKind.WIDEN else self._cut(kind, monitor, spare)
        except TimeIsUp:
            return None

    def leave_out(self, monitor: Monitor) -> Remedy | None:
        """Drop just what the partial timetable lacks. That takes no search, so a planner has one way out at once."""
        times = self.diagnosis.times
        out = [run for run in self.scenario.runs.values() if run.id not in times]
        cuts = list(map(dropping, out))
        edited = cut_document(self.document, self.scenario, cuts, times)
        if not (times and out and edited) or any(run.pinned for run in out):
            return None
        after = parse_scenario(edited.document)
        if check(after, roll_out(after, times)).violations:
            return None
        changes = [*(cut.text for cut in cuts), *edited.new_slots]
        runs = [run.id for run in out]
        return self._proven(RemedyKind.DROP_RUN, _title(cuts), changes, edited.document, times, monitor, runs=runs)

    def _widen(self, monitor: Monitor) -> Remedy | None:
        repair = repair_after(self.scenario, self.diagnosis, monitor.share(0.8))
        if repair.times is None or not repair.widenings:
            return None
        borne: dict[str, int] = {}
        for each in repair.widenings:
            run = each.link.target.run if each.link else each.run
            borne[run] = borne.get(run, 0) + each.added_s
        trains = {run: len(self.scenario.runs[run].repetitions) for run in borne}
        effects = [words.BEYOND_ASKED(run=run, added=borne[run], count=trains[run]) for run in borne]
        effects.append(words.LEAST_WIDENING() if repair.status is Status.OPTIMAL else words.MAY_BE_SMALLER())
        return self._proven(
            RemedyKind.WIDEN,
            words.WIDEN(added=repair.added_s),
            [describe(self.scenario, widening) for widening in repair.widenings],
            widened_document(self.document, repair.widenings),
            repair.times,
            monitor,
            runs=list(borne),
            effects=effects,
            harm=sum(borne[run] * trains_on_all_days(self.scenario.runs[run]) for run in borne)
            / len(self.scenario.calendar.days)
            / 60,
        )

    def _cut(self, kind: RemedyKind, monitor: Monitor, spare: Collection[str]) -> Remedy | None:
        """Cut for each clash in the way that is asked for, or by dropping a run where that cannot end it."""
        document, scenario, diagnosis = self.document, self.scenario, self.diagnosis
        cuts: list[Omission] = []
        changes: list[str] = []
        while not diagnosis.fits:
            monitor.leave_if_over()
            more = list(self._cuts(kind, scenario, diagnosis, monitor, spare))
            cuts += more
            if not any(_kind_of(cut) is kind for cut in cuts):
                return None
            if not more or (edited := cut_document(document, scenario, more, diagnosis.times)) is None:
                return None
            document, scenario = edited.document, parse_scenario(edited.document)
            changes += [*(cut.text for cut in more), *edited.new_slots]
            diagnosis = find_clashes(scenario, monitor.share(0.5), diagnosis.times, thorough=False)
        runs = list(dict.fromkeys(cut.bears_on for cut in cuts))
        off_symmetry = sum(trains_on_all_days(self.scenario.runs[cut.bears_on]) for cut in cuts if cut.symmetry)
        harm = _OFF_SYMMETRY_MIN * off_symmetry / len(self.scenario.calendar.days)
        return self._proven(kind, _title(cuts), changes, document, diagnosis.times, monitor, runs=runs, harm=harm)

    def _cuts(
        self, kind: RemedyKind, scenario: Scenario, diagnosis: Diagnosis, monitor: Monitor, spare: Collection[str]
    ) -> Iterator[Omission]:
        touched: set[str] = set()
        unplaced = [(run,) for run in scenario.runs if run not in diagnosis.times]
        for runs in [clash.runs for clash in diagnosis.clashes] or unplaced:
            if not touched.isdisjoint(runs):
                continue
            clash, cut = scenario.only(runs), None
            if diagnosis.clashes and kind is not RemedyKind.DROP_RUN:
                cut = _CUTTERS[kind](clash, monitor)
            if cut is None and kind is RemedyKind.GIVE_UP_SYMMETRY:
                continue
            earlier = self.earlier.times if self.earlier else ()
            if cut := cut or drop_run(clash, earlier, spare, monitor if diagnosis.clashes else None):
                touched.add(cut.bears_on)
                yield cut

    def _proven(
        self,
        kind: RemedyKind,
        title: str,
        changes: Sequence[str],
        document: Document,
        times: Times,
        monitor: Monitor,
        *,
        runs: Sequence[str],
        effects: Sequence[str] = (),
        harm: float = 0,
    ) -> Remedy | None:
        after = parse_scenario(document)
        losses = losses_between(self.scenario, after)
        if not self.closed.allow(losses):
            return None
        close_to = tuple(self.earlier.trains.values()) if self.earlier else None
        options = Options(
            time_limit_s=min(monitor.left_s, _LONGEST_POLISH_S),
            start_from=None if close_to else times,
            close_to=close_to,
        )
        if (better := solve(after, options, should_stop=monitor.is_over).solution) is not None:
            times = better
        elif violations := check(after, roll_out(after, times)).violations:
            raise SolverError(f"The timetable of a remedy fails the check: {violations[0]}")
        return Remedy(
            kind=kind,
            title=title,
            changes=tuple(changes),
            effects=(
                *effects,
                *losses.sentences(),
                *([_moves(self.earlier, Plan(after, times))] if self.earlier else []),
            ),
            runs=tuple(runs),
            harm=harm + losses.trains_a_day * _LOST_TRAIN_MIN + losses.connections_a_day * _LOST_CONNECTION_MIN,
            document=document,
            times=times,
        )


def _kind_of(cut: Omission) -> RemedyKind:
    if cut.link or cut.symmetry:
        return RemedyKind.GIVE_UP_CONNECTION if cut.link else RemedyKind.GIVE_UP_SYMMETRY
    return RemedyKind.CANCEL_TRAIN if cut.repetitions else RemedyKind.DROP_RUN


def _title(cuts: Sequence[Omission]) -> str:
    if cuts[0].symmetry:
        return GIVE_UP(count=len(cuts))
    links, trains = sum(bool(cut.link) for cut in cuts), sum(len(cut.repetitions) for cut in cuts)
    dropped = list(dict.fromkeys(cut.run for cut in cuts if _kind_of(cut) is RemedyKind.DROP_RUN))
    return words.title_of_cuts(links, trains, dropped, {cut.days for cut in cuts})


def _moves(earlier: Plan, later: Plan) -> str:
    if not (moved := [pair for pair in compare(earlier, later).moved if pair.before.run.id == pair.after.run.id]):
        return words.NOTHING_MOVES()
    runs = list(dict.fromkeys(pair.after.run.id for pair in moved))
    names = runs if len(runs) <= _RUNS_NAMED else [RUNS(count=len(runs))]
    return words.MOVES(count=len(moved), runs=names, shift=max(map(largest_shift_s, moved)))
