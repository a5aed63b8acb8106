"""The markup by which a page edits. docs/contributors/editing-internals.md shows it."""

import json
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString

from psiweb.templatetags.calendar import weekday_choices
from solver.editing.routing import station_labels
from solver.model.clock import format_duration
from solver.model.days import WEEK, Days
from solver.model.scenario import Scenario
from solver.text.message import phrase, value_phrase

register = template.Library()
register.filter("value_phrase", value_phrase)


@register.simple_tag
def performs(operation: str, **arguments: Any) -> SafeString:
    """On a form or a button. A form's fields are further arguments."""
    return format_html('data-operation="{}" data-with="{}"', operation, json.dumps(arguments))


@register.simple_tag
def autosaves(operation: str, **arguments: Any) -> SafeString:
    """On a field or anything round fields: each is sent by itself when it has changed."""
    return format_html('data-autosave="{}" data-with="{}"', operation, json.dumps(arguments))


@register.simple_tag
def as_seen(**arguments: Any) -> SafeString:
    """Round fields: arguments that are sent as they were when the typing began, whatever is drawn meanwhile."""
    return format_html('data-seen="{}"', json.dumps(arguments))


@register.inclusion_tag("editing/weekdays.html")
def weekdays(days: Days = WEEK.every_day, label: str = phrase("Days"), name: str = "days") -> dict[str, Any]:
    ticks = [(choice, choice.day in WEEK.adopt(days)) for choice in weekday_choices()]
    return {"label": label, "name": name, "days": ticks}


@register.filter(name="station_labels")
def labelled_stations(scenario: Scenario) -> list[tuple[str, str]]:
    """Each id, with what to type for that station."""
    return sorted(station_labels(scenario).items(), key=lambda pair: pair[1].casefold())


@register.filter
def typed_minutes(duration_s: int | None) -> str:
    return "" if duration_s is None else format_duration(duration_s)


@register.inclusion_tag("editing/entry.html")
def entry(place: str, label: str, value: object = "", help: str = "", **attributes: object) -> dict[str, Any]:
    """A labelled text field. `place` is `form:name`, which also makes its id."""
    form, _, name = place.partition(":")
    shown = "" if value is None else value
    return {"id": f"{form}-{name}", "name": name, "label": label, "value": shown, "help": help, "more": attributes}


@register.simple_block_tag
def operation_dialog(
    content: str, name: str, title: str, submit: str, operation: str, changes_only: bool = False, **arguments: Any
) -> str:
    """Opened by `data-opens="<name>-dialog"`. With `changes_only`, it leaves out the fields that were not touched."""
    values = {"content": content, "name": name, "title": title, "submit": submit, "changes_only": changes_only}
    return render_to_string("editing/dialog.html", values | {"performs": performs(operation, **arguments)})
