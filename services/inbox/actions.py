from collections.abc import Iterable
from functools import partial

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.text import Truncator

from services.fields import storable
from services.inbox.models import Inbox, Notification
from services.inbox.selectors import unread_notifications
from services.languages.selectors import language_for_mail
from services.mail import send_mail
from services.teams.models import Membership
from solver.text.message import with_texts

LONGEST_TITLE, LONGEST_TEXT = 300, 1000


@transaction.atomic
def notify(
    members: Iterable[Membership],
    *,
    kind: str,
    title: str,
    path: str,
    text: str = "",
    key: str = "",
    actor: User | None = None,
) -> None:
    """Put a note in each member's inbox, and mail it where a server is set. The caller decides who may know.

    `path` is the page that it leads to. The `actor` is not told of their own deed. Nobody is told twice under the same
    `key`, so a reminder may be sent on every sweep.
    """
    title, text = _shortened(storable(title), LONGEST_TITLE), _shortened(storable(text), LONGEST_TEXT)
    told = []
    for member in members:
        if actor and member.user_id == actor.pk:
            continue
        note = {"role": member.role, "operator": member.operator, "kind": kind, "title": title, "text": text}
        if not key:
            member.notifications.create(path=path, **note)
        elif not member.notifications.get_or_create(key=key, defaults={"path": path, **note})[1]:
            continue
        told.append(member.user_id)
        if member.user.is_active:
            language = language_for_mail(user=member.user)
            send_mail(to=member.user.email, subject=title, text=text, path=path, language=language)
    refresh_pages_of(told)


def _shortened(text: str, longest: int) -> str:
    """The longest names in a message give way, so that the sentence stays whole."""
    for length in (longest, longest // 2, longest // 4, longest // 8):
        if len(short := with_texts(text, partial(_cut, length=length))) <= longest:
            break
    return short


def _cut(text: str, length: int) -> str:
    return Truncator(text).chars(length)


@transaction.atomic
def take_back(*, key: str) -> None:
    """Remove what was sent under this key from every inbox."""
    notifications = Notification.objects.filter(key=key)
    users = list(notifications.values_list("membership__user", flat=True))
    notifications.delete()
    refresh_pages_of(users)


@transaction.atomic
def mark_read(*, user: User, ids: Iterable[int] | None = None, path: str | None = None) -> None:
    """Those with these ids, or those that lead to this page; by default all."""
    notifications = unread_notifications(user=user)
    if ids is not None:
        notifications = notifications.filter(pk__in=list(ids))
    if path is not None:
        notifications = notifications.filter(path=path)
    if notifications.update(read_at=timezone.now()):
        refresh_pages_of([user.pk])


@transaction.atomic
def refresh_pages_of(user_ids: Iterable[int]) -> None:
    """Makes these users' open pages fetch themselves again."""
    inboxes = Inbox.objects.filter(pk__in=set(user_ids))
    # Locked in one order, so that two writers cannot wait for each other.
    if list(inboxes.select_for_update().order_by("pk")):
        inboxes.update(revision=F("revision") + 1)
        for inbox in inboxes:
            inbox.announce()
