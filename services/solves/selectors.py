from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from django.contrib.auth.models import User
from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, When

from services.errors import WrongStateError, found
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed, parsed_version
from services.scenarios.promises import Publication, guards
from services.solves.figures import sees_figures
from services.solves.layout import as_laid_out_now
from services.solves.masking import mask_rivals, own_names, without_choices, without_wishes
from services.solves.models import Result, Solve
from services.teams.rules import SEE_PLANS, SEE_RIVALS, SEE_TEAM, may, require, teams_where
from solver.analysis.plan import Plan
from solver.formats.timetable import parse_conflict
from solver.model.passengers import without_demand
from solver.model.rollout import roll_out
from solver.model.runs import Run
from solver.model.solution import Solution
from solver.model.timetable import Conflict, Status, Timetable
from solver.text.lapses import tells_of_lapse
from solver.text.message import phrase


def visible_solves(*, user: User) -> QuerySet[Solve]:
    """Planners see all of their team's solves, newest first. Other members see the published ones, the last first.

    For planners the works timetables come last, since they edit and solve the base.
    """
    planned = Q(version__scenario__team__in=teams_where(user, SEE_PLANS))
    published = Q(version__scenario__team__in=teams_where(user, SEE_TEAM), published_at__isnull=False)
    last = published_solves(OuterRef("version__scenario")).values("pk")[:1]
    return (
        Solve.objects.filter(planned | published)
        .annotate(is_current_publication=Case(When(pk=Subquery(last), then=True), default=False))
        .order_by(
            Case(When(planned, then=None), default="published_at").desc(nulls_last=True), "version__is_works", "-pk"
        )
        .select_related("version__scenario__team", "result", "created_by")
        .defer("version__document", "version__scenario__document", "result__solution", "result__partial")
    )


def get_solve(*, user: User, pk: int) -> Solve:
    return found(visible_solves(user=user), pk=pk)


def solves_of(*, user: User, scenario: Scenario) -> QuerySet[Solve]:
    return visible_solves(user=user).filter(version__scenario=scenario)


def latest_solves(*, user: User, scenarios: Iterable[Scenario]) -> QuerySet[Solve]:
    """The first of each scenario that has one."""
    solves = visible_solves(user=user)
    first = solves.filter(version__scenario=OuterRef("pk")).values("pk")[:1]
    chosen = Scenario.objects.filter(pk__in=[scenario.pk for scenario in scenarios]).order_by()
    return solves.filter(pk__in=chosen.annotate(first=Subquery(first)).values("first"))


def published_solves(scenario: Scenario | OuterRef) -> QuerySet[Solve]:
    """The first is the one that was published last, which members get."""
    return Solve.objects.filter(version__scenario=scenario, published_at__isnull=False).order_by("-published_at", "-pk")


def publication_of(solve: Solve) -> Publication | None:
    """What members get, or would get, of a solve that has a timetable. Unmasked. None if they get it as it is."""
    return _amended(solve, Result.objects.values_list("solution", flat=True).get(solve=solve))


def last_timetable(*, user: User, scenario: Scenario) -> Solve | None:
    """The scenario's newest solve that has a timetable."""
    return solves_of(user=user, scenario=scenario).filter(result__revision__gt=0).first()


def timetables_before(solve: Solve) -> QuerySet[Solve]:
    """The scenario's earlier solves that have one, newest first. For those who may see its plans."""
    earlier = Solve.objects.filter(version__scenario=solve.version.scenario_id, pk__lt=solve.pk, result__revision__gt=0)
    return earlier.filter(version__is_works=False)


def plan_of(solve: Solve) -> Plan:
    """Unmasked: for workers."""
    return Plan(parsed_version(solve.version), Result.objects.get(solve=solve).solution or {})


@dataclass(frozen=True, kw_only=True)
class Remarks:
    """What a solve has to say in words. They name runs and links, so only planners get any."""

    conflicts: tuple[Conflict, ...] = ()
    closest: Conflict | None = None
    """Where nothing was found or proven: where the attempt that came closest fails."""
    notes: tuple[str, ...] = ()
    error: str = ""

    @property
    def lapses(self) -> list[str]:
        return list(filter(tells_of_lapse, self.notes))

    @property
    def other_notes(self) -> list[str]:
        told = self.closest.reasons if self.closest else ()
        return [note for note in self.notes if not tells_of_lapse(note) and note not in told]

    @property
    def tight_spots(self) -> tuple[Conflict, ...]:
        return (self.closest,) if self.closest else self.conflicts


def remarks_on(*, user: User, solve: Solve) -> Remarks:
    return _remarks(solve, solve.result) if may(user, SEE_PLANS, solve.team) else Remarks()


@dataclass(frozen=True, kw_only=True)
class TimetableView:
    """All that one user may know of one solve's timetable. Pages, plots and downloads draw from this alone."""

    scenario: ParsedScenario
    """Without the runs that gave way."""
    solution: Solution | None
    dropped: tuple[Run, ...] = ()
    partial: Solution | None = None
    revision: int
    status: Status | None
    objective: float | None
    bound: float | None
    passenger_minutes: float | None = None
    remarks: Remarks = Remarks()
    masked: bool = False
    is_amended: bool = False
    """Whether runs of requests were left out or put in for members. The solve's figures do not hold for it then."""
    lacks_agreed_path: bool = False

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(
            trains=None if self.solution is None else roll_out(self.scenario, self.solution),
            dropped=() if self.solution is None else tuple(sorted(self.solution.dropped)),
            status=self.status,
            objective=self.objective,
            bound=self.bound,
            passenger_minutes=self.passenger_minutes,
            conflicts=self.remarks.conflicts,
            partial=None if self.partial is None else roll_out(self.scenario, self.partial),
            notes=self.remarks.notes,
        )

    @cached_property
    def anonymous(self) -> frozenset[str]:
        """The rivals' runs, where they are masked. Only the operator's own name an operator then."""
        return frozenset(run.id for run in self.scenario.runs.values() if self.masked and not run.operator)

    def require_solution(self) -> Solution:
        if self.solution is None:
            raise WrongStateError(phrase("This solve has no timetable."))
        return self.solution


def timetable_view(*, user: User, solve: Solve, is_just_read: bool = False) -> TimetableView:
    """The one selector that decides what a user sees of a timetable.

    With `is_just_read`, this request has the solve from the same user's `visible_solves`, so it is not read again.
    """
    view = _with_every_run(user, solve if is_just_read else get_solve(user=user, pk=solve.pk))
    if view.solution is None or not view.solution.dropped:
        return view
    dropped = tuple(run for run in view.scenario.runs.values() if run.id in view.solution.dropped)
    solution = view.solution.only(view.scenario.runs)
    return replace(view, scenario=view.scenario.without(solution.dropped), solution=solution, dropped=dropped)


def _with_every_run(user: User, solve: Solve) -> TimetableView:
    membership = require(user, SEE_TEAM, solve.team)
    result = Result.objects.get(solve=solve)  # In one read, so that times and figures belong together.
    view = TimetableView(
        scenario=as_laid_out_now(parsed_version(solve.version), solve.version),
        solution=result.solution,
        revision=result.revision,
        status=Status(result.status) if result.status else None,
        objective=result.objective,
        bound=result.bound,
    )
    if membership.role in SEE_PLANS.roles:
        remarks = _remarks(solve, result)
        return replace(view, partial=result.partial, remarks=remarks, passenger_minutes=result.passenger_minutes)
    if amended := _amended(solve, view.require_solution()):
        view = TimetableView(
            scenario=as_laid_out_now(parsed(amended.document), solve.version),
            solution=amended.solution,
            revision=result.revision,
            status=None,
            objective=None,
            bound=None,
            is_amended=True,
            lacks_agreed_path=bool(amended.lacking),
        )
    if not sees_figures(user=user, solve=solve):
        view = replace(view, status=None, objective=None, bound=None)
    view = replace(view, scenario=without_choices(view.scenario))
    if membership.role in SEE_RIVALS.roles:
        return replace(view, scenario=without_wishes(without_demand(view.scenario), view.require_solution()))
    names = own_names(amended.document if amended else solve.version.document, membership.operator)
    scenario, solution = mask_rivals(view.scenario, view.require_solution(), names)
    return replace(view, scenario=scenario, solution=solution, masked=True)


def _amended(solve: Solve, solution: Solution) -> Publication | None:
    return next(filter(None, (guard.for_publishing(solve.version, solution) for guard in guards)), None)


def _remarks(solve: Solve, result: Result) -> Remarks:
    conflicts = tuple(parse_conflict(one, parsed_version(solve.version).calendar) for one in result.conflicts)
    if conflicts and result.status == Status.UNKNOWN:
        return Remarks(closest=conflicts[0], notes=tuple(result.notes), error=solve.error)
    return Remarks(conflicts=conflicts, notes=tuple(result.notes), error=solve.error)
