"""By when the next step is due, and the reminders of that."""

from datetime import datetime, timedelta

from django.utils import timezone

from services.inbox.actions import notify
from services.offers import messages
from services.offers.models import PathRequest
from services.offers.notifying import company_of, planners_of
from services.offers.states import OFFERED, State

REMIND_EVERY_S = 60
REMIND_BEFORE = timedelta(days=3)
DRAFT_WITHIN = timedelta(days=120)
ANSWER_WITHIN = timedelta(weeks=2)
"""Ten working days."""


def due_after(request: PathRequest, action: str) -> datetime | None:
    """For the state that the action has just led to."""
    if action in ("take", "answer"):
        return request.due_at
    if request.state == State.DRAFT_OFFER and request.offer:
        return request.offer.comment_until
    if request.state == State.SUBMITTED:
        return timezone.now() + DRAFT_WITHIN
    is_open = request.state in (State.ELABORATION, State.OBSERVATIONS, State.FINAL_OFFER)
    return timezone.now() + ANSWER_WITHIN if is_open else None


def send_reminders() -> None:
    """Once shortly before a deadline, and once after it. Any number of processes may call this at any time."""
    near = PathRequest.objects.filter(due_at__lte=timezone.now() + REMIND_BEFORE, scenario__archived_at=None)
    for request in near.select_related("scenario__team").defer("document", "scenario__document"):
        members, is_over = company_of(request) if request.state in OFFERED else planners_of(request), request.is_overdue
        title = messages.OVERDUE if is_over else messages.DUE
        if request.state == State.DRAFT_OFFER and is_over:
            members, title = members | planners_of(request), messages.COMMENTS_ENDED
        notify(
            members,
            kind="deadline",
            title=title.filled_from(request=request.title, due=request.due_at),
            text=messages.STATE_IN[request.state](scenario=request.scenario.name),
            path=request.get_absolute_url(),
            key=f"request {request.pk} {'past' if is_over else 'near'} {request.due_at}",
        )
