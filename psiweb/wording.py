"""Where messages become words: on pages, and in the API's JSON."""

import re
from collections.abc import Mapping
from typing import Any

from django.forms.utils import ErrorList
from django.utils.html import escape
from django.utils.safestring import SafeString
from rest_framework.renderers import JSONRenderer

from solver.text.message import Message, for_reader, said


def as_html(message: Message) -> SafeString:
    """What `{{ message }}` shows."""
    return escape(for_reader(message))


def with_markup(message: Message, **markup: SafeString) -> SafeString:
    """With HTML in the place of some parameters, such as a link. The translation decides where it stands."""
    html = as_html(message.replacing(**{name: f"\0{name}\0" for name in markup}))
    return SafeString(re.sub("\0(\\w+)\0", lambda found: markup.get(found[1], ""), html))


def each_worded(errors: ErrorList) -> list[str]:
    """A form's faults. By itself Django would leave only the English of a message."""
    return [
        said(error.message) if isinstance(error.message, Message) else error.messages[0] for error in errors.as_data()
    ]


class WordingRenderer(JSONRenderer):
    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> bytes:
        return super().render(for_reader(data), accepted_media_type, renderer_context)
