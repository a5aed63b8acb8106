"""The steps of a negotiation. Each holds the scenario's lock, so of two at the same instant, one sees the other."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from services.errors import NotFoundError, WrongStateError, found
from services.fields import storable
from services.offers import placing
from services.offers.deadlines import due_after
from services.offers.discretion import without_rivals
from services.offers.drafting import freeze
from services.offers.models import PathRequest
from services.offers.notifying import announce, tell_of
from services.offers.offering import prepare_offer
from services.offers.selectors import get_request, terms_of, visible_requests
from services.offers.states import IN_WORK, MOVES, OFFERED, TAKEN, State
from services.offers.wishes import Proposed, read_proposal
from services.scenarios.actions import revise_for_guard
from services.scenarios.models import Scenario
from services.solves.actions import solve_working_copy
from services.solves.models import Solve
from services.solves.notifying import follow_agreements
from services.solves.options import SolveOptions
from services.teams.models import Team
from services.teams.rules import NEGOTIATE, require
from solver.editing.operations.giving_way import USUAL_DROP_COST
from solver.model.errors import BadInputError, Fault
from solver.text.message import phrase, value_phrase

LONGEST_REASON = 4000
_UNDER_WAY = (State.SUBMITTED, *IN_WORK, *OFFERED)


def permit(user: User, request: PathRequest, action: str) -> None:
    """By role, and then by state."""
    move = MOVES[action]
    require(user, move.rule, request.team)
    request.scenario.refuse_if_archived()
    if request.state not in move.sources:
        raise WrongStateError(
            phrase(
                "You cannot {action} now: the request's state is “{state}”.",
                action=action,
                state=request.state_in_words,
            )
        )


@transaction.atomic
def submit(*, user: User, request: PathRequest, reason: str = "") -> PathRequest:
    request = _begin(user, request, "submit")
    if request.replaces and request.replaces.state != State.AGREED:
        raise WrongStateError(phrase("The path that this was to change is no longer agreed. Make a new request."))
    if request.replaces and request.replaces.changes.filter(state__in=_UNDER_WAY).exists():
        raise WrongStateError(phrase("Another change to that path is under way. Withdraw it first."))
    freeze(user, request)
    return _finish(user, request, "submit", State.SUBMITTED, reason)


@transaction.atomic
def take(*, user: User, request: PathRequest, reason: str = "") -> PathRequest:
    request = _begin(user, request, "take")
    placing.copy_in(user, request)
    return _finish(user, request, "take", State.ELABORATION, reason)


@transaction.atomic
def give_back(*, user: User, request: PathRequest, reason: str) -> PathRequest:
    return _finish(user, _begin(user, request, "return"), "return", State.PRIVATE, _needed(reason))


@transaction.atomic
def make_offer(
    *,
    user: User,
    request: PathRequest,
    solve: Solve,
    final: bool = False,
    comment_until: datetime | None = None,
    reason: str = "",
) -> PathRequest:
    request = _begin(user, request, "offer")
    if solve.version.scenario_id != request.scenario_id:
        raise NotFoundError(phrase("The request's scenario has no such solve."))
    solve.version.refuse_if_works()
    if final and request.state != State.OBSERVATIONS:
        raise WrongStateError(phrase("The operator has had no draft to comment on. Make a draft offer first."))
    offer = prepare_offer(request, solve)
    if not final:
        offer.comment_until = comment_until or timezone.now() + timedelta(days=terms_of(request.team).comment_days)
    offer.save()
    request.offer, request.names = offer, offer.names
    revise_for_guard(user, request.scenario, placing.with_offer(request, offer))
    return _finish(user, request, "offer", State.FINAL_OFFER if final else State.DRAFT_OFFER, reason)


@transaction.atomic
def refuse(*, user: User, request: PathRequest, reason: str) -> PathRequest:
    return _end(user, _begin(user, request, "refuse"), "refuse", State.REJECTED, _needed(reason))


@transaction.atomic
def object_to(*, user: User, request: PathRequest, reason: str, times: Sequence[Mapping[str, Any]] = ()) -> PathRequest:
    """`times` is a counter-proposal, as `read_proposal` takes it."""
    request = _begin(user, request, "object")
    proposal = read_proposal(request.asked, times)
    placing.set_free(user, request, proposal)
    return _finish(user, request, "object", State.OBSERVATIONS, _needed(reason), proposal)


@transaction.atomic
def answer(*, user: User, request: PathRequest, reason: str) -> PathRequest:
    return _finish(user, _begin(user, request, "answer"), "answer", State.OBSERVATIONS, _needed(reason))


@transaction.atomic
def confirm(*, user: User, request: PathRequest, reason: str = "") -> PathRequest:
    request = _begin(user, request, "confirm")
    if not request.is_overdue:
        raise WrongStateError(
            phrase("The operator may comment until {due} UTC.", due=value_phrase(f"{request.due_at:%d %B %Y, %H:%M}"))
        )
    return _finish(user, request, "confirm", State.FINAL_OFFER, reason)


@transaction.atomic
def accept(*, user: User, request: PathRequest, offer: int, reason: str = "") -> PathRequest:
    """`offer` is the id of the one that the user has read."""
    request = _begin(user, request, "accept")
    if offer != request.offer_id:
        raise WrongStateError(phrase("That is not the present offer: a later one has superseded it."))
    if replaced := request.scenario.requests.filter(pk=request.replaces_id or 0, state=State.AGREED).first():
        _finish(user, replaced, "replace", State.WITHDRAWN, "")
    return _finish(user, request, "accept", State.AGREED, reason)


@transaction.atomic
def decline(*, user: User, request: PathRequest, reason: str = "") -> PathRequest:
    return _end(user, _begin(user, request, "decline"), "decline", State.REJECTED, reason)


@transaction.atomic
def reopen(*, user: User, request: PathRequest, reason: str) -> PathRequest:
    request = _begin(user, request, "reopen")
    if change := request.changes.filter(state__in=_UNDER_WAY).first():
        raise WrongStateError(
            phrase("The operator has asked to change this path. Settle “{change}” first.", change=change)
        )
    placing.set_free(user, request)
    return _finish(user, request, "reopen", State.ELABORATION, _needed(reason))


@transaction.atomic
def withdraw(*, user: User, request: PathRequest, reason: str = "") -> PathRequest:
    return _end(user, _begin(user, request, "withdraw"), "withdraw", State.WITHDRAWN, reason)


@transaction.atomic
def take_and_solve(
    *, user: User, requests: Sequence[PathRequest], options: SolveOptions, may_give_way: bool = False
) -> list[Solve]:
    """Take up those that are only submitted, and solve each of their scenarios once.

    Their own runs are never kept where they were: having been solved earlier gives a request no advantage.
    With `may_give_way`, each that has no cost of dropping yet gets the usual one, so that the most trains run.
    """
    runs: dict[Scenario, list[str]] = defaultdict(list)
    for request in sorted(requests, key=lambda request: (request.scenario_id, request.pk)):
        require(user, NEGOTIATE, request.team)
        taken = take(user=user, request=request) if request.state == State.SUBMITTED else request
        if may_give_way and taken.state in IN_WORK and placing.drop_cost_of(taken) is None:
            let_give_way(user=user, request=taken, cost=USUAL_DROP_COST)
        runs[request.scenario] += taken.names.get("runs", {}).values()
    return [solve_working_copy(user=user, scenario=one, options=options, free_runs=runs[one]) for one in runs]


@transaction.atomic
def copy_in_again(*, user: User, request: PathRequest) -> None:
    """Drop the planners' edits to the request's runs, or bring them back after they were removed."""
    request = _begin(user, request, "offer")
    placing.copy_in(user, request)
    announce(request)


@transaction.atomic
def let_give_way(*, user: User, request: PathRequest, cost: float | None) -> None:
    """A solve may leave out all of its runs, at `cost` minutes a train. Nothing of this reaches its operator."""
    placing.let_give_way(user, _begin(user, request, "offer"), cost)


def set_terms(*, user: User, team: Team, passenger_shift_s: int, freight_shift_s: int, comment_days: int) -> None:
    """For offers from now on."""
    require(user, NEGOTIATE, team)
    terms = terms_of(team)
    terms.passenger_shift_s, terms.freight_shift_s = passenger_shift_s, freight_shift_s
    terms.comment_days = comment_days
    terms.save()


def _begin(user: User, request: PathRequest, action: str) -> PathRequest:
    """The request and its scenario as they are now, both locked: always the scenario first."""
    get_request(user=user, pk=request.pk)
    scenario = found(Scenario.objects.select_for_update(), pk=request.scenario_id)
    found(PathRequest.objects.select_for_update().only("pk"), pk=request.pk)
    request = found(visible_requests(user=user), pk=request.pk)
    request.scenario = scenario
    permit(user, request, action)
    return request


def _end(user: User, request: PathRequest, action: str, state: State, reason: str) -> PathRequest:
    if request.state in TAKEN:
        placing.take_out(user, request)
    return _finish(user, request, action, state, reason)


def _finish(
    user: User, request: PathRequest, action: str, state: State, reason: str, proposal: Sequence[Proposed] = ()
) -> PathRequest:
    step = request.steps.create(
        action=action,
        state=state,
        author=user,
        reason=_sayable(request, action, reason),
        offer=request.offer,
        proposal=[proposed._asdict() for proposed in proposal],
    )
    was, request.state = request.state, state
    request.due_at = due_after(request, action)
    announce(request)
    tell_of(step)
    if State.AGREED in (was, state) and action != "replace":
        follow_agreements(request.scenario)
    return request


def _sayable(request: PathRequest, action: str, reason: str) -> str:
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
    return without_rivals(reason, request.scenario, request.operator) if MOVES[action].rule is NEGOTIATE else reason


def _needed(reason: str) -> str:
    if not reason.strip():
        raise BadInputError([Fault("reason", phrase("give a reason; the other side will read it"), ("reason",))])
    return reason
