"""Finds one remedy of a given kind, and proves it by a checked timetable."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from solver.analysis.comparison import compare, largest_shift_s
from solver.analysis.plan import Plan
from solver.check import check
from solver.diagnose.explain import Diagnosis, find_clashes
from solver.engine.monitor import Monitor, TimeIsUp
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.infrastructure.candidates import UnitCosts
from solver.model.errors import SolverError
from solver.model.result import Options
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Status, Times
from solver.remedies.building import cheapest_building
from solver.remedies.closures import ClosedDays
from solver.remedies.cut_document import cut_document, propagated
from solver.remedies.cuts import Cutter, trains_lost
from solver.remedies.losses import losses_between, trains_on_all_days
from solver.remedies.omission import Omission, cancelled
from solver.remedies.remedy import Remedy, RemedyKind
from solver.remedies.repair import repair_after
from solver.remedies.return_trips import both_ways, directions, omitting
from solver.remedies.widenings import describe, widened_document
from solver.solve import solve
from solver.text import remedies as words
from solver.text.phrases import RUNS, TRAINS
from solver.text.symmetry import GIVE_UP

_LOST_TRAIN_MIN, _LOST_CONNECTION_MIN, _OFF_SYMMETRY_MIN = 60, 15, 3
"""For the ranking: as bad as so many minutes more for one train."""
_BUILDING_MIN = 1_000
"""Building takes years, so it ranks behind all but the loss of whole lines."""
_RUNS_NAMED = 4
_LONGEST_POLISH_S = 6
_CUTTERS = {
    RemedyKind.GIVE_UP_CONNECTION: Cutter.give_up_connection,
    RemedyKind.GIVE_UP_SYMMETRY: Cutter.give_up_symmetry,
    RemedyKind.CANCEL_TRAIN: Cutter.cancel_trains,
    RemedyKind.CUT_SHORT: Cutter.cut_short,
}


@dataclass(frozen=True)
class RemedyFinder:
    document: Document
    scenario: Scenario
    diagnosis: Diagnosis
    earlier: Plan | None
    closed: ClosedDays
    unit_costs: UnitCosts

    def find(self, kind: RemedyKind, monitor: Monitor, spare: Collection[str] = ()) -> Remedy | None:
        try:
            monitor.leave_if_over()
            if kind is RemedyKind.BUILD:
                return self._build(monitor)
            return self._widen(monitor) if kind is RemedyKind.WIDEN else self._cut(kind, monitor, spare)
        except TimeIsUp:
            return None

    def leave_out(self, monitor: Monitor) -> Remedy | None:
        """Drop just what the partial timetable lacks, both ways. That takes no search, so it is there at once."""
        times, cuts = Solution.of(self.diagnosis.times), list[Omission]()
        rest, named = _required(self.scenario), _some_times(self.scenario, times)
        for id_ in [run for run in rest.runs if run not in times]:
            if (run := rest.runs.get(id_)) is None:
                continue
            if run.pinned or not (both := both_ways(rest, omitting(run, run.repetitions, None, ()), named)):
                return None
            cuts += both
            for cut in both:
                trains = cut.repetitions or rest.runs[cut.run].repetitions
                rest = cancelled(rest, rest.runs[cut.run], trains, cut.days or rest.calendar.every_day)
            rest = rest.with_trains_only()
        if not (times and cuts and (edited := cut_document(self.document, self.scenario, cuts, times))):
            return None
        after = _required(parse_scenario(edited.document))
        if check(after, roll_out(after, times)).violations:
            return None
        changes, runs = [*(cut.text for cut in cuts), *edited.new_slots], list(dict.fromkeys(cut.run for cut in cuts))
        title = _title(self.scenario, cuts)
        return self._proven(RemedyKind.DROP_RUN, title, changes, edited.document, times, monitor, runs=runs)

    def as_it_is(self, monitor: Monitor) -> Remedy | None:
        title, times, effects = words.AS_IT_IS(), self.diagnosis.times, [words.EXACT_FINDS_ONE()]
        return self._proven(RemedyKind.AS_IT_IS, title, (), self.document, times, monitor, runs=(), effects=effects)

    def _build(self, monitor: Monitor) -> Remedy | None:
        found = cheapest_building(self.document, self.scenario, self.unit_costs, self.diagnosis, monitor.share(0.8))
        if found is None:
            return None
        title, changes, effect, runs, document, times = found
        return self._proven(
            RemedyKind.BUILD, title, changes, document, times, monitor, runs=runs, effects=[effect], harm=_BUILDING_MIN
        )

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
        short_runs: dict[str, str] = {}
        known, harm = dict(scenario.runs), 0.0
        while not diagnosis.fits:
            monitor.leave_if_over()
            more = list(self._cuts(kind, _required(scenario), diagnosis, monitor, spare))
            cuts += more
            if not any(_kind_of(cut) is kind for cut in cuts):
                return None
            if not more or (edited := cut_document(document, scenario, more, diagnosis.times)) is None:
                return None
            harm += _LOST_TRAIN_MIN * trains_lost(scenario, (cut for cut in more if cut.stretch))
            document, scenario = edited.document, parse_scenario(edited.document)
            known = {**scenario.runs, **known}
            short_runs |= {short: short_runs.get(origin, origin) for short, origin in edited.short_runs.items()}
            changes += [*(cut.text for cut in more), *edited.new_slots]
            diagnosis = find_clashes(scenario, monitor.share(0.5), diagnosis.times, thorough=False)
        harm += _OFF_SYMMETRY_MIN * sum(trains_on_all_days(known[cut.bears_on]) for cut in cuts if cut.symmetry)
        return self._proven(
            kind,
            _title(replace(scenario, runs=known), cuts),
            changes,
            document,
            diagnosis.times,
            monitor,
            runs=list(dict.fromkeys([*(cut.bears_on for cut in cuts), *short_runs])),
            harm=harm / len(scenario.calendar.days),
            short_runs=short_runs,
        )

    def _cuts(
        self, kind: RemedyKind, scenario: Scenario, diagnosis: Diagnosis, monitor: Monitor, spare: Collection[str]
    ) -> Iterator[Omission]:
        touched: set[str] = set()
        unplaced = [(run,) for run in scenario.runs if run not in diagnosis.times]
        times, earlier = _some_times(scenario, diagnosis.times), self.earlier.times if self.earlier else ()
        for runs in [clash.runs for clash in diagnosis.clashes] or unplaced:
            if not touched.isdisjoint(runs):
                continue
            cutter = Cutter(scenario, runs, times, monitor)
            cuts = _CUTTERS[kind](cutter) if diagnosis.clashes and kind is not RemedyKind.DROP_RUN else []
            if not cuts and kind is not RemedyKind.GIVE_UP_SYMMETRY:
                cuts = cutter.drop_run(earlier, spare, diagnosis.clashes)
            touched.update(cut.bears_on for cut in cuts)
            if len(cuts) > 1:  # The line's next cut must pair its trains with those that are left.
                touched.update(run.id for runs in directions(scenario, scenario.runs[cuts[0].run]) for run in runs)
            yield from cuts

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
        short_runs: Mapping[str, str] | None = None,
    ) -> Remedy | None:
        after = parse_scenario(document)
        losses = losses_between(self.scenario, after, short_runs or {})
        if not self.closed.allow(losses):
            return None
        times = Solution.of(times).only(after.runs) | Solution(dropped=frozenset(after.optional_runs))
        close_to = tuple(self.earlier.trains.values()) if self.earlier else None
        options = Options(
            time_limit_s=min(monitor.left_s, _LONGEST_POLISH_S),
            start_from=None if close_to else times,
            close_to=close_to,
        )
        if (better := solve(after, options, should_stop=monitor.is_over).solution) is not None:
            times = better
        elif violations := check(after, roll_out(after, times), after.optional_runs).violations:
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


def _required(scenario: Scenario) -> Scenario:
    """A run that may be dropped needs no remedy."""
    return scenario.without(scenario.optional_runs)


def _some_times(scenario: Scenario, placed: Times) -> Times:
    """A run without a place has its earliest, or where its links contradict each other those of its own slots."""
    slots = propagated(scenario) or propagated(replace(scenario, links=())) or {}
    earliest = {run: [slot.low for slot in own] for run, own in slots.items()}
    return {
        run.id: placed.get(run.id) or earliest.get(run.id) or [0] * run.event_count for run in scenario.runs.values()
    }


def _kind_of(cut: Omission) -> RemedyKind:
    if cut.stretch:
        return RemedyKind.CUT_SHORT
    if cut.link or cut.symmetry:
        return RemedyKind.GIVE_UP_CONNECTION if cut.link else RemedyKind.GIVE_UP_SYMMETRY
    return RemedyKind.CANCEL_TRAIN if cut.repetitions else RemedyKind.DROP_RUN


def _title(scenario: Scenario, cuts: Sequence[Omission]) -> str:
    def trains_of(some: Iterable[Omission]) -> int:
        return sum(len(cut.repetitions or scenario.runs[cut.run].repetitions) for cut in some)

    if short := trains_of(cut for cut in cuts if cut.stretch):
        others = trains_of(cut for cut in cuts if not cut.stretch)
        told = words.SHORTEN_AND_CANCEL if others else words.SHORTEN
        return told.filled_from(trains=TRAINS(count=short), others=TRAINS(count=others))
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
