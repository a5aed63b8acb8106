from django.contrib.auth.models import User

from psiweb.consumers.base import Message, RowConsumer
from services.errors import NotFoundError
from services.inbox.models import Inbox
from services.inbox.selectors import inbox_of, unread_notifications
from services.teams.selectors import memberships_of


class InboxConsumer(RowConsumer):
    """A user's own inbox, by the user's id."""

    model = Inbox

    def describe(self, user: User, pk: int) -> Message:
        if pk != user.pk:
            raise NotFoundError("There is no such inbox.")
        return {
            "revision": inbox_of(user=user).revision,
            "unread": unread_notifications(user=user).count(),
            "roles": {each.team.slug: [each.role, each.operator] for each in memberships_of(user=user)},
        }
