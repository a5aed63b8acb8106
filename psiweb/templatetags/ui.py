"""The components that take arguments, and the ways in which figures are written.

docs/contributors/pages.md shows them.
"""

import json
from datetime import datetime, timedelta
from functools import cache
from typing import Any

from django import template
from django.forms import BoundField
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from psiweb.pages.results.verdicts import scenario_status, verdict_on
from psiweb.wording import each_worded
from services.teams.models import ROLE_NAMES
from solver.model.clock import format_duration, short_clock
from solver.model.runs import Range, Run
from solver.plots.pens import pen_of
from solver.text import words
from solver.text.message import for_reader, phrase, value_phrase
from solver.text.numbers import figure

register = template.Library()
register.filter("worded", for_reader)
register.filter("role_name", lambda role: ROLE_NAMES[role])
register.filter("each_worded", each_worded)
register.filter("figure", figure)
register.filter("days", lambda days: value_phrase(days.describe()))
register.filter("duration", lambda duration_s: value_phrase(words.minutes(duration_s)))
register.filter("verdict", verdict_on)
register.filter("scenario_status", scenario_status)

_NOTICE_ICONS = {"good": "check", "warn": "alert", "bad": "alert"}


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    """A symbol of static/images/icons.svg. It is decoration: name the control that holds it."""
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', static("images/icons.svg"), name
    )


@register.inclusion_tag("components/field.html")
def field(bound: BoundField) -> dict[str, Any]:
    return {"field": bound}


@register.simple_block_tag
def notice(content: str, tone: str = "", banner: bool = False) -> str:
    context = {"content": content, "tone": tone, "banner": banner, "symbol": _NOTICE_ICONS.get(tone, "info")}
    return render_to_string("components/notice.html", context)


@register.simple_block_tag
def empty_state(content: str, symbol: str, title: str) -> str:
    return render_to_string("components/empty.html", {"content": content, "symbol": symbol, "title": title})


@register.simple_block_tag(takes_context=True)
def dialog(context: template.Context, content: str, name: str, title: str, submit: str, **options: Any) -> str:
    """A form in a dialog, opened by `data-opens="<name>-dialog"`, or at once with `open`. It posts to `action`."""
    values = {"content": content, "name": name, "title": title, "submit": submit, **options}
    return render_to_string("components/dialog.html", values, context.get("request"))


@register.simple_tag
def line_name(run: Run) -> SafeString:
    return format_html('<span class="line-name" style="--pen: {}">{}</span>', pen_of(run).color, run.line or run.id)


@register.filter
def as_json(value: object) -> str:
    """For an attribute that a script reads."""
    return json.dumps(value)


@register.filter
def pen(run: Run) -> str:
    return pen_of(run).color


@register.filter
def clock(value: Range | int | str | None) -> str:
    """`07:36`, or `07:30–07:40` for a slot. A line table's marks stay as they are."""
    if isinstance(value, Range):
        return "–".join(dict.fromkeys(map(short_clock, value)))
    return short_clock(value) if isinstance(value, int) else value or ""


@register.filter
def minutes(value: Range | int) -> str:
    """`3`, `2′30″`, or `2–3′30″` for a range: where a label or heading gives the unit, and else `duration`."""
    if isinstance(value, Range):
        ends = dict.fromkeys(map(format_duration, value))
        return value_phrase(" to ".join(ends)) if value.low < 0 else "–".join(ends)
    return format_duration(value)


@register.filter
def method_name(method: str | None) -> str:
    return phrase("periodic") if method == "periodic" else phrase("exact")


@register.simple_tag
def today() -> str:
    return value_phrase(f"{(now := timezone.localdate()).day} {now:%B %Y}")


@register.filter
def ago(moment: datetime) -> SafeString:
    text = phrase("just now") if (past := timezone.now() - moment).total_seconds() < 60 else _in_one_unit(past)
    exact = value_phrase(f"{timezone.localtime(moment):%d %b %Y, %H:%M %Z}")
    return format_html('<time datetime="{}" title="{}">{}</time>', moment.isoformat(), exact, text)


def _in_one_unit(past: timedelta) -> str:
    minutes, days = past // timedelta(minutes=1), past.days
    if minutes < 60:
        return phrase("a minute ago", "{count} minutes ago", count=minutes)
    if days < 1:
        return phrase("an hour ago", "{count} hours ago", count=minutes // 60)
    if days < 61:
        return phrase("{count} day ago", "{count} days ago", count=days)
    if days < 730:
        return phrase("{count} month ago", "{count} months ago", count=days // 30)
    return phrase("{count} year ago", "{count} years ago", count=days // 365)
