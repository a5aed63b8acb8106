"""The buttons of the Conflicts page."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from psiweb.pages.frame import Frame, scenario_page
from services.errors import EditClashError, WrongStateError, found
from services.remedies.actions import apply_remedy, seek_remedies, stop_seeking, undo_remedy
from services.remedies.models import Goal, Remedy
from services.remedies.selectors import visible_remedies
from services.scenarios.selectors import visible_versions
from services.solves.history import restore_with_timetable
from services.solves.models import Solve
from services.solves.options import LONGEST_TIME_LIMIT_S, SolveOptions
from services.solves.selectors import solves_of
from solver.formats.scenario import on_screen
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import paragraph, phrase


def _button(press: Callable[..., str | None]) -> Callable[..., HttpResponse]:
    """Tells what was done, or why not, and goes back to the same view."""

    def view(frame: Frame, **arguments: int) -> HttpResponse:
        try:
            if done := press(frame, **arguments):
                messages.success(frame.request, done)
        except (BadInputError, EditClashError, WrongStateError) as error:
            messages.error(frame.request, paragraph(reason_of(on_screen(error)), phrase("Nothing was changed.")))
        return redirect(reverse("pages:conflicts", args=[frame.scenario.pk], query=frame.request.GET))

    return require_POST(scenario_page(view))


def _solve(frame: Frame, solve_id: int) -> Solve:
    return found(solves_of(user=frame.user, scenario=frame.scenario), pk=solve_id)


def _remedy(frame: Frame, remedy_id: int) -> Remedy:
    return found(visible_remedies(user=frame.user), pk=remedy_id, solve__version__scenario=frame.scenario)


@_button
def seek(frame: Frame, solve_id: int) -> None:
    """Each further search gets twice as long."""
    solve = _solve(frame, solve_id)
    last = solve.remedy_searches.filter(goal=Goal.REMEDIES).first()
    time_limit = min(2 * last.time_limit, LONGEST_TIME_LIMIT_S) if last else SolveOptions.time_limit
    seek_remedies(user=frame.user, solve=solve, time_limit=time_limit)


@_button
def stop(frame: Frame, solve_id: int) -> None:
    stop_seeking(user=frame.user, solve=_solve(frame, solve_id))


@_button
def apply(frame: Frame, remedy_id: int) -> str:
    if apply_remedy(user=frame.user, remedy=_remedy(frame, remedy_id)):
        return phrase("Applied. The scenario has a timetable again.")
    return phrase("Applied. The scenario has other changes too, so solve again to see whether it fits.")


@_button
def undo(frame: Frame, remedy_id: int) -> str:
    undo_remedy(user=frame.user, remedy=_remedy(frame, remedy_id))
    return phrase("The remedy is undone.")


@scenario_page
def revert(frame: Frame, version_id: int) -> HttpResponse:
    version = found(visible_versions(user=frame.user), pk=version_id, scenario=frame.scenario)
    restore_with_timetable(user=frame.user, version=version)
    messages.success(
        frame.request, phrase("Back to version {number}. What you had is kept under Versions.", number=version.number)
    )
    return redirect(frame.url("pages:result", solve=None))


urlpatterns = [
    path("scenarios/<int:pk>/solves/<int:solve_id>/remedies/", seek, name="seek-remedies"),
    path("scenarios/<int:pk>/solves/<int:solve_id>/remedies/stop/", stop, name="stop-seeking"),
    path("scenarios/<int:pk>/remedies/<int:remedy_id>/apply/", apply, name="apply-remedy"),
    path("scenarios/<int:pk>/remedies/<int:remedy_id>/undo/", undo, name="undo-remedy"),
    path("scenarios/<int:pk>/conflicts/revert/<int:version_id>/", require_POST(revert), name="revert"),
]
