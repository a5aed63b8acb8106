from dataclasses import asdict

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from services.comments import messages
from services.comments.mentions import mentioned_in
from services.comments.models import Comment, Thread
from services.comments.selectors import get_comment, get_thread
from services.comments.subjects import PLANNERS, Audience, Subject, find_subject
from services.errors import ForbiddenError, found
from services.fields import storable
from services.inbox.actions import notify, refresh_pages_of, take_back
from services.scenarios.models import Scenario
from services.teams.models import Membership
from services.teams.rules import COMMENT, SEE_TEAM, require
from solver.model.errors import BadInputError, Fault
from solver.text.message import Template, phrase

LONGEST_COMMENT = 10_000


def start_thread(
    *, user: User, scenario: Scenario, text: str, kind: str, ref: str = "", repetition: int | None = None
) -> Thread:
    """Among planners: on the scenario, a run, a train, a station or a version."""
    require(user, COMMENT, scenario.team)
    subject = find_subject(user=user, scenario=scenario, kind=kind, ref=ref, repetition=repetition)
    return open_thread(user=user, scenario=scenario, subject=subject, audience=PLANNERS, text=text)


@transaction.atomic
def open_thread(*, user: User, scenario: Scenario, subject: Subject, audience: Audience, text: str) -> Thread:
    """For a service with subjects of its own, once it has checked that the user and the audience may see this one."""
    if require(user, SEE_TEAM, scenario.team) not in audience.members(scenario.team):
        raise ForbiddenError(phrase("You take no part in this discussion."))
    scenario.refuse_if_archived()
    about = asdict(subject) | {"ref": storable(subject.ref), "name": storable(subject.name)}
    thread = scenario.threads.create(**about, **asdict(audience))
    _say(user, thread, text)
    return get_thread(user=user, pk=thread.pk)


@transaction.atomic
def reply(*, user: User, thread: Thread, text: str) -> Comment:
    """It opens a resolved thread again."""
    thread = _lock(user, thread.pk)
    thread.resolved_at = thread.resolved_by = None
    thread.save()
    return _say(user, thread, text)


@transaction.atomic
def set_resolved(*, user: User, thread: Thread, resolved: bool) -> Thread:
    thread = _lock(user, thread.pk)
    if resolved != bool(thread.resolved_at):
        thread.resolved_at, thread.resolved_by = (timezone.now(), user) if resolved else (None, None)
        thread.save()
        _stir(thread)
        deed = "resolved" if resolved else "reopened"
        title = _title(messages.RESOLVED if resolved else messages.REOPENED, user, thread)
        notify(_participants(thread), kind=deed, title=title, path=thread.get_absolute_url(), actor=user)
    return get_thread(user=user, pk=thread.pk)


@transaction.atomic
def edit_comment(*, user: User, comment: Comment, text: str) -> Comment:
    """Whoever is newly mentioned is told."""
    comment = _own(user, comment)
    comment.edited_at = timezone.now()
    _write(user, comment, text)
    return comment


@transaction.atomic
def delete_comment(*, user: User, comment: Comment) -> None:
    """It leaves every inbox too. A thread goes with its last comment."""
    comment = _own(user, comment)
    _stir(comment.thread)
    take_back(key=_key(comment))
    comment.delete()
    if not comment.thread.comments.exists():
        comment.thread.delete()


def audience_of(thread: Thread) -> QuerySet[Membership]:
    return Audience(thread.for_planners, thread.operator).members(thread.scenario.team)


def _say(user: User, thread: Thread, text: str) -> Comment:
    is_first = not thread.comments.exists()
    comment = Comment(thread=thread, author=user)
    _write(user, comment, text)
    # Between planners and an operator, a new thread is addressed to the other side.
    addressed = audience_of(thread) if is_first and thread.operator else _participants(thread)
    _tell(user, comment, addressed, "comment", messages.COMMENTED if is_first else messages.REPLIED)
    return comment


def _write(user: User, comment: Comment, text: str) -> None:
    comment.text = storable(text).replace("\r\n", "\n").strip()
    if not 0 < len(comment.text) <= LONGEST_COMMENT:
        raise BadInputError(
            [
                Fault(
                    "text",
                    phrase("a comment needs 1 to {longest:number} characters", longest=LONGEST_COMMENT),
                    ("text",),
                )
            ]
        )
    audience = audience_of(comment.thread)
    comment.mentions = mentioned_in(comment.text, (member.user.username for member in audience))
    comment.save()
    _stir(comment.thread)
    _tell(user, comment, audience.filter(user__username__in=comment.mentions), "mention", messages.MENTIONED)


def _tell(user: User, comment: Comment, members: QuerySet[Membership], kind: str, deed: Template) -> None:
    """Under the comment's key, so that whoever is mentioned does not hear of the reply as well."""
    thread = comment.thread
    title, path = _title(deed, user, thread), thread.get_absolute_url()
    notify(members, kind=kind, title=title, text=comment.text, path=path, key=_key(comment), actor=user)


def _title(deed: Template, user: User, thread: Thread) -> str:
    return deed(user=user.username, subject=thread.subject, scenario=thread.scenario.name)


def _participants(thread: Thread) -> QuerySet[Membership]:
    """Who has written or been mentioned, and may still read."""
    said = thread.comments.values_list("author__username", "mentions")
    return audience_of(thread).filter(user__username__in={name for by, called in said for name in (by, *called)})


def _stir(thread: Thread) -> None:
    refresh_pages_of(member.user_id for member in audience_of(thread))


def _key(comment: Comment) -> str:
    return f"comment {comment.pk}"


def _lock(user: User, pk: int) -> Thread:
    scenario = get_thread(user=user, pk=pk).scenario
    scenario.refuse_if_archived()
    thread = found(Thread.objects.select_for_update(), pk=pk)
    thread.scenario = scenario
    return thread


def _own(user: User, comment: Comment) -> Comment:
    thread = _lock(user, comment.thread_id)
    comment = get_comment(user=user, pk=comment.pk)
    if comment.author_id != user.pk:
        raise ForbiddenError(phrase("Only its author may change or delete a comment."))
    comment.thread = thread
    return comment
