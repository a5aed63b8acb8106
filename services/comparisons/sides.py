"""One side of a comparison: a version, with the timetable of one of its solves or with none."""

from dataclasses import dataclass, replace
from functools import cached_property

from django.contrib.auth.models import User

from services.errors import WrongStateError
from services.scenarios.models import Version
from services.scenarios.parsing import ParsedScenario, parsed_version
from services.scenarios.selectors import get_version
from services.solves.models import Solve
from services.solves.selectors import TimetableView, get_solve, timetable_view
from solver.analysis.differences import Difference, scenario_differences, without_equal_links
from solver.analysis.plan import Plan
from solver.check import Verdict, check
from solver.model.layout import layout_of, with_layout
from solver.text.message import joined, phrase


@dataclass(frozen=True)
class Side:
    """It holds only what its user may see."""

    version: Version
    scenario: ParsedScenario
    solve: Solve | None = None
    view: TimetableView | None = None
    anonymous: frozenset[str] = frozenset()

    @property
    def has_timetable(self) -> bool:
        return bool(self.view and self.view.solution is not None)

    @cached_property
    def plan(self) -> Plan:
        if self.view is None:
            raise WrongStateError(phrase("This version has no timetable. Solve it first."))
        return Plan(self.scenario, self.view.require_solution(), self.anonymous)

    @cached_property
    def given(self) -> Verdict | None:
        """Times from a file were never judged or priced. Where rivals are masked, they cannot be."""
        if not (self.solve and self.solve.source and self.view) or self.view.masked:
            return None
        return check(self.scenario, self.plan.trains.values())

    @property
    def objective(self) -> float | None:
        return self.given.objective if self.given else self.view.objective if self.view else None

    @property
    def caption(self) -> str:
        caption = joined(" · ", [self.scenario.name, self.version.caption])
        if self.solve is None:
            return caption
        if self.solve.source:
            return phrase("{version} · result {number} (times as given)", version=caption, number=self.solve.pk)
        return phrase("{version} · result {number}", version=caption, number=self.solve.pk)


def version_side(*, user: User, pk: int) -> Side:
    version = get_version(user=user, pk=pk)
    return Side(version, parsed_version(version))


def solve_side(*, user: User, pk: int) -> Side:
    solve = get_solve(user=user, pk=pk)
    view = timetable_view(user=user, solve=solve)
    return Side(solve.version, view.scenario, solve, view, view.anonymous)


def _with_dropped(side: Side, scenario: ParsedScenario) -> ParsedScenario:
    """A run that gave way was asked for all the same. Only planners get its links."""
    if side.view is None or not side.view.dropped:
        return scenario
    if side.view.dropped[0].drop_cost is not None:
        return parsed_version(side.version)
    return replace(scenario, runs={**scenario.runs, **{run.id: run for run in side.view.dropped}})


def asked_differences(before: Side, after: Side) -> list[Difference]:
    """Masked runs are left out: nothing is known of what was asked for them."""
    asked = ((side, with_layout(side.scenario, layout_of(parsed_version(side.version)))) for side in (before, after))
    asked = ((side, _with_dropped(side, scenario)) for side, scenario in asked)
    old, new = (scenario.only(set(scenario.runs) - side.anonymous) for side, scenario in asked)
    return scenario_differences(*without_equal_links(old, new), before.view.solution if before.view else None)
