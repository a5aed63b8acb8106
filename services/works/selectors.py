from dataclasses import dataclass, replace
from enum import StrEnum

from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, Q, QuerySet

from services.errors import found
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed_version
from services.scenarios.selectors import visible_scenarios, working_copy
from services.solves.masking import own_names
from services.solves.models import Result, Solve
from services.solves.outdated import ask_the_same, is_outdated
from services.solves.selectors import last_timetable, publication_of, published_solves
from services.teams.models import Membership, Role
from services.teams.rules import SEE_PLANS, SEE_RIVALS, SEE_TEAM, require, teams_where
from services.works.models import WorksOffer, WorksPlan
from solver.model.works import Possession
from solver.text.names import stretch_name
from solver.works.changes import Change


class Standing(StrEnum):
    """How the working copy's possessions stand to their last plan."""

    NO_WORKS = "no_works"
    UNSOLVED = "unsolved"
    """The base timetable is missing, or the scenario has changed since it was solved."""
    UNPLANNED = "unplanned"
    BASE_CHANGED = "base_changed"
    PLANNED = "planned"
    """The plan is for these possessions and this base. It may still be running, or have failed."""


@dataclass(frozen=True)
class Works:
    standing: Standing
    base: Solve | None
    """The timetable that a new plan would start from."""
    plan: WorksPlan | None
    """The one for the present possessions, or else the newest."""


def works_of(*, user: User, scenario: Scenario) -> Works:
    """For planners."""
    possessions = working_copy(user=user, pk=scenario.pk).document.get("possessions")
    base = last_timetable(user=user, scenario=scenario)
    if not possessions:
        return Works(Standing.NO_WORKS, base, None)
    plans = visible_plans(user=user).filter(scenario=scenario)
    # After an undo the plan from before is the right one again.
    fitting = plans.filter(possessions=possessions).first()
    if base is None or base.is_active or is_outdated(base):
        return Works(Standing.UNSOLVED, base, fitting or plans.first())
    if fitting is None:
        return Works(Standing.UNPLANNED, base, plans.first())
    return Works(Standing.PLANNED if _is_same_timetable(fitting.base, base) else Standing.BASE_CHANGED, base, fitting)


def _is_same_timetable(one: Solve, other: Solve) -> bool:
    if one.pk == other.pk:
        return True
    first, second = Result.objects.filter(solve__in=(one, other)).values_list("solution", flat=True)
    return bool(first == second) and ask_the_same(parsed_version(one.version), parsed_version(other.version))


def visible_plans(*, user: User) -> QuerySet[WorksPlan]:
    """Planners see all. Other members see those that are published, and operators those that were offered to them."""
    member = Membership.objects.filter(user=user, team=OuterRef("plan__scenario__team"), role=Role.OPERATOR)
    offered = WorksOffer.objects.filter(Exists(member.filter(operator=OuterRef("operator"))), plan=OuterRef("pk"))
    known = (
        Q(scenario__team__in=teams_where(user, SEE_PLANS)) | Q(outcome__published_at__isnull=False) | Q(Exists(offered))
    )
    return (
        WorksPlan.objects.filter(known, scenario__in=visible_scenarios(user=user).values("pk"))
        .select_related("scenario__team", "base__version", "outcome")
        .defer("scenario__document", "base__version__document")
    )


def get_plan(*, user: User, pk: int) -> WorksPlan:
    return found(visible_plans(user=user), pk=pk)


def published_plan(scenario: Scenario) -> WorksPlan | None:
    """The one whose timetable members get now."""
    return WorksPlan.objects.filter(outcome=published_solves(scenario).values("pk")[:1]).first()


def offered_plan(scenario: Scenario) -> WorksPlan | None:
    """The one whose offers hold. An offer lapses when its possessions are gone, unless its timetable is still out."""
    plan = scenario.works_plans.exclude(offered_at=None).order_by("-offered_at").first()
    has_works = Scenario.objects.get(pk=scenario.pk).document.get("possessions") if plan else None
    return plan if has_works or plan == published_plan(scenario) else None


def plan_for_member(*, user: User, scenario: Scenario) -> WorksPlan | None:
    """For those who do not plan: the one that is on offer to them, or else the published one."""
    plans = visible_plans(user=user).filter(scenario=scenario)
    if not plans.exists():
        return None
    current = (one.pk for one in (offered_plan(scenario), published_plan(scenario)) if one)
    return next(filter(None, (plans.filter(pk=pk).first() for pk in current)), None)


def offers_for(*, user: User, plan: WorksPlan) -> QuerySet[WorksOffer]:
    member = require(user, SEE_TEAM, plan.scenario.team)
    offers = plan.offers.select_related("answered_by")
    if member.role in SEE_PLANS.roles:
        return offers
    return offers.filter(operator=member.operator) if member.role == Role.OPERATOR else offers.none()


def get_offer(*, user: User, pk: int) -> WorksOffer:
    plan = found(visible_plans(user=user), offers=pk)
    return found(offers_for(user=user, plan=plan), pk=pk)


def changes_for(*, user: User, plan: WorksPlan) -> list[Change]:
    """Planners get all, observers those of published trains, and an operator those of its own."""
    member = require(user, SEE_TEAM, plan.scenario.team)
    if member.role in SEE_PLANS.roles:
        return plan.changes
    return public_changes(plan) if member.role in SEE_RIVALS.roles else changes_of_operator(plan, member.operator)


def public_changes(plan: WorksPlan) -> list[Change]:
    """Without the runs of requests that are not agreed, and without the planners' names and decisions."""
    publication = publication_of(plan.base)
    known = plan.asked.runs if publication is None else publication.solution
    changes = (change for change in plan.changes if change.is_change and change.run in known)
    return [replace(change, possessions=(), caught_by=(), decision=None) for change in changes]


def changes_of_operator(plan: WorksPlan, operator: str) -> list[Change]:
    """Under the ids that it knows."""
    names = own_names(plan.base.version.document, operator)
    return [replace(change, run=names[change.run]) for change in public_changes(plan) if change.run in names]


def possessions_for(*, user: User, plan: WorksPlan) -> list[Possession]:
    """A name or a decision may tell of a rival, so members get each by its stretch alone."""
    if require(user, SEE_TEAM, plan.scenario.team).role in SEE_PLANS.roles:
        return list(plan.asked.possessions)
    return [replace(one, id=stretch_name(plan.asked, one.stations), overrules=()) for one in plan.asked.possessions]
