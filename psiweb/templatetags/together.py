"""What the frame and the threads need to know of comments and the inbox."""

from django import template
from django.contrib.auth.models import User
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from psiweb.pages.frame import Frame
from services.comments.mentions import MENTION
from services.comments.models import Comment
from services.comments.selectors import visible_threads
from services.inbox.selectors import unread_notifications
from services.scenarios.selectors import name_in_library

register = template.Library()


@register.filter
def unread_count(user: User) -> int:
    return unread_notifications(user=user).count()


@register.filter
def open_thread_count(frame: Frame) -> int:
    return visible_threads(user=frame.user).filter(scenario=frame.scenario, resolved_at=None, page="").count()


@register.filter
def with_mentions(comment: Comment) -> SafeString:
    """The text, escaped, with those names marked whose owners were told."""
    told = {name.casefold() for name in comment.mentions}

    def marked(name: str) -> str:
        return format_html('<b class="mention">@{}</b>', name) if name.casefold() in told else escape(f"@{name}")

    parts = MENTION.split(comment.text)
    return mark_safe("".join(marked(part) if index % 2 else escape(part) for index, part in enumerate(parts)))


register.simple_tag(name_in_library)
