"""Publishing a timetable from its Result page, and taking that back."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from psiweb.pages.frame import Frame, scenario_page
from services.errors import WrongStateError, found
from services.solves.actions import publish_solve, unpublish_solve
from services.solves.selectors import publication_of, published_solves, solves_of
from solver.text.faults import reason_of
from solver.text.message import phrase


def publishing_panel(frame: Frame) -> dict[str, Any]:
    """The context of scenarios/result/publishing.html."""
    if not (frame.plans and (solve := frame.solve)):
        return {}
    published = published_solves(frame.scenario).select_related("version").defer("version__document").first()
    of_published = publication_of(published) if published else None
    return {
        "published": published,
        "published_lacks": of_published.lacking if of_published else (),
        "publication": publication_of(solve) if solve.result.has_timetable and not solve.is_active else None,
    }


@scenario_page
def publish(frame: Frame, solve_id: int) -> HttpResponse:
    solve = found(solves_of(user=frame.user, scenario=frame.scenario), pk=solve_id)
    try:
        publish_solve(user=frame.user, solve=solve)
    except WrongStateError as error:
        messages.error(frame.request, reason_of(error))
    else:
        messages.success(frame.request, phrase("Published. Every member of the team now gets this timetable."))
    return redirect(frame.url("pages:result"))


@scenario_page
def unpublish(frame: Frame, solve_id: int) -> HttpResponse:
    solve = found(solves_of(user=frame.user, scenario=frame.scenario), pk=solve_id)
    try:
        unpublish_solve(user=frame.user, solve=solve)
    except WrongStateError as error:
        messages.error(frame.request, reason_of(error))
    else:
        messages.success(frame.request, phrase("Taken back. Members no longer see this timetable."))
    return redirect(frame.url("pages:result"))
