"""One side of a comparison: a version, with the timetable of one of its solves or with none."""

from dataclasses import dataclass
from functools import cached_property

from django.contrib.auth.models import User

from services.errors import WrongStateError
from services.scenarios.models import Version
from services.scenarios.parsing import ParsedScenario, parsed_version
from services.scenarios.selectors import get_version
from services.solves.models import Solve
from services.solves.selectors import TimetableView, get_solve, timetable_view
from services.teams.rules import SEE_TEAM, require
from solver.analysis.differences import Difference, scenario_differences
from solver.analysis.plan import Plan
from solver.check import Verdict, check
from solver.model.layout import layout_of, with_layout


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
            raise WrongStateError("This version has no timetable. Solve it first.")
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
        caption = f"{self.scenario.name} · {self.version.caption}"
        if self.solve is None:
            return caption
        return f"{caption} · result {self.solve.pk}" + " (times as given)" * bool(self.solve.source)


def version_side(*, user: User, pk: int) -> Side:
    version = get_version(user=user, pk=pk)
    return Side(version, parsed_version(version))


def solve_side(*, user: User, pk: int) -> Side:
    solve = get_solve(user=user, pk=pk)
    view = timetable_view(user=user, solve=solve)
    own = require(user, SEE_TEAM, solve.team).operator
    anonymous = frozenset(run.id for run in view.scenario.runs.values() if view.masked and run.operator != own)
    return Side(solve.version, view.scenario, solve, view, anonymous)


def asked_differences(before: Side, after: Side) -> list[Difference]:
    """Masked runs are left out: nothing is known of what was asked for them."""
    asked = ((side, with_layout(side.scenario, layout_of(parsed_version(side.version)))) for side in (before, after))
    old, new = (scenario.only(set(scenario.runs) - side.anonymous) for side, scenario in asked)
    return scenario_differences(old, new, before.view.solution if before.view else None)
