from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from services.errors import WrongStateError, found
from services.fields import storable
from services.inbox.actions import notify, refresh_pages_of
from services.jobs.actions import request_stop, submit
from services.jobs.models import State
from services.offers.actions import LONGEST_REASON
from services.scenarios.actions import edit_scenario, lock_scenario
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed
from services.solves.actions import solve_working_copy
from services.solves.models import Solve
from services.solves.options import SolveOptions
from services.solves.selectors import last_timetable
from services.teams.models import Membership, Role
from services.teams.rules import PUBLISH, REQUEST_PATHS, SOLVE, require
from services.works import messages
from services.works.models import Answer, WorksOffer, WorksPlan
from services.works.selectors import Standing, changes_of_operator, get_offer, offered_plan, works_of
from solver.editing.perform import perform
from solver.model.days import union
from solver.model.errors import BadInputError, Fault
from solver.text.message import phrase

USUAL_TIME_LIMIT_S = 15


@transaction.atomic
def request_plan(*, user: User, scenario: Scenario, time_limit: float = USUAL_TIME_LIMIT_S) -> WorksPlan:
    """Plan the working copy's possessions over its last timetable, unless just that is under way."""
    require(user, SOLVE, scenario.team)
    scenario = lock_scenario(user, scenario)
    scenario.refuse_if_archived()
    time_limit, works = SolveOptions(time_limit=time_limit).time_limit, works_of(user=user, scenario=scenario)
    if works.standing is Standing.NO_WORKS:
        raise WrongStateError(phrase("The scenario has no possession. Add one first."))
    if works.standing is Standing.UNSOLVED or works.base is None:
        raise WrongStateError(phrase("Works lie over a timetable that is up to date. Solve the scenario first."))
    if works.standing is Standing.PLANNED and works.plan and works.plan.is_active and not works.plan.stop_requested:
        return works.plan
    for earlier in scenario.works_plans.filter(state__in=(State.QUEUED, State.RUNNING)):
        request_stop(earlier)
    possessions = scenario.document["possessions"]
    plan = WorksPlan(
        scenario=scenario, base=works.base, possessions=possessions, time_limit=time_limit, created_by=user
    )
    submit(plan)
    return plan


@transaction.atomic
def plan_closures_as_works(*, user: User, scenario: Scenario, closures: Sequence[str]) -> None:
    """The way out of a clash with a closure. The scenario is solved again without it, moving as little as it can."""
    require(user, SOLVE, scenario.team)
    document = lock_scenario(user, scenario).document
    edits = perform(document, parsed(document), "plan_as_works", {"closures": list(closures)}).edits
    scenario = edit_scenario(user=user, scenario=scenario, edits=edits)
    has_timetable = last_timetable(user=user, scenario=scenario) is not None
    solve_working_copy(user=user, scenario=scenario, options=SolveOptions(keep_trains=has_timetable))


def stop_plan(*, user: User, plan: WorksPlan) -> None:
    require(user, SOLVE, plan.scenario.team)
    request_stop(plan)


@transaction.atomic
def send_offers(*, user: User, plan: WorksPlan) -> None:
    """To each company whose trains change. They take the place of the offers of earlier plans."""
    require(user, PUBLISH, plan.scenario.team)
    scenario = lock_scenario(user, plan.scenario)
    scenario.refuse_if_archived()
    if scenario.is_private:
        raise WrongStateError(
            phrase("Operators do not know of this scenario yet. Open it for requests, or publish, first.")
        )
    plan = WorksPlan.objects.get(pk=plan.pk)
    if plan.outcome_id is None:
        raise WrongStateError(phrase("This plan has no timetable to offer."))
    _offer(user, plan)


def offer_on_publishing(*, user: User, solve: Solve, **_: Any) -> None:
    """No company's trains change without an offer."""
    if plan := WorksPlan.objects.filter(outcome=solve).first():
        _offer(user, plan)


def _offer(user: User, plan: WorksPlan) -> None:
    scenario = plan.scenario
    earlier = scenario.works_plans.exclude(offered_at=None).order_by("-offered_at").first()
    if earlier == plan:
        answered = {offer.operator: offer for offer in plan.offers.all()}
    else:
        answered = {offer.operator: offer for offer in earlier.offers.all()} if earlier else {}
    companies = scenario.team.memberships.filter(role=Role.OPERATOR).values_list("operator", flat=True)
    for operator in sorted(set(companies)):
        changes, before = changes_of_operator(plan, operator), answered.get(operator)
        note: dict[str, Any] = {"kind": "works", "path": _page(scenario), "actor": user}
        if not changes:
            if before and earlier != plan:
                notify(_company(scenario, operator), title=messages.NO_LONGER_HIT(scenario=scenario.name), **note)
        elif before and earlier and changes == changes_of_operator(earlier, operator):
            # Nothing is new for this company, so its answer stands.
            kept = ("answer", "reason", "answered_by", "answered_at")
            plan.offers.update_or_create(operator=operator, defaults={name: getattr(before, name) for name in kept})
        else:
            unanswered = {"answer": Answer.OPEN, "reason": "", "answered_by": None, "answered_at": None}
            plan.offers.update_or_create(operator=operator, defaults=unanswered)
            trains = len({(change.run, change.repetition) for change in changes})
            text = messages.OFFER_COVERS(count=trains, days=union(change.days for change in changes))
            notify(_company(scenario, operator), title=messages.OFFERED(scenario=scenario.name), text=text, **note)
    WorksPlan.objects.filter(pk=plan.pk).update(offered_at=timezone.now())
    refresh_pages_of(scenario.team.memberships.values_list("user", flat=True))


@transaction.atomic
def answer_offer(*, user: User, offer: WorksOffer, accepts: bool, reason: str = "") -> WorksOffer:
    """An objection needs a reason. A company may change its mind while the offer holds."""
    plan = get_offer(user=user, pk=offer.pk).plan
    require(user, REQUEST_PATHS, plan.scenario.team)
    scenario = found(Scenario.objects.select_for_update(), pk=plan.scenario_id)
    scenario.refuse_if_archived()
    if offered_plan(scenario) != plan:
        raise WrongStateError(phrase("That offer no longer holds: the works have been planned again or called off."))
    reason = storable(reason).replace("\r\n", "\n").strip()
    if len(reason) > LONGEST_REASON:
        raise BadInputError(
            [
                Fault(
                    "reason",
                    phrase("may have at most {longest:number} characters", longest=LONGEST_REASON),
                    ("reason",),
                )
            ]
        )
    if not (accepts or reason):
        raise BadInputError([Fault("reason", phrase("give a reason; the planners will read it"), ("reason",))])
    offer = WorksOffer.objects.get(pk=offer.pk)
    offer.answer, offer.reason = Answer.ACCEPTED if accepts else Answer.OBJECTED, reason
    offer.answered_by, offer.answered_at = user, timezone.now()
    offer.save()
    notify(
        scenario.team.memberships.filter(role__in=PUBLISH.roles).select_related("user"),
        kind="works",
        title=(messages.ACCEPTED if accepts else messages.OBJECTED)(operator=offer.operator, scenario=scenario.name),
        text=reason,
        path=_page(scenario),
    )
    return offer


def _company(scenario: Scenario, operator: str) -> QuerySet[Membership]:
    return scenario.team.memberships.filter(role=Role.OPERATOR, operator=operator).select_related("user")


def _page(scenario: Scenario) -> str:
    return f"/scenarios/{scenario.pk}/works/"
