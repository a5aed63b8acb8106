"""The works timetable: the base timetable, with other trains on the days of the closures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from solver.check import Verdict, Violation, check
from solver.engine.monitor import Monitor
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.model.errors import SolverError
from solver.model.objective import floor
from solver.model.result import Options, Result, ShouldStop
from solver.model.rollout import roll_out
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Status, TrainKey
from solver.model.works import Possession, Treatment
from solver.works.buses import plan_buses
from solver.works.changes import Change, list_changes
from solver.works.fitting import Fitting, Placed
from solver.works.hits import Occasion, find_occasions
from solver.works.pieces import Piece, Variant
from solver.works.possessions import with_closures
from solver.works.ties import Ties
from solver.works.treatments import Treatments
from solver.works.turning import plan_turns
from solver.works.writing import works_document

BYSTANDER_DELAY_S = 6 * 60
"""How long a train that no closure catches may be held for one that is caught."""
_NEAR_S = 30 * 60
"""A bystander is on the same section as a caught train within this time."""
_WRITING_PER_READING = 1.5


class BrokenBaseError(Exception):
    """The base timetable breaks rules that have nothing to do with the closures."""

    def __init__(self, violations: Sequence[Violation]) -> None:
        super().__init__(violations[0].message)
        self.violations = violations


@dataclass(frozen=True, kw_only=True)
class WorksTimetable:
    document: Document
    """An ordinary scenario, with the possessions as closures."""
    scenario: Scenario
    result: Result
    changes: tuple[Change, ...]
    """Also of the trains that are caught and keep their times."""
    ran_out_of_time: bool


def plan_works(
    document: Document,
    base: Solution,
    possessions: Sequence[Possession],
    options: Options,
    should_stop: ShouldStop | None = None,
    *,
    diversions: bool = True,
    buses: bool = True,
) -> WorksTimetable:
    """`base` must keep every rule of the document but its closures. Those count beside the possessions."""
    monitor = Monitor(options, should_stop=should_stop)
    # Works move single trains, so no symmetry holds on their days.
    document = {key: value for key, value in document.items() if key != "symmetries"}
    without_works = parse_scenario(document)
    document, owners = with_closures(document, without_works, possessions)
    scenario = parse_scenario(document, known=without_works.runs)
    trains = roll_out(scenario, base)
    if broken := [one for one in check(scenario, trains, base.dropped).violations if one.closure is None]:
        raise BrokenBaseError(broken)
    monitor.keep_back(_WRITING_PER_READING * monitor.elapsed_s)

    runs = scenario.runs
    usual = {
        train.key: Variant(
            train=train.key,
            days=runs[train.run].days(train.repetition),
            treatment=Treatment.KEEP,
            pieces=(Piece.of(runs[train.run], train),),
        )
        for train in trains
    }
    # The small ones come first, so that the large ones get the time that those leave.
    occasions = sorted(find_occasions(scenario, base, owners), key=lambda one: len(one.caught))
    ties = Ties(scenario)
    plan = _Plan(scenario, ties, usual, Treatments(scenario, may_divert=diversions), occasions)
    sizes = [len(occasion.caught) + len(occasion.decisions) for occasion in occasions]
    for position, occasion in enumerate(occasions):
        plan.fit(occasion, options, monitor.share(sizes[position] / sum(sizes[position:])))
    changed, kept = plan.changed(), plan.kept()
    coaches, turns = plan_buses(scenario, usual, changed) if buses else [], list(plan_turns(scenario, changed))
    while True:
        written, solution = works_document(document, scenario, base, ties, kept, changed, turns, coaches)
        works = parse_scenario(written, known=_unchanged_runs(scenario, document, written))
        verdict = check(works, roll_out(works, solution), solution.dropped)
        # Where a station has no track for a train to wait on, it is left open which train it forms.
        fitting = [turn for turn in turns if all(one.node != turn.node for one in verdict.violations)]
        if fitting == turns:
            break
        turns = fitting
    return WorksTimetable(
        document=written,
        scenario=works,
        result=_result(works, solution, verdict, monitor),
        changes=list_changes(scenario, ties, occasions, owners, usual, kept, changed, coaches),
        ran_out_of_time=plan.ran_out_of_time,
    )


class _Plan:
    def __init__(
        self,
        scenario: Scenario,
        ties: Ties,
        usual: Mapping[TrainKey, Variant],
        treatments: Treatments,
        occasions: Sequence[Occasion],
    ) -> None:
        self.scenario, self.ties, self.usual, self.treatments = scenario, ties, usual, treatments
        self.variants: list[Variant] = []
        self.ran_out_of_time = False
        self.days_left = {key: variant.days for key, variant in usual.items()}
        """On which each train runs as usual. The trains of an occasion that is still to come are out of the way."""
        for occasion in occasions:
            for key in {**occasion.caught, **occasion.decisions}:
                self.days_left[key] = self.days_left[key].without(occasion.days)

    def fit(self, occasion: Occasion, options: Options, monitor: Monitor) -> None:
        def on_its_days(key: TrainKey) -> Variant:
            return replace(self.usual[key], days=self.usual[key].days & occasion.days)

        hit = dict.fromkeys([*occasion.caught, *occasion.decisions])
        choices = {key: self.treatments.for_train(on_its_days(key), occasion) for key in hit}
        bystanders: Placed = {
            key: replace(on_its_days(key), treatment=Treatment.RETIME, leeway_s=BYSTANDER_DELAY_S)
            for key in self._bystanders(occasion, choices)
        }
        for key in bystanders:
            self.days_left[key] = self.days_left[key].without(occasion.days)
        fitting = Fitting(self.scenario, self.ties, occasion, choices, bystanders, [*self.kept(), *self.variants])
        for key, variant in fitting.fit(options, monitor).items():
            if variant.course == self.usual[key].course:
                self.days_left[key] |= variant.days
            else:
                self.variants.append(variant)
        self.ran_out_of_time |= fitting.ran_out_of_time

    def kept(self) -> list[Variant]:
        return [replace(self.usual[key], days=days) for key, days in self.days_left.items() if days]

    def changed(self) -> list[Variant]:
        """Those of one train that are alike on several occasions are one."""
        merged: dict[object, Variant] = {}
        for variant in self.variants:
            earlier = merged.get(variant.course, variant)
            merged[variant.course] = replace(earlier, days=earlier.days | variant.days)
        return sorted(merged.values(), key=lambda one: (self.usual[one.train].pieces[0].times[0], one.train))

    def _bystanders(self, occasion: Occasion, choices: Mapping[TrainKey, Sequence[Variant]]) -> Iterator[TrainKey]:
        """The trains that come near a caught one, and those that wait for one. A pinned train never gives way."""
        passing: dict[str, set[int]] = {}
        for piece in (piece for variants in choices.values() for variant in variants for piece in variant.pieces):
            for stop, time_s in zip(piece.stops[1:], piece.times[::2], strict=True):
                passing.setdefault(stop.section, set()).add(time_s // _NEAR_S)
        partners = {other for key in choices for other in self.ties.partners(key, sharing_track=False)}
        for key, days in self.days_left.items():
            if days & occasion.days and not self.scenario.runs[key[0]].pinned:
                [piece] = self.usual[key].pieces
                legs = zip(piece.stops[1:], piece.times[::2], strict=True)
                near = ((passing.get(stop.section, ()), time_s // _NEAR_S) for stop, time_s in legs)
                if key in partners or any(slot in busy or slot - 1 in busy for busy, slot in near):
                    yield key


def _unchanged_runs(scenario: Scenario, document: Document, written: Document) -> dict[str, Run]:
    before = {run["id"]: run for run in document["runs"]}
    return {run["id"]: scenario.runs[run["id"]] for run in written["runs"] if before.get(run["id"]) == run}


def _result(scenario: Scenario, solution: Solution, verdict: Verdict, monitor: Monitor) -> Result:
    if verdict.violations:
        raise SolverError(f"The works timetable fails the check: {verdict.violations[0]}")
    least = floor(scenario)
    return Result(
        status=Status.FEASIBLE,
        floor=least,
        elapsed_s=monitor.elapsed_s,
        objective=round(verdict.objective, 4),
        bound=round(least, 4),
        solution=solution,
    )
