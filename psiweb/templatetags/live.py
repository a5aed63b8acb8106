"""The one way to keep a page up to date. docs/contributors/pages.md shows it under "Live regions"."""

import json

from django import template
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

register = template.Library()

_SOCKETS = {"scenario": "/ws/scenarios/{}/news/", "solve": "/ws/solves/{}/", "inbox": "/ws/inbox/{}/"}


@register.simple_tag
def watch(
    socket: str = "", pk: int = 0, *, every_ms: int = 0, post: str = "", source: str = "", **known: int | None
) -> SafeString:
    """The attributes of an element that has the live regions redrawn, through static/js/live/watch.js.

    `known` holds values of the socket's messages, as they were when the page was drawn.
    """
    attributes = {
        "module": "live/watch",
        "socket": socket and _SOCKETS[socket].format(pk),
        "known": socket and json.dumps(known),
        "every-ms": every_ms,
        "starts-job": post,
        "source": source,
    }
    return format_html_join(" ", 'data-{}="{}"', [(name, value) for name, value in attributes.items() if value])
