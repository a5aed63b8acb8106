"""The buttons of a request's page, and what each one does."""

from datetime import UTC, datetime, time, timedelta
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.urls import reverse
from django.utils import timezone

from psiweb.api.negotiating import STEPS
from psiweb.pages.requests.frame import RequestFrame
from services.errors import NotFoundError
from services.offers import actions, drafting
from services.offers.placing import drop_cost_of
from services.offers.review import clashes_of, gave_way, solved_shifts
from services.offers.selectors import terms_of
from services.offers.states import MOVES
from services.offers.trials import start_trial
from services.offers.wishes import key_event
from services.solves.options import SolveOptions
from services.solves.selectors import get_solve, solves_of
from solver.editing import typed
from solver.editing.keys import read_all
from solver.model.clock import short_clock
from solver.model.errors import BadInputError
from solver.model.runs import stop_of_event
from solver.text.faults import reason_of
from solver.text.message import phrase
from solver.text.words import signed_minutes

MOST_SOLVES = 5


class Button(NamedTuple):
    label: str
    question: str
    explanation: str
    reason: str = ""
    """The label of the reason, where one is needed."""
    is_primary: bool = False
    is_refused: bool = False


BUTTONS = {
    "withdraw": Button(
        phrase("Withdraw"),
        phrase("Withdraw this request?"),
        phrase("Its paths become free for others. This cannot be undone."),
    ),
    "return": Button(
        phrase("Return", context="request"),
        phrase("Return this request?"),
        phrase("It becomes private again, to be mended."),
        phrase("What to mend"),
    ),
    "refuse": Button(
        phrase("Refuse"),
        phrase("Refuse this request?"),
        phrase("Its runs leave the scenario. This is final."),
        phrase("Reason"),
    ),
    "decline": Button(
        phrase("Decline"), phrase("Decline the final offer?"), phrase("The request ends, and its paths become free.")
    ),
    "reopen": Button(
        phrase("Reopen"),
        phrase("Reopen this agreement?"),
        phrase("The path is free to move, and leaves the published timetable until it is agreed again."),
        phrase("Reason"),
    ),
    "answer": Button(
        phrase("Answer"),
        phrase("Answer the objection"),
        phrase("You can then make a new offer, or refuse."),
        phrase("Your answer"),
    ),
    "object": Button(
        phrase("Object"),
        phrase("Object to this offer"),
        phrase("The offered times will then no longer be held for you."),
        phrase("Reason"),
    ),
    "submit": Button(
        phrase("Submit"),
        phrase("Submit this request?"),
        phrase("The planners see it, and it no longer changes."),
        "",
        True,
    ),
    "take": Button(
        phrase("Take up"), phrase("Take this request up?"), phrase("Its runs are copied into the scenario."), "", True
    ),
    "offer": Button(
        phrase("Offer", context="verb"),
        phrase("Make an offer"),
        phrase("Its times stay fixed until the operator has answered."),
        "",
        True,
    ),
    "confirm": Button(
        phrase("Confirm"),
        phrase("Confirm the offer as final?"),
        phrase("The operator can then accept or decline."),
        "",
        True,
    ),
    "accept": Button(
        phrase("Accept"),
        phrase("Accept this offer?"),
        phrase("The offered trains are then agreed, at these times."),
        "",
        True,
    ),
}


class StepForm(forms.Form):
    reason = forms.CharField(required=False)
    solve = forms.IntegerField(required=False, min_value=0, max_value=2**62)
    offer = forms.IntegerField(required=False, min_value=0)
    final = forms.BooleanField(required=False)
    comment_until = forms.DateField(required=False)


def dialogs(frame: RequestFrame) -> dict[str, Any]:
    """The context of requests/steps.html."""
    posted = frame.http.POST.get("do")
    buttons = {name: BUTTONS[name]._replace(is_refused=name == posted) for name in BUTTONS if name in frame.actions}
    context: dict[str, Any] = {"buttons": buttons}
    if frame.solve:
        context["clashes"] = clashes_of(user=frame.user, request=frame.row, solve=frame.solve)
        context["gave_way"] = gave_way(user=frame.user, request=frame.row, solve=frame.solve)
    if "offer" in frame.actions:
        context["drop_cost"] = drop_cost_of(frame.row)
        solves = solves_of(user=frame.user, scenario=frame.row.scenario).filter(
            result__revision__gt=0, version__is_works=False
        )
        context["solves"] = [
            (
                solve,
                signed_minutes(max((shift.largest_s for shift in shifts), key=abs)),
                any(one.losses for one in shifts),
            )
            for solve in solves[:MOST_SOLVES]
            if not solve.is_active and (shifts := solved_shifts(user=frame.user, request=frame.row, solve=solve))
        ]
        context["today"] = timezone.now().date()
        context["comment_until"] = context["today"] + timedelta(days=terms_of(frame.row.team).comment_days)
    return context


def perform(frame: RequestFrame) -> str:
    """Does what was posted, and returns where to go next."""
    user, row, action = frame.user, frame.row, frame.http.POST.get("do", "")
    if action in STEPS:
        return _step(frame, action)
    if action == "copy":
        return reverse("pages:request-runs", args=[drafting.copy_request(user=user, request=row).pk])
    if action == "delete":
        drafting.delete_request(user=user, request=row)
        return reverse("pages:requests", args=[row.team.slug])
    if action == "rename":
        drafting.rewrite_request(user=user, request=row, title=frame.http.POST.get("title", ""))
    elif action == "try":
        start_trial(user=user, request=row)
    elif action == "solve":
        actions.take_and_solve(user=user, requests=[row], options=SolveOptions(keep_trains=True, stop_early=True))
    elif action == "give-way":
        cost = read_all({"cost": frame.http.POST.get("cost")}, {"cost": typed.number})["cost"]
        actions.let_give_way(user=user, request=row, cost=cost)
    elif action == "copy-in":
        actions.copy_in_again(user=user, request=row)
        messages.success(frame.http, phrase("The scenario has the runs as they were requested."))
    else:
        raise NotFoundError(phrase("There is no such action."))
    return row.get_absolute_url()


def _step(frame: RequestFrame, action: str) -> str:
    actions.permit(frame.user, frame.row, action)
    if not (form := StepForm(frame.http.POST)).is_valid():
        name, causes = next(iter(form.errors.items()))
        raise BadInputError.at(name.replace("_", " "), str(causes[0]))
    given = form.cleaned_data
    arguments: dict[str, Any] = {"reason": given["reason"]}
    if action == "accept":
        arguments["offer"] = given["offer"]
    elif action == "object":
        arguments["times"] = _proposal(frame)
    elif action == "offer":
        until = given["comment_until"] and datetime.combine(given["comment_until"], time(23, 59, 59), UTC)
        solve = get_solve(user=frame.user, pk=given["solve"] or 0)
        arguments |= {"solve": solve, "final": given["final"], "comment_until": until}
    row = STEPS[action][0](user=frame.user, request=frame.row, **arguments)
    messages.success(frame.http, phrase("You {deed}.", deed=MOVES[action].deed))
    return reverse("pages:requests", args=[row.team.slug]) if action == "return" else row.get_absolute_url()


def _proposal(frame: RequestFrame) -> list[dict[str, Any]]:
    """The form has a field for each run: another value for its time that matters."""
    times = []
    for run, text in zip(frame.row.asked.runs.values(), frame.http.POST.getlist("times"), strict=False):
        if text.strip():
            event = key_event(run)
            index = stop_of_event(event)
            node = run.stops[index].node
            visit = sum(stop.node == node for stop in run.stops[event % 2 : index + 1])
            try:
                clock = short_clock(typed.clock(text))
            except ValueError as error:
                raise BadInputError.at(run.id, reason_of(error)) from error
            times.append({"run": run.id, "node": node, "visit": visit, "arrival" if event % 2 else "departure": clock})
    return times
