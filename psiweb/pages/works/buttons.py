"""The buttons of the Works page, and the one that leads there from a clash."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST

from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.works.screen import works
from services.errors import NotFoundError, WrongStateError, found
from services.solves.actions import publish_solve
from services.solves.options import SolveOptions
from services.solves.selectors import solves_of
from services.works.actions import answer_offer, plan_closures_as_works, request_plan, send_offers, stop_plan
from services.works.models import WorksPlan
from services.works.selectors import get_offer, visible_plans
from solver.formats.scenario import on_screen
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import phrase


def _button(press: Callable[..., str | None]) -> Callable[..., HttpResponse]:
    """Tells what was done, or why not, and leads to the Works page."""

    def view(frame: Frame, **arguments: int) -> HttpResponse:
        try:
            if done := press(frame, **arguments):
                messages.success(frame.request, done)
        except (BadInputError, WrongStateError) as error:
            messages.error(frame.request, reason_of(on_screen(error)))
        return redirect(frame.url("pages:works", solve=None))

    return require_POST(scenario_page(view))


def _plan(frame: Frame, plan_id: int) -> WorksPlan:
    return found(visible_plans(user=frame.user), pk=plan_id, scenario=frame.scenario)


@_button
def plan(frame: Frame) -> None:
    longer = {"time_limit": SolveOptions.time_limit} if "longer" in frame.request.POST else {}
    request_plan(user=frame.user, scenario=frame.scenario, **longer)


@_button
def from_closures(frame: Frame) -> str:
    plan_closures_as_works(user=frame.user, scenario=frame.scenario, closures=frame.request.POST.getlist("closure"))
    return phrase("The closure is a possession now, and changes trains on its own days alone.")


@_button
def stop(frame: Frame, plan_id: int) -> None:
    stop_plan(user=frame.user, plan=_plan(frame, plan_id))


@_button
def offer(frame: Frame, plan_id: int) -> str:
    send_offers(user=frame.user, plan=_plan(frame, plan_id))
    return phrase("Each operator whose trains change has an offer.")


@_button
def publish(frame: Frame, solve_id: int) -> str:
    publish_solve(user=frame.user, solve=found(solves_of(user=frame.user, scenario=frame.scenario), pk=solve_id))
    return phrase("Published. Every member of the team now gets this timetable.")


@_button
def answer(frame: Frame, offer_id: int) -> str:
    offered, form = get_offer(user=frame.user, pk=offer_id), frame.request.POST
    if offered.plan.scenario_id != frame.scenario.pk:
        raise NotFoundError(phrase("There is no such works offer."))
    answer_offer(user=frame.user, offer=offered, accepts="reason" not in form, reason=form.get("reason", ""))
    return phrase("The planners have your answer.")


urlpatterns = [
    path("scenarios/<int:pk>/works/", works, name="works"),
    path("scenarios/<int:pk>/works/plan/", plan, name="plan-works"),
    path("scenarios/<int:pk>/works/from-closures/", from_closures, name="works-from-closures"),
    path("scenarios/<int:pk>/works/<int:plan_id>/stop/", stop, name="stop-works"),
    path("scenarios/<int:pk>/works/<int:plan_id>/offer/", offer, name="offer-works"),
    path("scenarios/<int:pk>/works/publish/<int:solve_id>/", publish, name="publish-works"),
    path("scenarios/<int:pk>/works/offers/<int:offer_id>/", answer, name="answer-works"),
]
