"""An open page is drawn again after everybody's edits, and most of its parts are then as they were."""

from collections import defaultdict, deque
from collections.abc import Mapping
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from solver.text.languages import readers_code

register = template.Library()

MOST_KEPT = 64
"""Of one template in one language."""

_drawn = defaultdict[tuple[str, str], deque[tuple[dict[str, Any], SafeString]]](lambda: deque(maxlen=MOST_KEPT))


@register.simple_tag
def include_kept(name: str, values: Mapping[str, Any] | None = None, **more: Any) -> SafeString:
    """Like `include … only`, but equal values get the text that they got before. Nobody may change them afterwards."""
    context, kept = {**(values or {}), **more}, _drawn[name, readers_code()]
    for earlier, text in list(kept):
        if earlier == context:
            return text
    text = render_to_string(name, dict(context))  # A template adds its own names.
    kept.appendleft((context, text))
    return text
