from django.contrib.auth.models import User
from django.db.models import F, Q, QuerySet

from services.disk import skipped_if_disk_is_full
from services.inbox.models import Inbox, Notification
from services.teams.rules import SEE_PLANS


def inbox_of(*, user: User) -> Inbox:
    """Its row is made when a page first follows it."""
    with skipped_if_disk_is_full():
        return Inbox.objects.get_or_create(user=user)[0]
    return Inbox(user=user)


def visible_notifications(*, user: User) -> QuerySet[Notification]:
    """Newest first, from all of the user's teams; but only what they were told in the capacity that they have now."""
    unchanged = Q(role=F("membership__role"), operator=F("membership__operator"))
    still_plans = Q(role__in=SEE_PLANS.roles, membership__role__in=SEE_PLANS.roles)
    return Notification.objects.filter(unchanged | still_plans, membership__user=user).select_related(
        "membership__team"
    )


def unread_notifications(*, user: User) -> QuerySet[Notification]:
    return visible_notifications(user=user).filter(read_at=None)
