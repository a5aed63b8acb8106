"""Judges a timetable train by train.

It shares no code with propagation, projection or search, so a mistake there cannot hide here.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from solver.check.dropping import check_dropping
from solver.check.exclusions import check_exclusions
from solver.check.passages import Passages
from solver.check.running import check_completeness, check_links, check_running
from solver.check.sections import check_closures, check_sections
from solver.check.stations import check_stations
from solver.check.symmetry import check_symmetries
from solver.check.violation import CheckedTrains, Violation
from solver.check.works import check_works
from solver.model.objective import cost_of_dropping, objective
from solver.model.rules import Rule
from solver.model.scenario import Scenario
from solver.model.timetable import Status, Timetable, Train
from solver.text import violations as words

__all__ = ["Rule", "Verdict", "Violation", "check", "check_between_trains", "verify"]

_TOLERANCE = 0.01


@dataclass(frozen=True)
class Verdict:
    violations: tuple[Violation, ...]
    objective: float
    """In minutes, of the trains that were asked for."""


def check(
    scenario: Scenario, trains: Iterable[Train], dropped: Collection[str] = (), *, nearest: int | None = None
) -> Verdict:
    """Every rule that these trains break. For a part of a timetable, pass `scenario.only(…)`.

    With `nearest`, a heap of trains gives only so many violations for each, and not one for every two.
    """
    checked, violations = check_completeness(scenario.without(dropped), trains)
    checked = replace(checked, nearest=nearest)
    violations += [*check_dropping(scenario, dropped), *check_running(checked), *_between_trains(checked)]
    return Verdict(tuple(violations), objective(scenario, checked.trains) + cost_of_dropping(scenario, dropped))


def check_between_trains(scenario: Scenario, trains: Iterable[Train]) -> list[Violation]:
    """Like `check`, without the runs' own slots, trips and dwells."""
    return _between_trains(check_completeness(scenario, trains)[0])


def _between_trains(checked: CheckedTrains) -> list[Violation]:
    passages = Passages(checked)
    return [
        *check_links(checked),
        *check_symmetries(checked),
        *check_sections(checked, passages),
        *check_stations(checked),
        *check_exclusions(checked),
        *check_closures(checked, passages),
        *check_works(checked, passages),
    ]


def verify(scenario: Scenario, timetable: Timetable) -> Verdict:
    """Check a timetable file: its trains, and what it claims of them."""
    if timetable.trains is None:
        cause = words.NO_TIMETABLE(status=str(timetable.status)) if timetable.status else words.NO_TIMETABLE_OR_STATUS()
        return Verdict((Violation(rule=Rule.COMPLETENESS, message=cause),), 0)
    verdict = check(scenario, timetable.trains, frozenset(timetable.dropped))
    claims = (Violation(rule=Rule.CLAIM, message=text) for text in _false_claims(timetable, verdict.objective))
    return Verdict((*verdict.violations, *claims), verdict.objective)


def _false_claims(timetable: Timetable, true_objective: float) -> Iterable[str]:
    status, claimed, bound = timetable.status, timetable.objective, timetable.bound
    if status is None:
        return
    if status not in (Status.OPTIMAL, Status.FEASIBLE):
        yield words.WRONG_STATUS(status=str(status))
    if claimed is None or abs(claimed - true_objective) > _TOLERANCE:
        yield words.WRONG_OBJECTIVE(claimed=str(claimed), objective=f"{true_objective:.2f}")
    if bound is None or bound > true_objective + _TOLERANCE:
        yield words.WRONG_BOUND(bound=str(bound), objective=f"{true_objective:.2f}")
    elif status is Status.OPTIMAL and bound < true_objective - _TOLERANCE:
        yield words.NOT_OPTIMAL(bound=str(bound))
