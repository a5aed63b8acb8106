"""Counts the trains that a solve has moved from the timetable before it."""

from datetime import datetime
from functools import lru_cache
from typing import Any

from django.urls import reverse

from psiweb.pages.frame import Frame
from services.solves.models import Solve
from services.solves.selectors import plan_of, timetables_before
from solver.analysis.comparison import is_moved, largest_shift_s
from solver.analysis.matching import match_trains


def moves_panel(frame: Frame) -> dict[str, Any]:
    """A solve that keeps trains where they are has a note of its own."""
    solve = frame.solve
    if not (frame.plans and solve and solve.result.has_timetable) or solve.is_active or solve.source:
        return {}
    if solve.options.get("keep_trains"):
        return {}
    earlier = timetables_before(solve).values_list("pk", flat=True)
    if (before := earlier.filter(pk=solve.start_from_id or 0).first() or earlier.first()) is None:
        return {}
    count, largest_s = _moved(before, solve.pk, solve.created_at)
    sides = {"before": f"solve-{before}", "after": f"solve-{solve.pk}"}
    url = reverse("pages:compare", args=[frame.scenario.pk, "changes"], query=sides)
    return {"moves": {"count": count, "largest_s": largest_s, "before": before, "url": url}}


@lru_cache(maxsize=64)
def _moved(before: int, after: int, _created_at: datetime) -> tuple[int, int]:
    """How many trains moved, and the largest shift."""
    old, new = (plan_of(Solve.objects.get(pk=pk)) for pk in (before, after))
    kept = {
        run.id for run in old.runs if (run, old.times[run.id]) == (new.scenario.runs.get(run.id), new.times.get(run.id))
    }
    old, new = (plan.only(plan.scenario.runs.keys() - kept) for plan in (old, new))
    moved = list(filter(is_moved, match_trains(old, new).pairs))
    return len({pair.after.key for pair in moved}), max(map(largest_shift_s, moved), default=0)
