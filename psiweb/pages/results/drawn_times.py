"""Which times the drawn screens show: for planners those of the working copy, even before it is solved."""

from dataclasses import replace
from typing import Any
from zlib import crc32

from django.db.models import Q
from django.http import QueryDict

from psiweb.pages.frame import Frame
from services.solves.selectors import TimetableView, solves_of, timetable_view
from solver.engine.provisional import ProvisionalTimetable, provisional_timetable
from solver.model.clock import LAST_S, parse_clock


def shows_draft(frame: Frame) -> bool:
    return frame.plans and frame.solve == frame.latest


def drawn_for(frame: Frame) -> ProvisionalTimetable | None:
    return working_times(frame) if shows_draft(frame) else solved_times(frame)


def working_times(frame: Frame, *, every_run: bool = False) -> ProvisionalTimetable:
    """A run that gave way, and still may, is left out: it would clash, and nothing is wrong."""
    assert frame.offer is not None
    view, offer = frame.view, frame.offer if every_run else frame.offer.without(runs_that_gave_way(frame))
    draft = provisional_timetable(offer, view.scenario, view.solution) if view else provisional_timetable(offer)
    # Times from a file were never checked.
    return replace(draft, unchecked=frozenset(draft.times)) if frame.shown and frame.shown.source else draft


def runs_that_gave_way(frame: Frame) -> list[str]:
    runs, dropped = frame.offer.runs if frame.offer else {}, frame.view.dropped if frame.view else ()
    return [run.id for run in dropped if run.id in runs and runs[run.id].drop_cost is not None]


def solved_times(frame: Frame) -> ProvisionalTimetable | None:
    return _as_solved(frame.view)


def earlier_drawn(
    frame: Frame, draft: ProvisionalTimetable | None, *, even_if_solved: bool
) -> ProvisionalTimetable | None:
    """The timetable that a changed draft departs from; or else, on request, the one before the one on show."""
    if draft and frame.view and draft.times != frame.view.solution:
        return solved_times(frame)
    if not (even_if_solved and frame.shown):
        return None
    solves = solves_of(user=frame.user, scenario=frame.scenario)
    earlier = Q(pk__lt=frame.shown.pk) if frame.plans else Q(published_at__lt=frame.shown.published_at)
    before = solves.filter(earlier, result__revision__gt=0).first()
    return _as_solved(timetable_view(user=frame.user, solve=before)) if before else None


def hour_choice(query: QueryDict, busy: set[int]) -> dict[str, Any]:
    """The `hour` asked for; else the first `busy` one from where the diagram was left, or from 07:00."""
    hours = sorted(busy) or [7]
    start = (parse_clock(query.get("from", "")) or 7 * 3600) // 3600
    asked = query.get("hour", "")
    is_valid = asked.isdecimal() and len(asked) < 3 and int(asked) * 3600 < LAST_S
    hour = int(asked) if is_valid else next((hour for hour in hours if hour >= start), hours[-1])
    return {"hour_s": hour * 3600, "hours": [(one, one * 3600) for one in sorted({*hours, hour})]}


def digest(*values: object) -> str:
    """A key for a live region that shows these values."""
    return f"{crc32(ascii(values).encode()):x}"


def _as_solved(view: TimetableView | None) -> ProvisionalTimetable | None:
    return (
        ProvisionalTimetable(view.scenario.only(view.solution), view.solution)
        if view and view.solution is not None
        else None
    )
