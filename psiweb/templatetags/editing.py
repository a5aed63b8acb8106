"""The markup by which a page edits. docs/editing-internals.md shows it."""

import json
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from solver.days import WEEKDAY_NAMES, Days, weekdays_in

register = template.Library()


@register.simple_tag
def performs(operation: str, **arguments: Any) -> SafeString:
    """On a form or a button. A form's fields are further arguments."""
    return format_html('data-operation="{}" data-with="{}"', operation, json.dumps(arguments))


@register.simple_tag
def autosaves(operation: str, **arguments: Any) -> SafeString:
    """On a field or anything round fields: each is sent by itself when it has changed."""
    return format_html('data-autosave="{}" data-with="{}"', operation, json.dumps(arguments))


@register.inclusion_tag("editing/weekdays.html")
def weekdays(days: Days, label: str = "Days", name: str = "days") -> dict[str, Any]:
    chosen = weekdays_in(days)
    return {"label": label, "name": name, "days": [(*day, day[0] in chosen) for day in WEEKDAY_NAMES.items()]}
